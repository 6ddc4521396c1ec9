/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Brings a large mesh down to what a camera can tell apart, which bounds the cost of a view. */
#pragma once

#include "geometry/model/joints.h"

gboolean pursuit_shape_is_large (const PursuitShape *shape);

/* Leaves a mesh of triangles, which must be tidied again. `radius` is the model's. */
gboolean pursuit_shape_reduce (
    PursuitShape *shape, const GArray *joints, gdouble radius, GError **error);
