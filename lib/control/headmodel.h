/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How a head answers speed commands. A plain value: copy it to look ahead.
 *
 * A command is rounded to a speed step and acts after the dead time. The speed then closes on it
 * with the profile's lag, no faster than the acceleration allows, and an axis stops dead at the end
 * of its travel. The motion is solved exactly, so it does not depend on how time is sliced.
 * Signs are those of the commands: the profile's inversions play no part. Times are in seconds. */
#pragma once

#include "control/profile.h"

#define PURSUIT_HEAD_MODEL_MAX_PENDING 128

typedef struct {
  gdouble time; /* when it starts to act */
  gdouble speed[PURSUIT_N_AXES];
} PursuitPendingCommand;

typedef struct {
  gdouble time;
  gdouble position[PURSUIT_N_AXES]; /* may be written, as when a reading corrects it */
  gdouble speed[PURSUIT_N_AXES];
  PursuitProfile profile; /* may be written, as when the travel changes */

  gdouble demand[PURSUIT_N_AXES]; /* the command now acting */
  guint n_pending;
  PursuitPendingCommand pending[PURSUIT_HEAD_MODEL_MAX_PENDING]; /* times rise */
} PursuitHeadModel;

/* At rest, at position 0 or as near as the travel allows. */
void pursuit_head_model_init (PursuitHeadModel *model, const PursuitProfile *profile, gdouble time);

/* Gives a command at `time`, which may lie ahead, and drops those given for then or later. One that
 * should have acted already acts from the model's time. If too many wait, it replaces the last. */
void pursuit_head_model_command (
    PursuitHeadModel *model, gdouble time, const gdouble speed[PURSUIT_N_AXES]);

/* Does nothing if `time` is past. */
void pursuit_head_model_advance (PursuitHeadModel *model, gdouble time);
