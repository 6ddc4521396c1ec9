/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The scenes whose target is a white dot on a dark plate: saccade, turntable and disc. */
#include "scene.h"

#define RANGE 2.0                        /* metres */
#define PIXEL (RANGE / SIM_FOCAL_LENGTH) /* in metres, at that range */
#define DOT_RADIUS (12 * PIXEL)
#define PLATE_MARGIN (44 * PIXEL) /* from the dot's centre to the plate's rim */
#define DOT_SIZE \
  { \
    2 * DOT_RADIUS, 2 * DOT_RADIUS, 0 \
  }

#define SACCADE_PLACE ((PursuitVec3){ 160 * PIXEL, -120 * PIXEL, RANGE })
#define TURNTABLE_RADIUS (80 * PIXEL)
#define TURNTABLE_SPEED (20 * SIM_RPM)
#define DISC_RADIUS (120 * PIXEL)
#define DISC_SPEED (33 * SIM_RPM)
#define DISC_BUDGET 4096

static const SimColour white = { 240, 240, 232 }, plate = { 38, 40, 46 }, steel = { 92, 96, 104 };

static void
paint_circle (SimPainter *painter, PursuitVec3 centre, gdouble radius, SimColour colour)
{
  sim_painter_ellipse (painter, centre, (PursuitVec2){ radius, radius }, colour);
}

/* A circle parallel to the picture, since only then is the centre of its image the true centre. */
static void
paint_facing (SimPainter *painter, gdouble radius, SimColour colour)
{
  const PursuitMat3 to_body = pursuit_mat3_transpose (&painter->seen.open.rotation);
  PursuitVec3 corners[SIM_MAX_CORNERS];

  for (gint i = 0; i < SIM_MAX_CORNERS; i++) {
    const gdouble angle = 2 * G_PI * i / SIM_MAX_CORNERS;

    corners[i] = pursuit_mat3_apply (
        &to_body, (PursuitVec3){ radius * cos (angle), radius * sin (angle), 0 });
  }
  sim_painter_add (painter, corners, SIM_MAX_CORNERS, colour);
  sim_painter_apply (painter);
}

/* A plate on a post, and the dot `orbit` metres from its middle. */
static void
paint_dot (SimPainter *painter, const SimMotion *target, PursuitVec3 middle, gdouble orbit)
{
  sim_painter_select (painter, NULL);
  sim_painter_bar (painter, middle, (PursuitVec3){ middle.x, RANGE, RANGE }, 14 * PIXEL, steel);
  paint_circle (painter, middle, orbit + PLATE_MARGIN, plate);
  paint_circle (painter, middle, 6 * PIXEL, steel);
  sim_painter_select (painter, target);
  paint_facing (painter, DOT_RADIUS, white);
}

/* Clockwise, from the right. */
static PursuitPose
on_circle (gdouble radius, gdouble angle)
{
  return (
      PursuitPose){ PURSUIT_MAT3_IDENTITY, { radius * cos (angle), radius * sin (angle), RANGE } };
}

static PursuitPose
saccade_target (G_GNUC_UNUSED gconstpointer state, G_GNUC_UNUSED gdouble time)
{
  return (PursuitPose){ PURSUIT_MAT3_IDENTITY, SACCADE_PLACE };
}

static void
saccade_paint (G_GNUC_UNUSED gconstpointer state, SimPainter *painter, const SimMotion *target)
{
  paint_dot (painter, target, SACCADE_PLACE, 0);
}

static PursuitPose
turntable_target (G_GNUC_UNUSED gconstpointer state, gdouble time)
{
  return on_circle (TURNTABLE_RADIUS, TURNTABLE_SPEED * time);
}

static void
turntable_paint (G_GNUC_UNUSED gconstpointer state, SimPainter *painter, const SimMotion *target)
{
  paint_dot (painter, target, (PursuitVec3){ 0, 0, RANGE }, TURNTABLE_RADIUS);
}

static PursuitPose
disc_target (G_GNUC_UNUSED gconstpointer state, gdouble time)
{
  return on_circle (DISC_RADIUS, DISC_SPEED * time);
}

static void
disc_paint (G_GNUC_UNUSED gconstpointer state, SimPainter *painter, const SimMotion *target)
{
  paint_dot (painter, target, (PursuitVec3){ 0, 0, RANGE }, DISC_RADIUS);
}

const SimScene sim_scene_saccade = {
  .width = 730,
  .height = 512,
  .rate = 50,
  .video_delay = 0.04,
  .profile = "ideal",
  .skyline = 20,
  .method = "centroid",
  .size = DOT_SIZE,
  .target = saccade_target,
  .paint = saccade_paint,
};

const SimScene sim_scene_turntable = {
  .width = 730,
  .height = 512,
  .rate = 50,
  .video_delay = 0.04,
  .profile = "ideal",
  .skyline = 20,
  .method = "centroid",
  .size = DOT_SIZE,
  .target = turntable_target,
  .paint = turntable_paint,
};

const SimScene sim_scene_disc = {
  .width = 640,
  .height = 480,
  .rate = 50,
  .profile = "ideal",
  .skyline = 20,
  .method = "centroid",
  .size = DOT_SIZE,
  .budget = DISC_BUDGET,
  .target = disc_target,
  .paint = disc_paint,
};
