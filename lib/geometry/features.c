/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "geometry/features.h"

PursuitFeatures *
pursuit_features_new (void)
{
  return g_new0 (PursuitFeatures, 1);
}

void
pursuit_features_clear (PursuitFeatures *features)
{
  *features = (PursuitFeatures){ 0 };
}

void
pursuit_features_free (PursuitFeatures *features)
{
  g_free (features);
}
