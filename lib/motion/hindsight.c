/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "motion/hindsight.h"

#include <math.h>

/* Seconds ahead that predictions are judged, about a slow head's delay, and between wagers. */
#define LEAD 0.3
#define SPACING (LEAD / PURSUIT_HINDSIGHT_MAX_WAGERS)

/* The share of each wager in the running means, which thus span about two seconds. */
#define GAIN 0.05

/* A second's worth: a filter that has only just started is always wrong. */
#define MIN_SETTLED 10

/* Predictions that come true by this share are left alone, and none is cut below the other. */
#define FULL_TRUST 0.8
#define MIN_TRUST 0.15

/* The course's own past stands in for the truth at the time that was due. */
static void
settle (PursuitHindsight *hindsight, const PursuitWager *wager, const PursuitCourse *course)
{
  const gdouble *mean = course->belief.mean;
  const gdouble moved =
      mean[PURSUIT_POSITION] - (course->time - wager->due) * mean[PURSUIT_RATE] - wager->from;

  hindsight->n_settled = MIN (hindsight->n_settled + 1, MIN_SETTLED);
  hindsight->predicted += GAIN * (wager->move * wager->move - hindsight->predicted);
  hindsight->realised += GAIN * (wager->move * moved - hindsight->realised);
}

gdouble
pursuit_hindsight_review (PursuitHindsight *hindsight, const PursuitCourse *course)
{
  PursuitWager *wagers = hindsight->wagers;

  while (hindsight->n_wagers > 0 && wagers[0].due <= course->time) {
    if (course->time - wagers[0].due < LEAD / 2)
      settle (hindsight, &wagers[0], course);
    memmove (wagers, wagers + 1, --hindsight->n_wagers * sizeof *wagers);
  }

  const guint count = hindsight->n_wagers;
  const gdouble due = course->time + LEAD, from = course->belief.mean[PURSUIT_POSITION];
  if (count == 0 ||
      (count < PURSUIT_HINDSIGHT_MAX_WAGERS && due >= wagers[count - 1].due + SPACING))
    wagers[hindsight->n_wagers++] =
        (PursuitWager){ due, from, pursuit_course_at (course, due).position - from };

  if (hindsight->n_settled < MIN_SETTLED || hindsight->predicted <= 0 ||
      hindsight->realised >= FULL_TRUST * hindsight->predicted)
    return 0;

  /* Near enough the drag that leaves this share of a steady move after the lead. */
  const gdouble trust = MAX (hindsight->realised / (FULL_TRUST * hindsight->predicted), MIN_TRUST);
  return G_PI_2 * sqrt (1 - trust) / (trust * LEAD);
}
