/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What people who film ask of ptzservo. */
#include "support/check.h"
#include "support/stage.h"

#define PERIOD ((gdouble) DOTS_PERIOD / GST_SECOND)
#define PAIR "boxes=\"left=38,48,24,24;right=98,48,24,24\""

static Stage *
view (const gchar *servo)
{
  Stage *stage = stage_new (STAGE_VIEW, STAGE_VIEW_TARGET, servo);

  stage_walk (stage, 0, 0, 1);
  return stage;
}

static gdouble
pan (Stage *stage)
{
  return stage_get_position (stage, PURSUIT_AXIS_PAN);
}

/* Two dots, each `gap` pixels from the stage's middle. */
static void
show_pair (Stage *stage, gdouble gap, guint n_frames)
{
  const PursuitVec2 centres[] = { { STAGE_MIDDLE_X - gap, STAGE_MIDDLE_Y },
    { STAGE_MIDDLE_X + gap, STAGE_MIDDLE_Y } };

  stage_show (stage, centres, G_N_ELEMENTS (centres), n_frames);
}

static const GstPursuitTrack *
find (Stage *stage, const gchar *name)
{
  return gst_pursuit_buffer_find_track (stage->dots->output, name);
}

GST_START_TEST (test_target_is_held_at_the_aim)
{
  g_autoptr (Stage) stage = view ("aim=0.25,0.75");
  const GstPursuitTrack *track = stage_walk (stage, 0, 0, 25);

  assert_near (track->cx, 39.5, 1);
  assert_near (track->cy, 89.5, 1);
  fail_unless_equals_string (stage_get_state (stage), "resting");

  g_object_set (stage->servo, "aim", "0.5,0.5", NULL);
  assert_near (stage_walk (stage, 0, 0, 25)->cx, 79.5, 1);
}
GST_END_TEST;

GST_START_TEST (test_dead_zone_ignores_fidgets_but_not_a_walk)
{
  g_autoptr (Stage) stage = view ("dead-zone=0.4");

  stage_walk (stage, 0, 28, 10);
  stage_walk (stage, 28, -28, 20);
  assert_near (stage_get_figure (stage, "commands"), 0, 0);
  assert_near (pan (stage), 0, 0);

  stage_walk (stage, -28, -80, 20);
  assert_near (stage_walk (stage, -80, -80, 30)->cx, 79.5, 2);
}
GST_END_TEST;

GST_START_TEST (test_speed_and_acceleration_are_limited)
{
  g_autoptr (Stage) stage = view ("aim=0.1,0.5 max-speed=3 max-acceleration=6");
  gdouble last = pan (stage), last_speed = 0, fastest = 0, farthest = 0;

  for (guint i = 0; i < 125; i++) {
    stage_walk (stage, 0, 0, 1);

    const gdouble speed = (pan (stage) - last) / PERIOD;
    assert_within ((speed - last_speed) / PERIOD, -6.1, 6.1);
    fastest = fmax (fastest, fabs (speed));
    farthest = fmax (farthest, pan (stage));
    last = pan (stage);
    last_speed = speed;
  }
  assert_within (fastest, 2.9, 3.001);
  assert_near (stage_walk (stage, 0, 0, 1)->cx, 15.5, 1);
  assert_near (farthest, last, 0.05);
}
GST_END_TEST;

GST_START_TEST (test_travel_limit_is_kept_without_wind_up)
{
  g_autoptr (Stage) stage = view ("pan-limits=-1,1");

  for (gint x = 0; x < 50; x += 2) {
    stage_walk (stage, x, x + 2, 1);
    assert_within (pan (stage), -0.1, 1.001);
  }
  stage_walk (stage, 50, 50, 100);
  assert_near (pan (stage), 1, 0.02);
  fail_unless_equals_string (stage_get_state (stage), "resting");
  assert_near (stage_walk (stage, 50, 0, 25)->cx, 79.5, 1);
}
GST_END_TEST;

GST_START_TEST (test_edge_of_the_picture_is_a_limit_too)
{
  g_autoptr (Stage) stage = view ("");

  stage_walk (stage, 0, 210, 50);
  assert_within (stage_walk (stage, 210, 210, 50)->cx, 110, 150);
  fail_unless_equals_string (stage_get_state (stage), "resting");
  assert_near (stage_walk (stage, 210, 100, 40)->cx, 79.5, 1.5);
}
GST_END_TEST;

GST_START_TEST (test_zoom_gives_the_target_its_size)
{
  g_autoptr (Stage) stage = view ("auto-zoom=true size=0.4");

  stage_walk (stage, 0, 40, 40);

  const GstPursuitTrack *track = stage_walk (stage, 40, 40, 80);
  assert_near (track->height, 48, 3);
  assert_near (track->cx, 79.5, 1.5);
  assert_near (stage_get_position (stage, PURSUIT_AXIS_ZOOM), 1, 0.1);
  fail_unless_equals_string (stage_get_state (stage), "resting");
}
GST_END_TEST;

GST_START_TEST (test_head_goes_home_after_a_loss)
{
  g_autoptr (Stage) stage = view ("home-after=2");

  stage_walk (stage, 0, 60, 20);
  stage_walk (stage, 60, 60, 20);
  while (stage_show (stage, NULL, 0, 1)->state != GST_PURSUIT_STATE_LOST)
    ;
  stage_show (stage, NULL, 0, 45);
  assert_within (pan (stage), 2, 10);

  stage_show (stage, NULL, 0, 110);
  assert_near (pan (stage), 0, 0.05);
  assert_near (stage_get_figure (stage, "pan-speed"), 0, 0);
}
GST_END_TEST;

