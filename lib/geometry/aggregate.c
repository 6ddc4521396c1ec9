/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "geometry/aggregate.h"

PursuitMeasurement
pursuit_aggregate (const PursuitSearch *search G_GNUC_UNUSED, const PursuitFeatures *features,
    PursuitDof dof G_GNUC_UNUSED)
{
  const PursuitRegion *region = &features->region;

  return (PursuitMeasurement){
    .found = region->found,
    .confidence = region->confidence,
    .verified = region->verified,
    .placement = { .box = region->box, .centre = region->centre },
    .spread = { .centre = region->covariance, .scale = region->scale_variance },
    .needs = features->needs,
  };
}
