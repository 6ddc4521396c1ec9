/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A box along the axes that grows to hold points. */
#pragma once

#include "geometry/vector.h"

typedef struct {
  PursuitVec3 low, high;
} PursuitExtent;

#define PURSUIT_EXTENT_EMPTY \
  ((PursuitExtent){ { INFINITY, INFINITY, INFINITY }, { -INFINITY, -INFINITY, -INFINITY } })

static inline void
pursuit_extent_add (PursuitExtent *extent, PursuitVec3 point)
{
  const PursuitVec3 low = extent->low, high = extent->high;

  extent->low = (PursuitVec3){ MIN (low.x, point.x), MIN (low.y, point.y), MIN (low.z, point.z) };
  extent->high =
      (PursuitVec3){ MAX (high.x, point.x), MAX (high.y, point.y), MAX (high.z, point.z) };
}

static inline PursuitVec3
pursuit_extent_centre (const PursuitExtent *extent)
{
  return pursuit_vec3_mix (extent->low, extent->high, 0.5);
}

static inline PursuitVec3
pursuit_extent_half_size (const PursuitExtent *extent)
{
  return pursuit_vec3_scale (pursuit_vec3_sub (extent->high, extent->low), 0.5);
}
