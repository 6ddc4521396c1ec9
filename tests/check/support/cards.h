/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Patterned cards on a patterned ground, placed to a fraction of a pixel. */
#pragma once

#include "geometry/box.h"

#include <gst/video/video.h>

typedef struct {
  PursuitBox box;
  guint seed;       /* of the pattern; 0 is plain */
  gdouble likeness; /* the share of the pattern that is that of seed 1 instead */
  gdouble turn;     /* of the pattern inside the box, in radians */
  gint blue, red;   /* colour differences from grey */
} Card;

/* A frame in `info`'s layout. Later cards cover earlier ones. `noise` may be NULL. */
GstBuffer *cards_draw (const GstVideoInfo *info, const Card *cards, guint count, GRand *noise);
