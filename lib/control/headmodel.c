/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control/headmodel.h"

#include <math.h>
#include <string.h>

#define IMPACT_BISECTIONS 48 /* finds the moment of meeting a stop to a double's precision */
#define SETTLED_SPEED 1e-12  /* degrees a second: an error this small is gone, not left to decay */

typedef struct {
  gdouble position, speed;
} Motion;

/* An axis under one command. */
typedef struct {
  const PursuitAxisProfile *axis;
  gdouble lag, demand;
} Drive;

/* The motion after `duration`, were there no stops: a ramp for as long as the lag asks for more
 * than the acceleration allows, then an exponential. */
static Motion
move_freely (const Drive *drive, Motion motion, gdouble duration)
{
  const gdouble limit = drive->axis->max_acceleration;
  const gdouble gap = drive->demand - motion.speed;

  if (limit > 0 && fabs (gap) > limit * drive->lag) {
    const gdouble ramp = MIN (duration, fabs (gap) / limit - drive->lag);
    const gdouble gain = copysign (limit * ramp, gap);

    motion.position += (motion.speed + gain / 2) * ramp;
    motion.speed += gain;
    duration -= ramp;
  }
  if (duration > 0) {
    const gdouble error = motion.speed - drive->demand;
    const gdouble left = drive->lag > 0 && error != 0 ? error * exp (-duration / drive->lag) : 0;

    motion.position += drive->demand * duration + (error - left) * drive->lag;
    motion.speed = drive->demand + (fabs (left) > SETTLED_SPEED ? left : 0);
  }
  return motion;
}

/* How long an axis that moves against its command takes to turn round. */
static gdouble
time_to_reverse (const Drive *drive, gdouble speed)
{
  const gdouble limit = drive->axis->max_acceleration;
  const gdouble demand = fabs (drive->demand), gap = demand + fabs (speed);
  const gdouble knee = limit > 0 ? CLAMP (limit * drive->lag, demand, gap) : gap;

  return (limit > 0 ? (gap - knee) / limit : 0) + drive->lag * log (knee / demand);
}

static gboolean
has_overrun (const PursuitAxisProfile *axis, gdouble position, gdouble heading)
{
  return heading > 0 ? position > axis->max : heading < 0 && position < axis->min;
}

static Motion
stop_dead (const PursuitAxisProfile *axis, gdouble heading)
{
  return (Motion){ heading > 0 ? axis->max : axis->min, 0 };
}

/* When an axis that overruns within `duration`, without turning round, meets the stop. */
static gdouble
time_to_impact (const Drive *drive, Motion motion, gdouble duration)
{
  gdouble before = 0, after = duration;

  for (gint i = 0; i < IMPACT_BISECTIONS; i++) {
    const gdouble middle = (before + after) / 2;

    if (has_overrun (drive->axis, move_freely (drive, motion, middle).position, motion.speed))
      after = middle;
    else
      before = middle;
  }
  return after;
}

static Motion
move (const Drive *drive, Motion motion, gdouble duration)
{
  gdouble heading = drive->demand != 0 ? drive->demand : motion.speed;

  /* While it brakes to turn round, it may meet the stop behind it. */
  if (motion.speed * drive->demand < 0) {
    const gdouble braking = MIN (duration, time_to_reverse (drive, motion.speed));

    if (has_overrun (drive->axis, move_freely (drive, motion, braking).position, motion.speed)) {
      duration -= time_to_impact (drive, motion, braking);
      motion = stop_dead (drive->axis, motion.speed);
    } else if (braking == duration) {
      heading = 0;
    }
  }
  motion = move_freely (drive, motion, duration);
  return has_overrun (drive->axis, motion.position, heading) ? stop_dead (drive->axis, heading)
                                                             : motion;
}

static void
advance_under_demand (PursuitHeadModel *model, gdouble time)
{
  if (!(time > model->time))
    return;
  for (gint i = 0; i < PURSUIT_N_AXES; i++) {
    const Drive drive = { &model->profile.axes[i], model->profile.lag, model->demand[i] };
    const Motion motion =
        move (&drive, (Motion){ model->position[i], model->speed[i] }, time - model->time);

    model->position[i] = motion.position;
    model->speed[i] = motion.speed;
  }
  model->time = time;
}

void
pursuit_head_model_init (PursuitHeadModel *model, const PursuitProfile *profile, gdouble time)
{
  *model = (PursuitHeadModel){ .time = time, .profile = *profile };
  for (gint i = 0; i < PURSUIT_N_AXES; i++)
    model->position[i] = CLAMP (0, model->profile.axes[i].min, model->profile.axes[i].max);
}

void
pursuit_head_model_command (
    PursuitHeadModel *model, gdouble time, const gdouble speed[PURSUIT_N_AXES])
{
  PursuitPendingCommand command = { .time = fmax (time + model->profile.dead_time, model->time) };
  guint count = MIN (model->n_pending, PURSUIT_HEAD_MODEL_MAX_PENDING - 1);
  gboolean changes = FALSE;

  while (count > 0 && model->pending[count - 1].time >= command.time)
    count--;

  const gdouble *before = count > 0 ? model->pending[count - 1].speed : model->demand;
  for (gint i = 0; i < PURSUIT_N_AXES; i++) {
    command.speed[i] = pursuit_axis_profile_quantise (&model->profile.axes[i], speed[i]);
    changes |= command.speed[i] != before[i];
  }
  if (changes)
    model->pending[count++] = command;
  model->n_pending = count;
}

void
pursuit_head_model_advance (PursuitHeadModel *model, gdouble time)
{
  guint done = 0;

  for (; done < model->n_pending && model->pending[done].time <= time; done++) {
    advance_under_demand (model, model->pending[done].time);
    memcpy (model->demand, model->pending[done].speed, sizeof model->demand);
  }
  if (done > 0) {
    model->n_pending -= done;
    memmove (model->pending, model->pending + done, model->n_pending * sizeof *model->pending);
  }
  advance_under_demand (model, time);
}
