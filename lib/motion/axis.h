/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One coordinate of a target: a filter, with the watch on its noise and on jumps. */
#pragma once

#include "motion/filter.h"
#include "motion/hindsight.h"
#include "motion/jitter.h"
#include "motion/jump.h"

typedef struct {
  const PursuitFilter *filter;
  gpointer state;
  gboolean started;
  PursuitJitter jitter;
  PursuitJumpDetector jumps;
  PursuitHindsight hindsight;
  PursuitCourse course; /* valid once started */
} PursuitAxis;

void pursuit_axis_init (PursuitAxis *axis, const PursuitFilter *filter);
void pursuit_axis_clear (PursuitAxis *axis);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (PursuitAxis, pursuit_axis_clear)

/* Makes the next sample the first, and keeps what is known of the noise. */
void pursuit_axis_restart (PursuitAxis *axis);

/* `doubt` is a further variance of the sample, from errors that change too slowly to be seen as
 * jitter. `decay` is the polynomial's. */
void pursuit_axis_update (
    PursuitAxis *axis, const PursuitSample *sample, gdouble doubt, gdouble decay);
