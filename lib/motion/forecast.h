/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A target's motion as known after one frame, to be evaluated at any later time: the output of
 * motionpredict. A plain value with no pointers, so that it travels in events and metas. */
#pragma once

#include "geometry/measurement.h"

typedef struct {
  guint serial; /* the target's */
  gdouble time; /* of the frame last judged */
  PursuitVerdict verdict;
} PursuitForecast;

/* The target as a head sees it, in the frame fixed to the world. */
typedef struct {
  PursuitBearing bearing;
  PursuitBearing rate;  /* degrees a second */
  PursuitBearing sigma; /* degrees */
  PursuitBearing size;  /* degrees across and down */
} PursuitSighting;

/* `time` is a frame's running time: the answer is where a picture so stamped shows the target. */
PursuitSighting pursuit_forecast_sight (const PursuitForecast *forecast, gdouble time);

/* Fills in `search` from `previous` onwards, given the fields before it. */
void pursuit_forecast_plan (const PursuitForecast *forecast, PursuitSearch *search);
