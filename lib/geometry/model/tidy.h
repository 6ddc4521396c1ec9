/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Repairs what exporters leave in a shape, so that faces which touch share their points. */
#pragma once

#include "geometry/model/shape.h"

/* Merges points within `tolerance`, drops unused ones and repeated corners, faces and wires, and
 * gives each face its normal and area. */
void pursuit_shape_tidy (PursuitShape *shape, gdouble tolerance);
