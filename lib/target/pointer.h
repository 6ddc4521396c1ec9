/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the mouse does in the video window. */
#pragma once

#include "target/selector.h"

typedef enum {
  PURSUIT_POINTER_PRESS,
  PURSUIT_POINTER_MOVE,
  PURSUIT_POINTER_RELEASE,
  PURSUIT_POINTER_SCROLL,
  PURSUIT_POINTER_DISMISS, /* a right click */
} PursuitPointerAction;

typedef struct {
  PursuitPointerAction action;
  PursuitVec2 pixel;
  gdouble notches;  /* of a scroll, positive away from the user */
  gboolean turning; /* the model is turned rather than moved */
} PursuitPointerEvent;

void pursuit_pointer_apply (PursuitSelector *selector, const PursuitPointerEvent *event);
