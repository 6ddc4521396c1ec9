/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Starting a model without a known pose, and changing it while playing. */
#include "support/check.h"
#include "support/dots.h"
#include "support/pointer.h"
#include "support/replay.h"
#include "support/scratch.h"

#define MODEL \
  "pursuit name=tracker model=" VISP_DIR "/mbt/cube.cao camera=" VISP_DIR "/mbt/cube.xml "
#define INIT "init=" VISP_DIR "/mbt/cube.init "

/* Where cube.init's four corners are in the first frame, to the nearest pixel or two. */
static const PursuitVec2 clicks[] = { { 362, 350 }, { 368, 292 }, { 314, 232 }, { 388, 200 } };

static Dots *
cube_new (const gchar *line)
{
  Dots *dots = dots_new (line);

  dots_set_format (dots, GST_VIDEO_FORMAT_GRAY8, 640, 480);
  return dots;
}

static const GstPursuitTrack *
push_cube (Dots *dots, gint count)
{
  const GstPursuitTrack *track = NULL;
  g_autofree guint8 *pixels = g_malloc (dots->info.size);

  footage_read (CUBE_SEQUENCE, 0, pixels, dots->info.size);
  for (gint i = 0; i < count; i++)
    track = dots_push_buffer (dots, gst_buffer_new_memdup (pixels, dots->info.size));
  return track;
}

static void
assert_on_cube (const GstPursuitTrack *track)
{
  g_autoptr (Log) reference = log_load_reference ("cube.csv");
  const gchar *const columns[] = { "tx", "ty", "tz", "rx", "ry", "rz" };

  fail_unless_equals_int (track->state, GST_PURSUIT_STATE_TRACKING);
  for (gint i = 0; i < 6; i++)
    assert_near (track->pose[i], log_number (reference, 0, columns[i]), i < 3 ? 0.015 : 0.06);
}

GST_START_TEST (test_points_property_gives_the_pose)
{
  g_autoptr (Dots) dots = cube_new (MODEL INIT "points=362,350;368,292;314,232;388,200");

  assert_on_cube (push_cube (dots, 3));
}
GST_END_TEST;

GST_START_TEST (test_clicks_give_the_pose_and_bad_ones_are_asked_again)
{
  g_autoptr (Dots) dots = cube_new (MODEL INIT);

  fail_unless_equals_int (push_cube (dots, 1)->state, GST_PURSUIT_STATE_IDLE);
  g_autofree gchar *prompt = dots_pop_text (dots, GST_MESSAGE_INFO);
  assert_contains (prompt, "Click point 1 of 4");

  for (guint i = 0; i < G_N_ELEMENTS (clicks); i++)
    pointer_drag (dots->harness, 100, 100, 100, 100, 0);
  fail_unless_equals_int (push_cube (dots, 1)->state, GST_PURSUIT_STATE_IDLE);
  g_autofree gchar *warning = dots_pop_text (dots, GST_MESSAGE_WARNING);
  fail_unless (warning != NULL);

  for (guint i = 0; i < G_N_ELEMENTS (clicks); i++)
    pointer_drag (dots->harness, clicks[i].x, clicks[i].y, clicks[i].x, clicks[i].y, 0);
  assert_on_cube (push_cube (dots, 3));
}
GST_END_TEST;

GST_START_TEST (test_planar_ambiguity_is_reported)
{
  const gchar *init = scratch_write ("square.init", "4\n0 0 0\n0.1 0 0\n0.1 0.1 0\n0 0.1 0\n", -1);
  g_autofree gchar *line = g_strdup_printf (
      "pursuit model=rectangle:0.2,0.2 init=%s points=200,100,220,100,220,115,200,115", init);
  g_autoptr (Dots) dots = dots_new (line);

  dots_push (dots, 0, 0);
  g_autofree gchar *warning = dots_pop_text (dots, GST_MESSAGE_WARNING);
  assert_contains (warning, "ambiguous");
}
GST_END_TEST;

GST_START_TEST (test_new_pose_and_model_apply_on_the_next_frame)
{
  g_autoptr (Dots) dots = cube_new (MODEL "pose=-0.2,-0.1,0.6,0,0,0");

  fail_if (push_cube (dots, 2)->state == GST_PURSUIT_STATE_TRACKING);
  g_object_set (dots->tracker, "pose", VISP_DIR "/mbt/cube.0.pos", NULL);
  const GstPursuitTrack before = *push_cube (dots, 1);
  assert_on_cube (&before);

  g_object_set (dots->tracker, "model", VISP_DIR "/mbt/cube_and_cylinder.cao", NULL);
  const GstPursuitTrack *after = push_cube (dots, 1);
  assert_on_cube (after);
  fail_unless (after->height > 2 * before.height);
}
GST_END_TEST;

static const GstPursuitTrack *
push_plate (Dots *dots)
{
  guint8 *pixels = memset (g_malloc (dots->info.size), 40, dots->info.size);

  for (gsize y = 60; y < 120; y++)
    memset (pixels + y * 320 + 60, 200, 80);
  return dots_push_buffer (dots, gst_buffer_new_wrapped (pixels, dots->info.size));
}

GST_START_TEST (test_overlay_is_scaled_turned_and_dragged_onto_the_object)
{
  /* It first appears upright, 72 by 96 pixels, and the plate lies on its side, 80 by 60. */
  g_autoptr (Dots) dots = dots_new ("pursuit model=rectangle:0.3,0.4 camera=400,400,159.5,119.5");

  fail_unless_equals_int (push_plate (dots)->state, GST_PURSUIT_STATE_IDLE);
  g_autofree gchar *warning = dots_pop_text (dots, GST_MESSAGE_WARNING);
  assert_contains (warning, "drag the overlay");

  pointer_scroll (dots->harness, -3, 0);
  pointer_scroll (dots->harness, 18, GST_NAVIGATION_MODIFIER_SHIFT_MASK);
  fail_unless_equals_int (push_plate (dots)->state, GST_PURSUIT_STATE_IDLE);
  pointer_drag (dots->harness, 160, 120, 102, 88, 0);
  push_plate (dots);

  const GstPursuitTrack *track = push_plate (dots);
  assert_tracking (track, 99.5, 89.5);
  assert_near (track->pose[2], 2, 0.04);
}
GST_END_TEST;

CHECK_MAIN (placing)
{
  tcase_add_test (tests, test_points_property_gives_the_pose);
  tcase_add_test (tests, test_clicks_give_the_pose_and_bad_ones_are_asked_again);
  tcase_add_test (tests, test_planar_ambiguity_is_reported);
  tcase_add_test (tests, test_new_pose_and_model_apply_on_the_next_frame);
  tcase_add_test (tests, test_overlay_is_scaled_turned_and_dragged_onto_the_object);
}
