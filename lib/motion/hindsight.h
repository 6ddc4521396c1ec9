/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How much of the motion that a filter predicts comes true. Filters are chosen by how they do one
 * frame ahead, but a servo looks ten ahead, and by then a fidgeting target has turned back. */
#pragma once

#include "motion/course.h"

#define PURSUIT_HINDSIGHT_MAX_WAGERS 4

typedef struct {
  gdouble due;        /* seconds */
  gdouble from, move; /* the position then, and the change that was predicted */
} PursuitWager;

/* All zero at first. */
typedef struct {
  gdouble predicted, realised; /* running means: the move squared, and times the true move */
  guint n_settled;             /* up to the number that is enough to judge by */
  guint n_wagers;
  PursuitWager wagers[PURSUIT_HINDSIGHT_MAX_WAGERS]; /* the oldest first */
} PursuitHindsight;

/* Takes each course as a filter concludes it, with no drag, and gives the drag that it needs. */
gdouble pursuit_hindsight_review (PursuitHindsight *hindsight, const PursuitCourse *course);

/* Calls off the wagers in hand, after a jump that no filter could have foreseen. */
static inline void
pursuit_hindsight_break (PursuitHindsight *hindsight)
{
  hindsight->n_wagers = 0;
}
