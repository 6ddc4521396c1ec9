/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a target looks like, and where in one patch of a frame it is matched best. */
#pragma once

#include "vision/template/patch.h"

typedef struct PursuitAppearance PursuitAppearance;

typedef struct {
  PursuitVec2 centre; /* in pixels */
  PursuitCov2 width;  /* of the peak, in square pixels */
  gdouble shape;      /* the filter's answer; about 1 for the mean of what was learned */
  gdouble colour;     /* how much better the box fits the palette than its surroundings, up to 1 */
  gdouble score;      /* both together */
  gdouble rival;      /* the best score clear of the box */
} PursuitMatch;

/* Learns the target from its first picture. Here and below, `centre` and `size` are in pixels. */
PursuitAppearance *pursuit_appearance_new (
    const PursuitSource *source, PursuitVec2 centre, PursuitVec2 size);
void pursuit_appearance_free (PursuitAppearance *self);

/* How many cells the target spans, whatever its size. */
PursuitVec2 pursuit_appearance_get_cells (const PursuitAppearance *self);

/* The width and height that one match reads. */
PursuitVec2 pursuit_appearance_get_extent (const PursuitAppearance *self, PursuitVec2 size);

/* Matches around `centre`, preferring what is near it. */
PursuitMatch pursuit_appearance_match (
    PursuitAppearance *self, const PursuitSource *source, PursuitVec2 centre, PursuitVec2 size);

/* The same with no preference, out to the patch's edge. This cannot be learned from. */
PursuitMatch pursuit_appearance_scan (
    PursuitAppearance *self, const PursuitSource *source, PursuitVec2 centre, PursuitVec2 size);

/* Learns from the patch last matched, taking the target to have been at `centre`. */
void pursuit_appearance_learn (PursuitAppearance *self, PursuitVec2 centre);
