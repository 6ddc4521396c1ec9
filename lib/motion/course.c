/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "motion/course.h"

#include <math.h>

/* Keeps the condition number finite. */
#define MAX_CORRELATION (1 - 1e-9)

PursuitMatrix
pursuit_transition (gdouble damping, gdouble stiffness, gdouble step)
{
  if (stiffness > 0) {
    const gdouble frequency = sqrt (stiffness);
    const gdouble cosine = cos (frequency * step), reach = sin (frequency * step) / frequency;

    return (PursuitMatrix){ { { 1, reach, (1 - cosine) / stiffness }, { 0, cosine, reach },
        { 0, -stiffness * reach, cosine } } };
  }
  if (damping > 0) {
    const gdouble gained = -expm1 (-damping * step) / damping;

    return (PursuitMatrix){ { { 1, step, (step - gained) / damping }, { 0, 1, gained },
        { 0, 0, 1 - damping * gained } } };
  }
  return (PursuitMatrix){ { { 1, step, step * step / 2 }, { 0, 1, step }, { 0, 0, 1 } } };
}

static gdouble
lead_of (const PursuitCourse *course, gdouble time)
{
  return CLAMP (time - course->time, -PURSUIT_COURSE_HORIZON, PURSUIT_COURSE_HORIZON);
}

/* Every model's uncertainty is carried as a polynomial's would be, which errs on the wide side. */
static inline PursuitBelief
spread_at (const PursuitCourse *course, gdouble time)
{
  const gdouble lead = fabs (lead_of (course, time));
  const PursuitMatrix transition = pursuit_transition (0, 0, lead);
  const PursuitMatrix jerk = pursuit_integrated_noise (3, lead),
                      push = pursuit_integrated_noise (2, lead);
  PursuitBelief belief = course->belief;

  pursuit_belief_spread (&belief, 3, &transition, &jerk, course->noise[PURSUIT_ACCELERATION]);
  for (gint i = 0; i < 2; i++)
    for (gint j = 0; j < 2; j++)
      belief.covariance.m[i][j] += course->noise[PURSUIT_RATE] * push.m[i][j];
  belief.covariance.m[0][0] =
      MAX (belief.covariance.m[0][0], 0) + course->noise[PURSUIT_POSITION] * lead;
  return belief;
}

PursuitWaypoint
pursuit_course_at (const PursuitCourse *course, gdouble time)
{
  const gdouble lead = lead_of (course, time);
  const gdouble braking = course->drag * lead, pace = 1 / (1 + braking * braking);
  const gdouble progress = braking != 0 ? atan (braking) / course->drag : lead;
  PursuitWaypoint point = {
    .position = course->belief.mean[PURSUIT_POSITION],
    .variance = spread_at (course, time).covariance.m[0][0],
  };

  for (guint i = 0; i < course->n_trends; i++) {
    const PursuitTrend *trend = &course->trends[i];
    const PursuitMatrix carry = pursuit_transition (trend->damping, trend->stiffness, progress);

    point.position += carry.m[0][1] * trend->rate + carry.m[0][2] * trend->acceleration;
    point.rate += carry.m[1][1] * trend->rate + carry.m[1][2] * trend->acceleration;
  }
  point.rate *= fabs (lead) < PURSUIT_COURSE_HORIZON ? pace : 0;
  return point;
}

PursuitBelief
pursuit_course_belief_at (const PursuitCourse *course, gdouble time)
{
  const PursuitWaypoint point = pursuit_course_at (course, time);
  PursuitBelief belief = spread_at (course, time);

  belief.mean[PURSUIT_POSITION] = point.position;
  belief.mean[PURSUIT_RATE] = point.rate;
  return belief;
}

gdouble
pursuit_course_condition (const PursuitCourse *course, gdouble time)
{
  const PursuitMatrix p = spread_at (course, time).covariance;
  const gdouble scale = sqrt (p.m[0][0] * p.m[1][1]);
  const gdouble correlation = scale > 0 ? MIN (fabs (p.m[0][1]) / scale, MAX_CORRELATION) : 0;

  return (1 + correlation) / (1 - correlation);
}

PursuitCourse
pursuit_course_at_rest (const PursuitSample *sample)
{
  return (PursuitCourse){
    .time = sample->time,
    .belief = { .mean = { sample->position }, .covariance.m = { { sample->variance } } },
  };
}
