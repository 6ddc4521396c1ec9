/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The properties of ptztestsrc. */
#pragma once

#include "scenes/convoy.h"
#include "scenes/studio.h"

#include <gst/gst.h>

/* One picture's record of the convoy's chase vehicle. */
typedef struct {
  GstClockTime timestamp; /* GST_CLOCK_TIME_NONE if there is none */
  SimOdometry vehicle;
  PursuitBearing head;
} SimRide;

typedef struct {
  gint scene;
  gchar *profile;      /* NULL for the scene's */
  gdouble video_delay; /* ms; negative for the scene's */
  gdouble sample_cost; /* microseconds */
  gboolean live;
  SimStudioSettings studio;
  gboolean steered;
  gdouble steering;
  SimRide ride;
} SimSourceSettings;

void sim_source_settings_install (GObjectClass *object_class);

/* FALSE if there is no such property. */
gboolean sim_source_settings_set (SimSourceSettings *settings, guint id, const GValue *value);
gboolean sim_source_settings_get (const SimSourceSettings *settings, guint id, GValue *value);

const SimScene *sim_source_settings_scene (const SimSourceSettings *settings);
