/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The chase vehicle that carries the camera in the convoy scene. `state` is that scene's. */
#pragma once

#include "scene.h"

#define SIM_CONVOY_MAX_CURVATURE 0.05 /* per metre */

typedef struct {
  gdouble x, z;       /* metres right of and ahead of where it started */
  gdouble heading;    /* degrees, positive right */
  gdouble speed;      /* metres a second */
  gdouble path_error; /* metres right of the lead vehicle's path */
} SimOdometry;

/* Takes the wheel from `time` on, for good. `curvature` is per metre, positive right. */
void sim_convoy_steer (gpointer state, gdouble time, gdouble curvature);

/* As of the scene's last advance. */
SimOdometry sim_convoy_odometry (gconstpointer state);
