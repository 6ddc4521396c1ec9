/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Eight floats at a time. Sums that are kept lane by lane vectorise without reassociation, and so
 * give the same bits on every processor. */
#pragma once

#include <glib.h>

#define PURSUIT_LANES 8

/* May overlay any array of floats. Never passed by value, since that would depend on AVX. */
typedef gfloat PursuitLanes
    __attribute__ ((vector_size (PURSUIT_LANES * sizeof (gfloat)), aligned (4), may_alias));

#define PURSUIT_LANES_AT(floats) (*(const PursuitLanes *) (floats))

static inline gfloat
pursuit_lanes_sum (const PursuitLanes *lanes)
{
  const PursuitLanes v = *lanes;

  return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
}

/* `count` is a multiple of PURSUIT_LANES. */
static inline gfloat
pursuit_lanes_dot (const gfloat *a, const gfloat *b, guint count)
{
  PursuitLanes sum = { 0 };

  for (guint i = 0; i < count; i += PURSUIT_LANES)
    sum += PURSUIT_LANES_AT (a + i) * PURSUIT_LANES_AT (b + i);
  return pursuit_lanes_sum (&sum);
}