GST_START_TEST (test_poor_health_holds_the_head_still)
{
  const gchar *figure = __i__ ? "max-condition" : "max-sigma";
  g_autofree gchar *setting = g_strdup_printf ("%s=1e-9", figure);
  g_autoptr (Stage) stage = view (setting);

  stage_walk (stage, 0, 30, 15);
  fail_unless_equals_string (stage_get_state (stage), "holding");
  assert_near (pan (stage), 0, 0);

  g_object_set (stage->servo, figure, __i__ ? 100.0 : 0.1, NULL);
  assert_near (stage_walk (stage, 30, 30, 25)->cx, 79.5, 1);
}
GST_END_TEST;

GST_START_TEST (test_named_target_is_the_one_followed)
{
  g_autoptr (Stage) stage = stage_new (STAGE_VIEW, PAIR, "target=right");

  show_pair (stage, 30, 25);
  assert_near (find (stage, "right")->cx, 79.5, 1);

  g_object_set (stage->servo, "target", " left, right ", NULL);
  show_pair (stage, 30, 25);
  assert_near (find (stage, "left")->cx, 49.5, 1.5);
  assert_near (find (stage, "right")->cx, 109.5, 1.5);
}
GST_END_TEST;

GST_START_TEST (test_unknown_name_is_a_warning)
{
  g_autoptr (Stage) stage = view ("target=nobody");
  g_autofree gchar *warning = dots_pop_text (stage->dots, GST_MESSAGE_WARNING);

  assert_contains (warning, "nobody");
  stage_walk (stage, 0, 30, 10);
  assert_near (pan (stage), 0, 0);
}
GST_END_TEST;

GST_START_TEST (test_zoom_widens_to_keep_a_group)
{
  g_autoptr (Stage) stage = stage_new (STAGE_VIEW, PAIR, "auto-zoom=true");

  for (gint gap = 30; gap <= 90; gap++)
    show_pair (stage, gap, 2);
  show_pair (stage, 90, 50);
  assert_within (find (stage, "left")->x, 10, 35);
  assert_within (find (stage, "right")->x + find (stage, "right")->width, 125, 150);
}
GST_END_TEST;

GST_START_TEST (test_targets_too_far_apart_take_turns)
{
  g_autoptr (Stage) stage = stage_new (STAGE_VIEW, PAIR, "");
  const gchar *names[] = { "left", "right" };
  guint turns = 0, watched = G_MAXUINT;

  for (gint gap = 30; gap <= 90; gap += 2)
    show_pair (stage, gap, 1);
  for (guint frame = 0; frame < 250; frame++) {
    show_pair (stage, 90, 1);
    for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
      const GstPursuitTrack *track = find (stage, names[i]);

      if (i != watched && track->state == GST_PURSUIT_STATE_TRACKING &&
          fabs (track->cx - 79.5) < 2) {
        fail_unless ((pan (stage) > 0) == (i == 1), "The targets have changed names");
        watched = i;
        turns++;
      }
    }
  }
  assert_within (turns, 4, 10);
}
GST_END_TEST;

/* It gathers speed faster than the head may, so every move of the head sees it get farther off. */
GST_START_TEST (test_target_that_runs_away_is_no_reversed_axis)
{
  const gchar *servos[] = { "", "max-speed=4", "max-acceleration=8", "video-delay=0" };
  const gchar *camera = STAGE_VIEW " profile=sony-srg-300h video-delay=120";
  g_autoptr (Stage) stage = stage_new (camera, STAGE_VIEW_TARGET, servos[__i__ % 4]);
  const gdouble acceleration = __i__ < 4 ? 0.3 : 1.5;

  stage_walk (stage, 0, 0, 10);
  for (gint i = 0; i < 45; i++)
    stage_walk (stage, acceleration * i * i / 2, acceleration * i * i / 2, 1);
  stage_show (stage, NULL, 0, 30);
  fail_unless (pan (stage) > 0.5);

  g_autofree gchar *error = dots_pop_text (stage->dots, GST_MESSAGE_ERROR);
  fail_if (error, "%s", error);
}
GST_END_TEST;

CHECK_MAIN (ptzservo_framing)
{
  tcase_add_test (tests, test_target_is_held_at_the_aim);
  tcase_add_test (tests, test_dead_zone_ignores_fidgets_but_not_a_walk);
  tcase_add_test (tests, test_speed_and_acceleration_are_limited);
  tcase_add_test (tests, test_travel_limit_is_kept_without_wind_up);
  tcase_add_test (tests, test_edge_of_the_picture_is_a_limit_too);
  tcase_add_test (tests, test_zoom_gives_the_target_its_size);
  tcase_add_test (tests, test_head_goes_home_after_a_loss);
  tcase_add_loop_test (tests, test_poor_health_holds_the_head_still, 0, 2);
  tcase_add_test (tests, test_named_target_is_the_one_followed);
  tcase_add_test (tests, test_unknown_name_is_a_warning);
  tcase_add_test (tests, test_zoom_widens_to_keep_a_group);
  tcase_add_test (tests, test_targets_too_far_apart_take_turns);
  tcase_add_loop_test (tests, test_target_that_runs_away_is_no_reversed_axis, 0, 8);
}
