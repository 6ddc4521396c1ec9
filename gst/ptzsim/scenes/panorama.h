/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A picture of everything far away, by bearing, and what a camera sees of it. */
#pragma once

#include "brush.h"

#include "geometry/camera.h"

/* A full turn across, with pan 0 and the horizon in the middle. Its first and last rows go on to
 * the poles. A texel is about a pixel at a focal length of 800. */
#define SIM_PANORAMA_WIDTH 5120
#define SIM_PANORAMA_HEIGHT 1440
#define SIM_PANORAMA_DEGREE (SIM_PANORAMA_WIDTH / 360.0) /* in texels */

SimCanvas sim_panorama_new (void);
void sim_panorama_clear (SimCanvas *panorama);

/* Fills `view`. `rotation` turns the camera's coordinates into the world's. */
void sim_panorama_view (const SimCanvas *panorama, const PursuitCamera *camera,
    const PursuitMat3 *rotation, const SimCanvas *view);
