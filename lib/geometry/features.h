/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a feature method measured in one frame: the output of featurefit. */
#pragma once

#include "geometry/measurement.h"

/* The target as one blob or one match. */
typedef struct {
  gboolean found, verified; /* as in PursuitMeasurement */
  gdouble confidence;
  PursuitBox box;
  PursuitVec2 centre;
  PursuitCov2 covariance; /* of the centre */
  gdouble scale_variance; /* of the logarithm of the size */
} PursuitRegion;

typedef struct {
  PursuitNeeds needs;
  PursuitRegion region;
} PursuitFeatures;

/* Features are recycled from frame to frame, so that their arrays are allocated once. */
PursuitFeatures *pursuit_features_new (void);
void pursuit_features_clear (PursuitFeatures *features);
void pursuit_features_free (PursuitFeatures *features);
