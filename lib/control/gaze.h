/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where each axis should be: from the targets attended, the aim, the dead zone and the zoom. */
#pragma once

#include "control/law.h"
#include "control/reckoning.h"
#include "control/rest.h"
#include "control/servo.h"

/* All zeros has no goal. */
typedef struct {
  PursuitAttention attention;
  PursuitRest rests[PURSUIT_N_AXES]; /* an axis has a goal only while it is awake */
  gboolean following;                /* the goals move with the targets */
  PursuitBearing aim_offset;
  gdouble error; /* pixels from the aim, in the latest frame */

  guint sized_serial; /* of the target that first filled `first_share` of the picture */
  gdouble first_share;
} PursuitGaze;

typedef struct {
  const PursuitServoSettings *settings;
  const PursuitServoFrame *frame;
  const PursuitReckoning *reckoning;
  const PursuitLaw *laws; /* one for each axis */
} PursuitGazeInput;

/* Call it for each frame, then one of the next three. FALSE if there is no target to follow. */
gboolean pursuit_gaze_attend (PursuitGaze *gaze, const PursuitGazeInput *input);

void pursuit_gaze_follow (PursuitGaze *gaze, const PursuitGazeInput *input);

/* Towards the head's own zero. */
void pursuit_gaze_go_home (PursuitGaze *gaze, const PursuitGazeInput *input);

void pursuit_gaze_relax (PursuitGaze *gaze);

gboolean pursuit_gaze_is_awake (const PursuitGaze *gaze);

/* Fills in each task's goal, in reckoned degrees, for the picture stamped `time`. `span` is the
 * time over which the acceleration is taken. FALSE if the forecast is of no use. */
gboolean pursuit_gaze_set_goals (const PursuitGaze *gaze, const PursuitOdometry *odometry,
    gdouble time, gdouble span, PursuitTask tasks[PURSUIT_N_AXES]);
