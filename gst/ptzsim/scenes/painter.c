/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "painter.h"

#define MAX_INSTANTS 12 /* of one exposure; enough for a smear of a dozen pixels to be smooth */

static PursuitPose
see_from (const PursuitPose *eye, const PursuitPose *body)
{
  const PursuitPose world = pursuit_pose_invert (eye);

  return body ? pursuit_pose_compose (&world, body) : world;
}

void
sim_painter_select (SimPainter *painter, const SimMotion *body)
{
  painter->seen.open = see_from (&painter->eye.open, body ? &body->open : NULL);
  painter->seen.close = see_from (&painter->eye.close, body ? &body->close : NULL);
}

static PursuitVec3
to_homogeneous_pixel (const PursuitCamera *camera, const PursuitPose *pose, PursuitVec3 point)
{
  const PursuitVec3 seen = pursuit_pose_apply (pose, point);

  return (PursuitVec3){ camera->fx * seen.x + camera->cx * seen.z,
    camera->fy * seen.y + camera->cy * seen.z, seen.z };
}

static gdouble
measure_smear (PursuitVec3 open, PursuitVec3 close)
{
  if (open.z <= 0 || close.z <= 0)
    return 0;
  return pursuit_vec2_distance ((PursuitVec2){ open.x / open.z, open.y / open.z },
      (PursuitVec2){ close.x / close.z, close.y / close.z });
}

void
sim_painter_add (SimPainter *painter, const PursuitVec3 *corners, guint n_corners, SimColour colour)
{
  g_return_if_fail (n_corners <= SIM_MAX_CORNERS);

  PursuitVec3 open[SIM_MAX_CORNERS], close[SIM_MAX_CORNERS], between[SIM_MAX_CORNERS];
  gdouble smear = 0;

  for (guint i = 0; i < n_corners; i++) {
    open[i] = to_homogeneous_pixel (&painter->camera, &painter->seen.open, corners[i]);
    close[i] = to_homogeneous_pixel (&painter->camera, &painter->seen.close, corners[i]);
    smear = fmax (smear, measure_smear (open[i], close[i]));
  }

  const gint n_instants = fmin (1 + smear, MAX_INSTANTS);
  for (gint instant = 0; instant < n_instants; instant++) {
    const gdouble share = (instant + 0.5) / n_instants;

    for (guint i = 0; i < n_corners; i++)
      between[i] = pursuit_vec3_add (
          pursuit_vec3_scale (open[i], 1 - share), pursuit_vec3_scale (close[i], share));
    sim_brush_add (painter->brush, painter->canvas, between, n_corners, colour, 1.0 / n_instants);
  }
}

void
sim_painter_apply (SimPainter *painter)
{
  sim_brush_apply (painter->brush, painter->canvas);
}

void
sim_painter_ellipse (SimPainter *painter, PursuitVec3 centre, PursuitVec2 radii, SimColour colour)
{
  PursuitVec3 corners[SIM_MAX_CORNERS];

  for (gint i = 0; i < SIM_MAX_CORNERS; i++) {
    const gdouble angle = 2 * G_PI * i / SIM_MAX_CORNERS;

    corners[i] = (PursuitVec3){ centre.x + radii.x * cos (angle), centre.y + radii.y * sin (angle),
      centre.z };
  }
  sim_painter_add (painter, corners, SIM_MAX_CORNERS, colour);
  sim_painter_apply (painter);
}

void
sim_painter_bar (
    SimPainter *painter, PursuitVec3 from, PursuitVec3 to, gdouble width, SimColour colour)
{
  const PursuitVec3 across = pursuit_vec3_scale (
      pursuit_vec3_unit ((PursuitVec3){ to.y - from.y, from.x - to.x, 0 }), width / 2);
  const PursuitVec3 corners[] = { pursuit_vec3_add (from, across), pursuit_vec3_add (to, across),
    pursuit_vec3_sub (to, across), pursuit_vec3_sub (from, across) };

  sim_painter_add (painter, corners, G_N_ELEMENTS (corners), colour);
  sim_painter_apply (painter);
}

void
sim_painter_box (SimPainter *painter, PursuitVec3 size, const SimColour colours[3])
{
  static const PursuitVec2 square[] = { { -1, -1 }, { 1, -1 }, { 1, 1 }, { -1, 1 } };
  const PursuitVec3 halves[] = { { size.x / 2, 0, 0 }, { 0, size.y / 2, 0 }, { 0, 0, size.z / 2 } };
  const PursuitVec3 eye = pursuit_pose_invert (&painter->seen.open).translation;

  for (gint axis = 0; axis < 3; axis++) {
    const PursuitVec3 middle =
        pursuit_vec3_scale (halves[axis], copysign (1, pursuit_vec3_dot (halves[axis], eye)));
    PursuitVec3 corners[G_N_ELEMENTS (square)];

    if (pursuit_vec3_dot (middle, pursuit_vec3_sub (eye, middle)) <= 0)
      continue;
    for (gsize i = 0; i < G_N_ELEMENTS (square); i++)
      corners[i] = pursuit_vec3_add (middle,
          pursuit_vec3_add (pursuit_vec3_scale (halves[(axis + 1) % 3], square[i].x),
              pursuit_vec3_scale (halves[(axis + 2) % 3], square[i].y)));
    sim_painter_add (painter, corners, G_N_ELEMENTS (corners), colours[axis]);
  }
  sim_painter_apply (painter);
}
