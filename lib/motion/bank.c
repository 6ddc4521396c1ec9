/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "motion/bank.h"

/* Seconds for which a target is expected to keep to one kind of motion. */
#define DWELL_TIME 0.5

static void
normalise (PursuitBank *bank)
{
  gdouble total = 0;

  for (guint i = 0; i < bank->n_ladders; i++)
    total += bank->weights[i];
  for (guint i = 0; i < bank->n_ladders; i++)
    bank->weights[i] /= total;
}

void
pursuit_bank_start (gpointer state, const PursuitFilter *filter, const PursuitBelief *belief)
{
  PursuitBank *bank = state;
  const gdouble rate = belief->mean[PURSUIT_RATE];
  const gdouble odds_of_rest =
      1 / (1 + rate * rate / belief->covariance.m[PURSUIT_RATE][PURSUIT_RATE]);

  bank->n_ladders = 0;
  for (guint i = 0; i < G_N_ELEMENTS (filter->models) && filter->models[i]; i++) {
    pursuit_ladder_start (&bank->ladders[i], filter->models[i], filter->models[1] != NULL, belief);
    bank->weights[i] = filter->models[i]->order > PURSUIT_RATE ? 1 : odds_of_rest;
    bank->n_ladders++;
  }
  normalise (bank);
}

void
pursuit_bank_update (
    gpointer state, const PursuitSample *sample, gdouble step, G_GNUC_UNUSED gdouble decay)
{
  PursuitBank *bank = state;
  const gdouble change = step / (step + DWELL_TIME);

  for (guint i = 0; i < bank->n_ladders; i++) {
    const gdouble prior = (1 - change) * bank->weights[i] + change / bank->n_ladders;

    bank->weights[i] = prior * pursuit_ladder_update (&bank->ladders[i], sample, step);
  }
  normalise (bank);
}

void
pursuit_bank_conclude (gconstpointer state, PursuitCourse *course)
{
  const PursuitBank *bank = state;
  gdouble total = 0;

  *course = (PursuitCourse){ .belief = bank->ladders[0].consensus };
  for (guint i = 0; i < bank->n_ladders; i++) {
    const PursuitLadder *ladder = &bank->ladders[i];
    const gdouble weight = bank->weights[i], *mean = ladder->consensus.mean;

    total += weight;
    pursuit_belief_blend (
        &course->belief, PURSUIT_KINEMATIC_ORDER, &ladder->consensus, weight / total);
    course->noise[ladder->dynamics->driven] += weight * ladder->density;
    if (ladder->dynamics->order > PURSUIT_RATE)
      course->trends[course->n_trends++] = (PursuitTrend){
        .rate = weight * mean[PURSUIT_RATE],
        .acceleration = weight * mean[PURSUIT_ACCELERATION],
        .damping = ladder->dynamics->damping,
        .stiffness = mean[PURSUIT_STIFFNESS],
      };
  }
}
