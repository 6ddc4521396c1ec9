/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Decides when an axis may be silent. A forecast never stands quite still, so an axis that always
 * followed it would hum for ever. */
#pragma once

#include <glib.h>

/* All zeros is an axis at rest. */
typedef struct {
  gboolean awake;
  gboolean still;  /* the goal has stayed at `mean` for a while */
  gdouble mean;    /* degrees */
  guint n_samples; /* in the mean */
  gdouble first;   /* the first of them, */
  gdouble since;   /* and its time */
} PursuitRest;

/* All in degrees. */
typedef struct {
  gdouble goal;      /* as of this frame, not forecast */
  gdouble position;  /* where the head would stop */
  gdouble noise;     /* how far a still goal may seem to wander */
  gdouble precision; /* an error this small is not worth removing */
  gdouble zone;      /* the dead zone's half width */
  gboolean can_stop; /* at once, within the limit on acceleration */
} PursuitRestInput;

void pursuit_rest_update (PursuitRest *rest, gdouble time, const PursuitRestInput *input);
