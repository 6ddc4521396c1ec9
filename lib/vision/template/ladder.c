/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vision/template/ladder.h"

#include "vision/template/arrays.h"
#include "vision/template/orientations.h"

#include <string.h>

#ifndef RUNGS
#define RUNGS 7
#endif
#define GAPS (RUNGS - 1)
#define REACH 2 /* rungs, each way, at which old and new are compared */
/* A rung shows this much more than the box, so that the target's outline is in it. */
#define CONTEXT 1.2

struct PursuitLadder {
  PursuitVec2 pitch;
  gint columns, rows; /* of a rung, in cells, with a border of one that the next rung spoils */
  gint length;        /* of a rung's description */
  PursuitOrientations *orientations;
  guint8 *luma; /* the rungs side by side */
  gfloat *planes;
  gfloat *seen, *learned; /* the difference across each gap */
};

PursuitLadder *
pursuit_ladder_new (PursuitVec2 cells, PursuitVec2 pitch)
{
  PursuitLadder *self = g_new (PursuitLadder, 1);

  self->pitch = pitch;
  self->columns = lround (cells.x) + 2;
  self->rows = lround (cells.y) + 2;
  self->length = PURSUIT_ORIENTATIONS * (self->columns - 2) * (self->rows - 2);

  const gint all_cells = RUNGS * self->columns * self->rows;
  self->orientations = pursuit_orientations_new (RUNGS * self->columns, self->rows);
  self->luma = g_new (guint8, all_cells * PURSUIT_CELL * PURSUIT_CELL);
  self->planes = g_new (gfloat, all_cells * PURSUIT_ORIENTATIONS);
  self->seen = g_new0 (gfloat, GAPS * self->length);
  self->learned = g_new0 (gfloat, GAPS * self->length);
  return self;
}

void
pursuit_ladder_free (PursuitLadder *self)
{
  pursuit_orientations_free (self->orientations);
  g_free (self->luma);
  g_free (self->planes);
  g_free (self->seen);
  g_free (self->learned);
  g_free (self);
}

static void
read_rungs (PursuitLadder *self, const PursuitSource *source, PursuitVec2 centre, PursuitVec2 size)
{
  const gint width = self->columns * PURSUIT_CELL, height = self->rows * PURSUIT_CELL;

  for (gint rung = 0; rung < RUNGS; rung++) {
    const gdouble up = rung - GAPS / 2.0;
    const PursuitVec2 step = {
      CONTEXT * size.x * exp (up * self->pitch.x) / (width - 2 * PURSUIT_CELL),
      CONTEXT * size.y * exp (up * self->pitch.y) / (height - 2 * PURSUIT_CELL),
    };
    const PursuitPatch patch = { { centre.x - step.x * (width - 1) / 2,
                                     centre.y - step.y * (height - 1) / 2 },
      step, width, height };

    pursuit_patch_read_luma (&patch, source, self->luma + rung * width, RUNGS * width);
  }
}

static void
describe_gaps (PursuitLadder *self)
{
  const gint columns = self->columns, rows = self->rows;
  gfloat *out = self->seen;

  pursuit_orientations_measure (self->orientations, self->luma, self->planes);
  for (gint gap = 0; gap < GAPS; gap++) {
    for (gint plane = 0; plane < PURSUIT_ORIENTATIONS; plane++) {
      for (gint y = 1; y < rows - 1; y++) {
        const gfloat *lower = self->planes + ((plane * rows + y) * RUNGS + gap) * columns;

        for (gint x = 1; x < columns - 1; x++)
          *out++ = lower[x + columns] - lower[x];
      }
    }
  }
}

/* The correlation of the learned gaps with those seen `shift` rungs higher. */
static gdouble
correlate (const PursuitLadder *self, gint shift)
{
  const gfloat *learned = self->learned + MAX (-shift, 0) * self->length;
  const gfloat *seen = self->seen + MAX (shift, 0) * self->length;
  const gint count = (GAPS - ABS (shift)) * self->length;
  const gdouble blank = 1e-6;

  return pursuit_array_dot (learned, seen, count) /
      sqrt (pursuit_array_dot (learned, learned, count) * pursuit_array_dot (seen, seen, count) +
          blank);
}

PursuitClimb
pursuit_ladder_measure (
    PursuitLadder *self, const PursuitSource *source, PursuitVec2 centre, PursuitVec2 size)
{
  gdouble scores[2 * REACH + 1];
  gint best = REACH;

  read_rungs (self, source, centre, size);
  describe_gaps (self);
  for (gint i = 0; i <= 2 * REACH; i++)
    scores[i] = correlate (self, i - REACH);
  for (gint i = 1; i < 2 * REACH; i++) {
    if (scores[i] > scores[best])
      best = i;
  }

  const gdouble slope = (scores[best + 1] - scores[best - 1]) / 2;
  const gdouble curvature = 2 * scores[best] - scores[best + 1] - scores[best - 1];
  const gdouble fraction = slope / fmax (fmax (curvature, fabs (slope)), G_MINFLOAT);

  return (PursuitClimb){ best - REACH + fraction, scores[best] };
}

void
pursuit_ladder_learn (PursuitLadder *self, gdouble rungs, gdouble rate)
{
  const gint length = self->length;

  for (gint gap = 0; gap < GAPS; gap++) {
    const gdouble place = CLAMP (gap + rungs, 0, GAPS - 1);
    const gint lower = MIN ((gint) place, GAPS - 2);
    const gfloat *seen = self->seen + lower * length;
    gfloat *learned = self->learned + gap * length;

    pursuit_array_mix (learned, 1 - rate, seen, rate * (lower + 1 - place), length);
    pursuit_array_mix (learned, 1, seen + length, rate * (place - lower), length);
  }
}
