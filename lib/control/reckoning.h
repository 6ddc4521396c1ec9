/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* All that is known of the head itself: where its commands have taken it, what it says of that,
 * and how the picture answers it. Times are seconds on the head's clock. */
#pragma once

#include "control/attention.h"
#include "control/readings.h"
#include "control/sense.h"

typedef struct {
  PursuitProfile profile;
  PursuitOdometry odometry;
  PursuitReadings readings[PURSUIT_N_AXES];
  PursuitResponse response;
  guint sampled_serial; /* of the target whose place in the picture the response is told */
  PursuitSenseGuard guards[PURSUIT_RESPONSE_AXES];

  gdouble given_delay; /* the video delay as last told, */
  gdouble delay;       /* and as in use */
  gdouble corrected;   /* when the readings last corrected the bearings */
  gdouble first_zoom;  /* the head's own zoom where the tracker's is 1 */
} PursuitReckoning;

void pursuit_reckoning_init (
    PursuitReckoning *reckoning, const PursuitProfile *profile, gboolean exact, gdouble time);

/* Makes the tracker's bearings the head's own. They jump, so it is for when nothing is tracked. */
void pursuit_reckoning_align (PursuitReckoning *reckoning);

/* Makes them those that the tracker already uses, in which the head is now at `bearing`. */
void pursuit_reckoning_adopt (PursuitReckoning *reckoning, PursuitBearing bearing);

/* For each frame: takes up a change in the delay as told, and what the readings have shown. */
void pursuit_reckoning_correct (PursuitReckoning *reckoning, gdouble stamp, gdouble video_delay);

/* For each frame: learns from how the targets moved in the picture. */
void pursuit_reckoning_watch (
    PursuitReckoning *reckoning, gdouble stamp, const PursuitCandidate *candidates, guint count);

/* Takes up a better delay and scale if the picture shows one, leaving this frame's pose alone. */
void pursuit_reckoning_adapt (PursuitReckoning *reckoning, gdouble stamp);

/* Takes limits in the head's own degrees; narrows them to its travel, in reckoned degrees. */
void pursuit_reckoning_travel (
    const PursuitReckoning *reckoning, PursuitAxis axis, gdouble *min, gdouble *max);

PursuitResponseFit pursuit_reckoning_get_fit (const PursuitReckoning *reckoning);

/* Degrees across where the tracker's zoom is 1; 0 if unknown. */
gdouble pursuit_reckoning_fov (PursuitReckoning *reckoning);
