/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "motion/ladder.h"

#include <math.h>

/* Seconds for which a target is expected to keep to one level of noise. */
#define DWELL_TIME 1.0

/* How much less likely a change of level is for each further rung that it spans. */
#define LEAP_ODDS 0.25

#define MIN_LIKELIHOOD 1e-100

void
pursuit_ladder_start (PursuitLadder *ladder, const PursuitDynamics *dynamics, gboolean in_company,
    const PursuitBelief *belief)
{
  *ladder = (PursuitLadder){
    .dynamics = dynamics,
    .n_rungs = dynamics->n_rungs - (in_company ? dynamics->n_wild_rungs : 0),
  };
  for (gint i = 0; i < MIN (dynamics->order, PURSUIT_KINEMATIC_ORDER); i++) {
    ladder->consensus.mean[i] = belief->mean[i];
    ladder->consensus.covariance.m[i][i] = belief->covariance.m[i][i];
  }
  ladder->consensus.mean[PURSUIT_STIFFNESS] = dynamics->stiffness;
  ladder->consensus.covariance.m[PURSUIT_STIFFNESS][PURSUIT_STIFFNESS] =
      dynamics->stiffness_variance;

  for (guint i = 0; i < ladder->n_rungs; i++) {
    ladder->beliefs[i] = ladder->consensus;
    ladder->weights[i] = 1.0 / ladder->n_rungs;
  }
}

/* Student's density with 15 degrees of freedom, but for a constant: close to a Gaussian, yet it
 * still ranks the rungs when all of them are far off. */
static inline gdouble
likelihood_of (const PursuitBelief *belief, const PursuitSample *sample)
{
  const gdouble variance = belief->covariance.m[0][0] + sample->variance;
  const gdouble miss = sample->position - belief->mean[PURSUIT_POSITION];
  const gdouble base = 15 * variance / (15 * variance + miss * miss);
  const gdouble fourth = base * base * base * base;

  return fourth * fourth / sqrt (variance) + MIN_LIKELIHOOD;
}

/* Moves to each rung the weight, and with it the belief, of a target that has changed level. */
static inline void
interact (PursuitLadder *ladder, gint order, gdouble step)
{
  const guint count = ladder->n_rungs;
  const gdouble change = step / (step + DWELL_TIME);
  gdouble from_below[PURSUIT_LADDER_MAX_RUNGS] = { 0 }, from_above = 0;

  for (guint i = 1; i < count; i++)
    from_below[i] = (from_below[i - 1] + ladder->weights[i - 1]) * LEAP_ODDS;
  for (guint i = count; i-- > 0;) {
    const gdouble own = ladder->weights[i], arriving = change * (from_below[i] + from_above);

    from_above = (from_above + own) * LEAP_ODDS;
    ladder->weights[i] = own * (1 - change * 2 * LEAP_ODDS / (1 - LEAP_ODDS)) + arriving;
    pursuit_belief_blend (
        &ladder->beliefs[i], order, &ladder->consensus, arriving / ladder->weights[i]);
  }
}

static inline gdouble
correct (PursuitLadder *ladder, gint order, const PursuitSample *sample)
{
  gdouble before = 0, after = 0;

  for (guint i = 0; i < ladder->n_rungs; i++) {
    PursuitBelief *belief = &ladder->beliefs[i];

    before += ladder->weights[i];
    ladder->weights[i] *= likelihood_of (belief, sample);
    after += ladder->weights[i];
    pursuit_belief_correct (belief, order, sample->position, sample->variance);
    if (i == 0)
      ladder->consensus = *belief;
    else
      pursuit_belief_blend (&ladder->consensus, order, belief, ladder->weights[i] / after);
  }
  for (guint i = 0; i < ladder->n_rungs; i++)
    ladder->weights[i] *= 1 / after;
  return after / before;
}

G_ALWAYS_INLINE static inline gdouble
update (PursuitLadder *ladder, gint order, const PursuitSample *sample, gdouble step)
{
  const PursuitDynamics *dynamics = ladder->dynamics;
  gdouble densities[PURSUIT_LADDER_MAX_RUNGS] = { dynamics->quietest * sample->pixel *
    sample->pixel };

  for (guint i = 1; i < ladder->n_rungs; i++)
    densities[i] = densities[i - 1] * dynamics->spacing;

  interact (ladder, order, step);
  dynamics->advance (ladder->beliefs, densities, ladder->n_rungs, step);
  const gdouble likelihood = correct (ladder, order, sample);

  ladder->density = 0;
  for (guint i = 0; i < ladder->n_rungs; i++)
    ladder->density += ladder->weights[i] * densities[i];
  return likelihood;
}

gdouble
pursuit_ladder_update (PursuitLadder *ladder, const PursuitSample *sample, gdouble step)
{
  /* A constant order lets the compiler unroll the matrix loops. */
  switch (ladder->dynamics->order) {
    case 1:
      return update (ladder, 1, sample, step);
    case 2:
      return update (ladder, 2, sample, step);
    case 3:
      return update (ladder, 3, sample, step);
    default:
      return update (ladder, PURSUIT_MAX_ORDER, sample, step);
  }
}
