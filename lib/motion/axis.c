/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "motion/axis.h"

#include "geometry/vector.h"

/* Standard deviations for a target seen only once, in pixels and seconds. */
#define FIRST_RATE 400.0
#define FIRST_ACCELERATION 1500.0

/* Pixels a second: no jump leaves the rate better known than this. */
#define MIN_RATE_SIGMA 0.1

/* A real tracker's error lasts for about this many frames, so that many are worth one. */
#define ERROR_SPAN 2.0

/* Seconds. Samples closer than this say nothing of the rate, and the later is left out. */
#define MIN_STEP 1e-5

void
pursuit_axis_init (PursuitAxis *axis, const PursuitFilter *filter)
{
  *axis = (PursuitAxis){
    .filter = filter,
    .state = g_malloc0 (filter->state_size),
    .jitter = PURSUIT_JITTER_INIT,
  };
}

void
pursuit_axis_clear (PursuitAxis *axis)
{
  g_clear_pointer (&axis->state, g_free);
}

void
pursuit_axis_restart (PursuitAxis *axis)
{
  axis->started = FALSE;
}

static void
start (PursuitAxis *axis, PursuitBelief belief, gdouble pixel)
{
  belief.covariance.m[PURSUIT_RATE][PURSUIT_RATE] += pursuit_square (MIN_RATE_SIGMA * pixel);
  belief.covariance.m[PURSUIT_ACCELERATION][PURSUIT_ACCELERATION] =
      pursuit_square (FIRST_ACCELERATION * pixel);
  axis->filter->start (axis->state, axis->filter, &belief);
  axis->jumps = (PursuitJumpDetector){ 0 };
  axis->started = TRUE;
  pursuit_jitter_break (&axis->jitter);
  pursuit_hindsight_break (&axis->hindsight);
}

static void
start_at (PursuitAxis *axis, const PursuitSample *sample)
{
  PursuitBelief belief = pursuit_course_at_rest (sample).belief;

  belief.covariance.m[PURSUIT_RATE][PURSUIT_RATE] = pursuit_square (FIRST_RATE * sample->pixel);
  start (axis, belief, sample->pixel);
}

/* Samples whose variances differ by many powers of ten can cost a covariance all of its digits. */
static gboolean
is_sound (const PursuitBelief *belief)
{
  for (gint i = 0; i < PURSUIT_KINEMATIC_ORDER; i++)
    if (!isfinite (belief->mean[i] + belief->covariance.m[i][i]) || belief->covariance.m[i][i] < 0)
      return FALSE;
  return TRUE;
}

void
pursuit_axis_update (PursuitAxis *axis, const PursuitSample *sample, gdouble doubt, gdouble decay)
{
  const gdouble step = sample->time - axis->course.time;
  PursuitSample weighed = *sample;
  PursuitBelief belief;

  if (axis->started && step < MIN_STEP)
    return;

  weighed.variance = ERROR_SPAN * pursuit_jitter_variance (&axis->jitter, sample->variance) + doubt;
  if (!axis->started || step > PURSUIT_COURSE_HORIZON)
    start_at (axis, &weighed);
  else if (pursuit_jump_detect (&axis->jumps, &axis->course, &weighed, &belief))
    start (axis, belief, sample->pixel);
  else
    axis->filter->update (axis->state, &weighed, step, decay);

  axis->filter->conclude (axis->state, &axis->course);
  if (!is_sound (&axis->course.belief)) {
    start_at (axis, &weighed);
    axis->filter->conclude (axis->state, &axis->course);
  }
  axis->course.time = sample->time;
  axis->course.drag = pursuit_hindsight_review (&axis->hindsight, &axis->course);
  pursuit_jitter_add (&axis->jitter, sample);
}
