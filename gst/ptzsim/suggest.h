/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What both virtual heads suggest to the elements after them. */
#pragma once

#include "geometry/camera.h"

#include <gst/gst.h>

/* A suggestion of `camera` and of `video-delay`, which is given here in seconds. */
GstStructure *sim_suggestion_new (const PursuitCamera *camera, gdouble video_delay);

/* Sets a field to `prefix` and a list of numbers, as a user would type them. */
void sim_suggestion_set_numbers (GstStructure *suggestion, const gchar *field, const gchar *prefix,
    const gdouble *numbers, guint count);
