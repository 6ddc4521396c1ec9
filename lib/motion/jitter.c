/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "motion/jitter.h"

/* The claim counts as this many differences at first; the estimate rests on the latest so many. */
#define CLAIM_WEIGHT 3
#define MEMORY 90

/* A difference counts for at most three standard deviations: more is a manoeuvre. */
#define MAX_SQUARE 9.0

#define MIN_FACTOR 0.01
#define MAX_FACTOR 1e4

/* Seconds. Over a longer span, motion is not smooth enough to be told from noise. */
#define MAX_DURATION 0.45

/* The square of the divided difference, over the variance that the samples claim for it. */
static gdouble
normalised_square (const PursuitSample *samples)
{
  gdouble difference = 0, variance = 0;

  for (gint i = 0; i < PURSUIT_JITTER_SPAN; i++) {
    gdouble product = 1;

    for (gint j = 0; j < PURSUIT_JITTER_SPAN; j++)
      if (j != i)
        product *= samples[i].time - samples[j].time;

    const gdouble weight = 1 / product;
    difference += weight * (samples[i].position - samples[0].position);
    variance += weight * weight * samples[i].variance;
  }
  return difference * difference / variance;
}

void
pursuit_jitter_add (PursuitJitter *jitter, const PursuitSample *sample)
{
  if (jitter->n_samples == PURSUIT_JITTER_SPAN)
    memmove (jitter->samples, jitter->samples + 1, --jitter->n_samples * sizeof *sample);
  jitter->samples[jitter->n_samples++] = *sample;
  if (jitter->n_samples < PURSUIT_JITTER_SPAN ||
      sample->time - jitter->samples[0].time > MAX_DURATION)
    return;

  const gdouble square = normalised_square (jitter->samples);
  jitter->n_differences = MIN (jitter->n_differences + 1, MEMORY);
  jitter->factor += (MIN (square, MAX_SQUARE * jitter->factor) - jitter->factor) /
      (jitter->n_differences + CLAIM_WEIGHT);
  jitter->factor = CLAMP (jitter->factor, MIN_FACTOR, MAX_FACTOR);
}
