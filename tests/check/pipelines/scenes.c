/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The figures promised for each scene, on default properties. Loop tests run over seeds. */
#include "support/check.h"
#include "support/scene.h"

#define DISC_PATH "path=circle:319.5,239.5,120"

GST_START_TEST (test_saccade_settles_without_overshoot)
{
  g_autoptr (Log) log = scene_pursue ("saccade", __i__, 40, "");
  const gdouble x = log_number (log, 0, "true_cx") - 364.5,
                y = log_number (log, 0, "true_cy") - 255.5;

  assert_near (hypot (x, y), 200, 0.5);
  assert_within (scene_measure (log, "true_", 730, 512, 0.4).worst, 0, 2);
  for (guint row = 0; row < log->n_rows; row++) {
    const gdouble left = x * (log_number (log, row, "true_cx") - 364.5) +
        y * (log_number (log, row, "true_cy") - 255.5);

    assert_within (left / (x * x + y * y), -0.05, 1.001);
  }
}
GST_END_TEST;

GST_START_TEST (test_turntable_is_held_and_foreseen)
{
  g_autoptr (Log) log = scene_pursue ("turntable", __i__, 250, "");
  gdouble sum = 0;

  assert_within (scene_measure (log, "true_", 730, 512, SCENE_SETTLED).worst, 0, 3);
  for (guint row = 100; row < log->n_rows; row++)
    sum += pow (log_number (log, row - 1, "next_cx") - log_number (log, row, "true_cx"), 2) +
        pow (log_number (log, row - 1, "next_cy") - log_number (log, row, "true_cy"), 2);
  assert_within (sqrt (sum / (log->n_rows - 100)), 0, 1);
}
GST_END_TEST;

GST_START_TEST (test_sweep_is_never_lost)
{
  g_autoptr (Log) log = scene_pursue ("sweep", __i__, 180, "");

  assert_within (scene_measure (log, "true_", 640, 480, SCENE_SETTLED).worst, 0, 50);
}
GST_END_TEST;

GST_START_TEST (test_walker_is_followed_on_coarse_steps)
{
  g_autoptr (Log) log = scene_pursue ("walker", __i__, 360, "");

  assert_within (scene_measure (log, "true_", 640, 480, SCENE_SETTLED).rms, 0, 10);
}
GST_END_TEST;

static Log *
spin (gint seed, gint frames, const gchar *tracker)
{
  return replay (
      "ptztestsrc scene=disc seed=%d num-buffers=%d ! pursuit %s ! pursuitlog name=log ! %s", seed,
      frames, tracker, seed % 2 ? "ptzservo" : "fakesink");
}

/* Over the second half of the frames. */
static gdouble
mean_window (const Log *log)
{
  const guint count = log->n_rows / 2;
  gdouble sum = 0;

  for (guint row = log->n_rows - count; row < log->n_rows; row++)
    sum += log_number (log, row, "roi_width") * log_number (log, row, "roi_height");
  return sum / count;
}

static gdouble
last_delay (const Log *log)
{
  return log_number (log, log->n_rows - 1, "time") - log_number (log, log->n_rows - 2, "time");
}

static void
assert_always_tracking (const Log *log)
{
  for (guint row = 0; row < log->n_rows; row++)
    fail_unless (log_state_is (log, row, "tracking"), "Not tracking in frame %u", row);
}

GST_START_TEST (test_disc_diverges_at_fixed_resolution)
{
  g_autoptr (Log) log = spin (__i__, 20, "budget=0");

  assert_within (mean_window (log), 640 * 480 / 2.0, INFINITY);
  assert_within (last_delay (log), 1, INFINITY);
}
GST_END_TEST;

GST_START_TEST (test_disc_converges_under_control_and_a_path_halves_the_window)
{
  g_autoptr (Log) loose = spin (__i__, 150, "");
  g_autoptr (Log) bound = spin (__i__, 150, DISC_PATH);

  assert_always_tracking (loose);
  assert_within (log_number (loose, 1, "subsample"), 2, 4);
  assert_within (mean_window (loose), 0, 3000);
  assert_within (last_delay (loose), 0, 0.03);

  assert_always_tracking (bound);
  assert_within (mean_window (bound) / mean_window (loose), 0, 0.5);
}
GST_END_TEST;

CHECK_MAIN (scenes)
{
  tcase_add_loop_test (tests, test_saccade_settles_without_overshoot, 0, 3);
  tcase_add_loop_test (tests, test_turntable_is_held_and_foreseen, 0, 2);
  tcase_add_loop_test (tests, test_sweep_is_never_lost, 0, 3);
  tcase_add_loop_test (tests, test_walker_is_followed_on_coarse_steps, 0, 3);
  tcase_add_loop_test (tests, test_disc_diverges_at_fixed_resolution, 0, 2);
  tcase_add_loop_test (tests, test_disc_converges_under_control_and_a_path_halves_the_window, 0, 2);
}
