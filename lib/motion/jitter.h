/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How noisy the measurements really are, against what they claim. Smooth motion all but vanishes
 * from the fourth difference of a series, and white noise does not. */
#pragma once

#include "motion/belief.h"

#define PURSUIT_JITTER_SPAN 5

typedef struct {
  gdouble factor;      /* the scatter's variance, as a multiple of the usual claim */
  gdouble usual_claim; /* a variance; 0 before the first sample */
  gdouble run_square;  /* the least extreme of a run of differences, all too large or too small */
  guint n_run, n_differences, n_samples;
  PursuitSample samples[PURSUIT_JITTER_SPAN]; /* the oldest first */
} PursuitJitter;

#define PURSUIT_JITTER_INIT ((PursuitJitter){ .factor = 1 })

/* The variance with which a sample that claims `variance` scatters. */
gdouble pursuit_jitter_variance (const PursuitJitter *jitter, gdouble variance);

void pursuit_jitter_add (PursuitJitter *jitter, const PursuitSample *sample);

/* Takes no difference across this point in the series. */
static inline void
pursuit_jitter_break (PursuitJitter *jitter)
{
  jitter->n_samples = 0;
}
