/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Straight edges fitted to edge points, and the corners where they meet. */
#pragma once

#include "geometry/vector.h"

/* An edge point, relative to the line that it is associated with. */
typedef struct {
  gfloat along;  /* 0 at the line's start and 1 at its end */
  gfloat offset; /* pixels along pursuit_segment_normal() */
} PursuitSegmentPoint;

typedef struct {
  PursuitVec2 from, to;
  gdouble variance;   /* of the points about the line, in square pixels */
  gdouble count;      /* how many points bear it out, */
  gdouble middle;     /* their mean `along`, */
  gdouble dispersion; /* and its variance */
} PursuitSegment;

typedef struct {
  PursuitVec2 pixel;
  PursuitCov2 covariance;
  PursuitVec3 point; /* in the object's frame; of a box, in pixels from its centre, with z = 0 */
} PursuitCorner;

/* The unit vector a quarter turn clockwise, on the screen, from the line's direction. */
static inline PursuitVec2
pursuit_segment_normal (PursuitVec2 from, PursuitVec2 to)
{
  const PursuitVec2 run = pursuit_vec2_sub (to, from);
  const gdouble length = pursuit_vec2_length (run);

  return length > 0 ? (PursuitVec2){ -run.y / length, run.x / length } : (PursuitVec2){ 0, 1 };
}

/* Moves the ends of `segment` sideways onto the points and fills in the rest. Points far from the
 * line, next to the `sigma` pixels by which a right one errs, are left out. FALSE if too few stay.
 */
gboolean pursuit_segment_fit (
    PursuitSegment *segment, const PursuitSegmentPoint *points, guint n_points, gdouble sigma);

/* Sets the corner's pixel and covariance. FALSE if the lines are close to parallel. */
gboolean pursuit_segment_intersect (
    const PursuitSegment *a, const PursuitSegment *b, PursuitCorner *corner);
