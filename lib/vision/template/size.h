/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Follows a target's width and height. */
#pragma once

#include "vision/template/patch.h"

typedef struct PursuitSizer PursuitSizer;

/* `cells` is how finely the target is seen. */
PursuitSizer *pursuit_sizer_new (PursuitVec2 cells);
void pursuit_sizer_free (PursuitSizer *self);

/* Forgets everything and learns the target in `box`. */
void pursuit_sizer_begin (PursuitSizer *self, const PursuitSource *source, PursuitBox box);

/* Gives `box`, which is centred on the target, at a better size. */
PursuitBox pursuit_sizer_measure (PursuitSizer *self, const PursuitSource *source, PursuitBox box);

/* Learns from the last measurement. */
void pursuit_sizer_learn (PursuitSizer *self);

/* How well the inside of `box` correlates with what was learned, whatever surrounds it. Not to be
 * called between a measurement and learning from it. */
gdouble pursuit_sizer_compare (PursuitSizer *self, const PursuitSource *source, PursuitBox box);
