/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The best linear unbiased estimate of a figure's place and size from its corners, after
 * Schneiderman and others, "Real-Time Model-Based Visual Tracking". */
#pragma once

#include "geometry/segment.h"

typedef struct {
  PursuitVec2 centre;
  gdouble scale;
  gdouble covariance[9]; /* of the centre's column and row, and of the scale's logarithm */
} PursuitCornerFit;

/* Fits pixel = centre + scale * nominal, with one nominal place for each corner. FALSE if the
 * corners fix no such thing. */
gboolean pursuit_corner_fit (PursuitCornerFit *fit, const PursuitCorner *corners,
    const PursuitVec2 *nominal, guint n_corners);
