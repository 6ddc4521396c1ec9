/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How the picture answers the commands, in pixels and seconds. */
#pragma once

#include "control/calibration/record.h"

#define PURSUIT_RESPONSE_MAX_DELAY 2.5 /* seconds */

typedef struct {
  gdouble sign; /* 1 if the picture turns as commanded, -1 if against; 0 if it does not move */
  gdouble speeds[PURSUIT_PROFILE_MAX_STEPS]; /* pixels a second; they rise */
  guint n_measured;                          /* steps; those above are extrapolated */
} PursuitAxisResponse;

typedef struct {
  PursuitAxisResponse axes[PURSUIT_N_TURNING_AXES];
  gdouble delay; /* from a command to the picture's first response */
  gdouble lag;
  gdouble ramp; /* seconds to gain a picture's width a second, at the greatest acceleration */
} PursuitResponse;

/* The highest speed between two times, in pixels a second; 0 if too little was seen. */
gdouble pursuit_response_peak_speed (
    const PursuitRecord *record, PursuitAxis axis, gdouble from, gdouble to);

/* Sets the axis's sign, and the delay roughly, from what has happened since `from`. */
void pursuit_response_correlate (
    PursuitResponse *response, const PursuitRecord *record, PursuitAxis axis, gdouble from);

/* Improves a rough response until a head model with it moves as the recorded pictures do. */
void pursuit_response_fit (PursuitResponse *response, const PursuitRecord *record);
