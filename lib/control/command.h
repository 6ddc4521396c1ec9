/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a head is told to do. */
#pragma once

#include "control/profile.h"

/* Signs are those of the picture, positive right, up and in; whoever talks to the device applies
 * the profile's inversions. All speeds zero is a stop. */
typedef struct {
  gdouble speed[PURSUIT_N_AXES]; /* degrees a second */
  gdouble goal[PURSUIT_N_AXES];  /* where those speeds lead, for a head that only takes positions */
} PursuitCommand;
