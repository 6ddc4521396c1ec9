/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Measures a change of size or of shape.
 *
 * The target is cut out at a row of sizes, the rungs. When it grows, what each rung used to show
 * moves to a higher one. Comparing the differences between neighbouring rungs, rather than the
 * rungs, leaves out whatever looks the same at every size. */
#pragma once

#include "vision/template/patch.h"

typedef struct PursuitLadder PursuitLadder;

/* `cells` is how finely the target is seen. `pitch` is the logarithm of the ratio between the
 * widths, and between the heights, of neighbouring rungs. */
PursuitLadder *pursuit_ladder_new (PursuitVec2 cells, PursuitVec2 pitch);
void pursuit_ladder_free (PursuitLadder *self);

typedef struct {
  gdouble rungs;     /* how far up the ladder the target has moved */
  gdouble agreement; /* the correlation with what was learned, up to 1 */
} PursuitClimb;

/* `centre` and `size` are in pixels. */
PursuitClimb pursuit_ladder_measure (
    PursuitLadder *self, const PursuitSource *source, PursuitVec2 centre, PursuitVec2 size);

/* Learns the last measurement, taking the target to have been `rungs` up the ladder in it. */
void pursuit_ladder_learn (PursuitLadder *self, gdouble rungs, gdouble rate);
