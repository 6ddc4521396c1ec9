/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A point's pixel, and how that moves with the point. */
#pragma once

#include "geometry/camera.h"

#define PURSUIT_MIN_DEPTH 1e-6 /* metres: anything nearer counts as behind the camera */

typedef struct {
  PursuitVec2 pixel;
  PursuitVec3 dx, dy; /* the gradients of the column and of the row, in pixels a metre */
} PursuitProjection;

/* The point is in the camera's frame, and in front of it. */
static inline PursuitProjection
pursuit_projection_at (const PursuitCamera *camera, PursuitVec3 point)
{
  const gdouble nearness = 1 / point.z, nudge = 1e-5;
  const PursuitVec2 ideal = { point.x * nearness, point.y * nearness };
  PursuitVec2 seen = ideal, by_x = { nearness, 0 }, by_y = { 0, nearness };

  if (G_UNLIKELY (camera->lens != PURSUIT_LENS_IDEAL)) {
    seen = pursuit_camera_distort (camera, ideal);
    by_x = pursuit_camera_distort (camera, (PursuitVec2){ ideal.x + nudge, ideal.y });
    by_y = pursuit_camera_distort (camera, (PursuitVec2){ ideal.x, ideal.y + nudge });
    by_x = pursuit_vec2_scale (pursuit_vec2_sub (by_x, seen), nearness / nudge);
    by_y = pursuit_vec2_scale (pursuit_vec2_sub (by_y, seen), nearness / nudge);
  }

  const PursuitVec3 dx = { by_x.x, by_y.x, -by_x.x * ideal.x - by_y.x * ideal.y };
  const PursuitVec3 dy = { by_x.y, by_y.y, -by_x.y * ideal.x - by_y.y * ideal.y };
  return (PursuitProjection){
    .pixel = { camera->cx + camera->fx * seen.x, camera->cy + camera->fy * seen.y },
    .dx = pursuit_vec3_scale (dx, camera->fx),
    .dy = pursuit_vec3_scale (dy, camera->fy),
  };
}

/* How far the pixel moves for a small step of the point. */
static inline PursuitVec2
pursuit_projection_move (const PursuitProjection *projection, PursuitVec3 step)
{
  return (PursuitVec2){ pursuit_vec3_dot (projection->dx, step),
    pursuit_vec3_dot (projection->dy, step) };
}

/* The step, within the plane that has `normal`, that moves the pixel by `move`. The plane must not
 * be seen edge-on. */
static inline PursuitVec3
pursuit_projection_lift (const PursuitProjection *projection, PursuitVec3 normal, PursuitVec2 move)
{
  const PursuitVec3 across = pursuit_vec3_cross (projection->dy, normal);
  const PursuitVec3 down = pursuit_vec3_cross (normal, projection->dx);

  return pursuit_vec3_scale (
      pursuit_vec3_add (pursuit_vec3_scale (across, move.x), pursuit_vec3_scale (down, move.y)),
      1 / pursuit_vec3_dot (projection->dx, across));
}
