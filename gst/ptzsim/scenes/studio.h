/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Films a scene: everything between where the head points and the finished picture. */
#pragma once

#include "scene.h"

#include "control/profile.h"

typedef struct {
  guint seed;
  gdouble noise;        /* grey levels, as a standard deviation */
  gdouble exposure;     /* seconds */
  gboolean upside_down; /* the head turns against its commands; the picture is upright */
  gboolean still;       /* the scene stays as it is at time 0 */
} SimStudioSettings;

/* What is true of a picture, at the middle of its exposure. */
typedef struct {
  PursuitCamera camera;
  PursuitBearing head; /* on its mount */
  PursuitPose target;  /* to the camera */
} SimTruth;

typedef struct _SimStudio SimStudio;

SimStudio *sim_studio_new (const SimScene *scene, const SimStudioSettings *settings);
void sim_studio_free (SimStudio *studio);

/* The scene's own state, or NULL. */
gpointer sim_studio_get_state (SimStudio *studio);

/* Draws the world at `time`, which must not fall, on a canvas of the scene's size. */
SimTruth sim_studio_shoot (SimStudio *studio, gdouble time, const gdouble position[PURSUIT_N_AXES],
    const gdouble speed[PURSUIT_N_AXES], const SimCanvas *picture);
