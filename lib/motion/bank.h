/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Models of motion side by side, weighed by their innovations: the body of every Kalman filter. */
#pragma once

#include "motion/ladder.h"

typedef struct {
  guint n_ladders;
  gdouble weights[PURSUIT_COURSE_MAX_TRENDS]; /* sum to 1 */
  PursuitLadder ladders[PURSUIT_COURSE_MAX_TRENDS];
} PursuitBank;

void pursuit_bank_start (gpointer state, const PursuitFilter *filter, const PursuitBelief *belief);
void pursuit_bank_update (gpointer state, const PursuitSample *sample, gdouble step, gdouble decay);
void pursuit_bank_conclude (gconstpointer state, PursuitCourse *course);

/* The fields of a PursuitFilter that runs the given PursuitDynamics. */
#define PURSUIT_BANK_OF(...) \
  .models = { __VA_ARGS__ }, .state_size = sizeof (PursuitBank), .start = pursuit_bank_start, \
  .update = pursuit_bank_update, .conclude = pursuit_bank_conclude
