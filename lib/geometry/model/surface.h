/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A model's triangles in a tree of boxes, to find what a ray meets and what hides an edge. */
#pragma once

#include "geometry/model/shape.h"
#include "geometry/model/span.h"
#include "geometry/outline.h"

typedef struct _PursuitSurface PursuitSurface;

/* Of a joined shape's faces and cylinders. */
PursuitSurface *pursuit_surface_new (const PursuitShape *shape, GError **error);
void pursuit_surface_free (PursuitSurface *surface);

gboolean pursuit_surface_cast_ray (const PursuitSurface *surface, PursuitVec3 origin,
    PursuitVec3 direction, PursuitSurfacePoint *hit);

/* Takes from `visible` whatever is hidden from `eye` of the line between `from` and `to`. To hide
 * it, a triangle must lie at least `margin` in front of it. */
void pursuit_surface_hide (const PursuitSurface *surface, PursuitVec3 eye, PursuitVec3 from,
    PursuitVec3 to, gdouble margin, PursuitSpans *visible);
