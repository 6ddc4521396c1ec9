/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A box that is swung to and fro behind a row of posts, rocking as it goes. */
#include "scene.h"

#define RANGE 1.5     /* metres */
#define FREQUENCY 2.4 /* radians a second; the swing is one radian either way */
#define SIZE \
  { \
    0.24, 0.18, 0.16 \
  }
#define POST_RANGE 1.0   /* metres */
#define POST_WIDTH 0.045 /* metres: it hides about a quarter of the box */

static PursuitPose
sweep_target (G_GNUC_UNUSED gconstpointer state, gdouble time)
{
  const gdouble pan = 1 - cos (FREQUENCY * MAX (time, 0));
  const PursuitPose arm = sim_pose_at_bearing ((PursuitBearing){ pan / PURSUIT_DEGREE, 0 }, RANGE);
  const PursuitVec3 attitude = { 0.5 + 0.08 * sin (0.9 * time), 0.6 + 0.12 * sin (1.3 * time),
    0.15 };
  const PursuitPose rocking = { .rotation = pursuit_rotation_from_vector (attitude) };

  return pursuit_pose_compose (&arm, &rocking);
}

static void
sweep_paint (G_GNUC_UNUSED gconstpointer state, SimPainter *painter, const SimMotion *target)
{
  static const SimColour faces[] = { { 30, 62, 132 }, { 250, 240, 200 }, { 236, 128, 36 } };
  static const gdouble post_pans[] = { 24, 66, 110 };

  sim_painter_select (painter, target);
  sim_painter_box (painter, (PursuitVec3) SIZE, faces);
  for (gsize i = 0; i < G_N_ELEMENTS (post_pans); i++) {
    const PursuitPose post = sim_pose_at_bearing ((PursuitBearing){ post_pans[i], 0 }, POST_RANGE);

    sim_painter_select (painter, &(SimMotion){ post, post });
    sim_painter_bar (painter, (PursuitVec3){ 0, -1, 0 }, (PursuitVec3){ 0, 1, 0 }, POST_WIDTH,
        (SimColour){ 60, 70, 66 });
  }
}

const SimScene sim_scene_sweep = {
  .width = 640,
  .height = 480,
  .rate = 30,
  .video_delay = 0.1,
  .profile = "ideal",
  .skyline = 20,
  .method = "lines",
  .size = SIZE,
  .target = sweep_target,
  .paint = sweep_paint,
};
