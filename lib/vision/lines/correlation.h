/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where a small template best matches the luma nearby, by normalised cross-correlation. */
#pragma once

#include "vision/edges.h"

#define PURSUIT_CORRELATION_SIDE 8

typedef struct {
  gfloat values[PURSUIT_CORRELATION_SIDE * PURSUIT_CORRELATION_SIDE]; /* row by row */
} PursuitStencil;

typedef struct {
  PursuitVec2 shift;     /* samples */
  gdouble score;         /* -1 to 1 */
  PursuitCov2 curvature; /* how fast the score falls away from there */
} PursuitCorrelation;

/* (x, y) is the sample under the stencil's first value, at no shift. Looks two samples each way,
 * or six if `wide`. FALSE if there is no peak in that range. */
gboolean pursuit_correlate (const PursuitStencil *stencil, const PursuitEdges *edges, gint x,
    gint y, gboolean wide, PursuitCorrelation *peak);
