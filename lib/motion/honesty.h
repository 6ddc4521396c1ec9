/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keeps the covariances that are published true to the errors that are seen. */
#pragma once

#include "geometry/search.h"

/* Where a target's centre will be in the next picture. */
typedef struct {
  PursuitVec2 centre;
  PursuitCov2 covariance;
} PursuitOutlook;

/* Variances are in square pixels, for each axis of the picture. */
typedef struct {
  gdouble scatter;        /* of a measured centre, from frame to frame */
  gdouble bias;           /* its slow error, which no filter sees and a prediction inherits */
  gdouble upset;          /* of a prediction, from a next picture taken at another time or angle */
  gdouble scale;          /* what the filters' covariance must be multiplied by */
  PursuitOutlook promise; /* the latest prediction, as the filters gave it */
} PursuitHonesty;

#define PURSUIT_HONESTY_INIT ((PursuitHonesty){ .scale = 1 })

/* The covariance of a measured centre, which is at least as uncertain as it scatters. */
PursuitCov2 pursuit_honesty_of_measurement (
    PursuitHonesty *honesty, PursuitCov2 claim, gdouble drift, gdouble scatter);

/* The covariance of a centre that the filters predict, with `spread`, for a picture in hand. */
PursuitCov2 pursuit_honesty_of_prediction (const PursuitHonesty *honesty, PursuitCov2 spread);

/* The outlook for a picture yet to be taken, which is remembered. */
PursuitOutlook pursuit_honesty_promise (PursuitHonesty *honesty, const PursuitSearch *next);

/* Learns from the picture that the last promise was about. */
void pursuit_honesty_review (
    PursuitHonesty *honesty, const PursuitSearch *search, PursuitVec2 measured);
