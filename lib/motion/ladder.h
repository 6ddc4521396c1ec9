/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One model of motion, run at several levels of process noise at once, so that nobody has to tune
 * it. The rungs interact as in Blom and Bar-Shalom's multiple model filter: one that has fallen
 * behind starts again from what the others believe. */
#pragma once

#include "motion/filter.h"

#define PURSUIT_LADDER_MAX_RUNGS 7

struct _PursuitDynamics {
  gint order;
  gint driven;                           /* the derivative that the noise drives */
  gdouble damping;                       /* as in PursuitTrend */
  gdouble stiffness, stiffness_variance; /* before anything is known */

  guint n_rungs;
  gdouble quietest; /* the noise density of the first rung, in pixels and seconds */
  gdouble spacing;  /* each rung's, as a multiple of the one before */

  /* The loudest rungs, which are left out beside other models. They would win for a few frames
   * after a jolt, and carry its acceleration far ahead. */
  guint n_wild_rungs;

  /* Carries each rung's belief `step` seconds on, given each one's noise density. */
  void (*advance) (PursuitBelief *beliefs, const gdouble *densities, guint count, gdouble step);
};

extern const PursuitDynamics pursuit_dynamics_still, pursuit_dynamics_velocity,
    pursuit_dynamics_colored, pursuit_dynamics_periodic;

typedef struct {
  const PursuitDynamics *dynamics;
  guint n_rungs;
  PursuitBelief beliefs[PURSUIT_LADDER_MAX_RUNGS];
  gdouble weights[PURSUIT_LADDER_MAX_RUNGS]; /* sum to 1 */
  PursuitBelief consensus;
  gdouble density; /* the rungs' noise densities, weighed */
} PursuitLadder;

void pursuit_ladder_start (PursuitLadder *ladder, const PursuitDynamics *dynamics,
    gboolean in_company, const PursuitBelief *belief);

/* Gives the likelihood of the sample, which is never zero. */
gdouble pursuit_ladder_update (PursuitLadder *ladder, const PursuitSample *sample, gdouble step);

/* The body of `advance` for a linear model whose noise drives its last derivative. */
static inline void
pursuit_ladder_advance_linear (PursuitBelief *beliefs, const gdouble *densities, guint count,
    gint order, const PursuitMatrix *transition, gdouble step)
{
  const PursuitMatrix noise = pursuit_integrated_noise (order, step);

  for (guint i = 0; i < count; i++) {
    pursuit_belief_move (&beliefs[i], order, transition);
    pursuit_belief_spread (&beliefs[i], order, transition, &noise, densities[i]);
  }
}
