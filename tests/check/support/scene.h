/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Following the target of a ptztestsrc, and scoring the log. */
#pragma once

#include "support/replay.h"

#define SCENE_SETTLED 2.0 /* seconds, from when errors count */

typedef struct {
  gdouble rms, worst; /* pixels */
} AimErrors;

/* `scene` may be followed by more of the source's properties, and `servo` is ptzservo's. */
Log *scene_pursue (const gchar *scene, gint seed, gint frames, const gchar *servo);

/* How far the columns PREFIXcx and PREFIXcy are from the picture's middle. Fails on a loss. */
AimErrors scene_measure (
    const Log *log, const gchar *prefix, gint width, gint height, gdouble from);
