/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the virtual heads suggest to the elements after them. */
#pragma once

#include "scenes/studio.h"

#include <gst/gst.h>

/* A suggestion of `camera` and of `video-delay`, which is given here in seconds. */
GstStructure *sim_suggestion_new (const PursuitCamera *camera, gdouble video_delay);

/* The same for a scene, with its target as it is in the picture that `truth` describes. */
GstStructure *sim_suggestion_new_for_scene (
    const SimScene *scene, const SimTruth *truth, gdouble video_delay);
