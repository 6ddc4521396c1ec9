/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The loop on real footage, and when it has been told something wrong. */
#include "support/check.h"
#include "support/scene.h"

#define WALKER_FRAMES 300

GST_START_TEST (test_real_dot_is_kept_in_the_middle)
{
  g_autoptr (Log) log =
      replay (MIRE_SOURCE " ! ptzview view=64,140,192,144 ! pursuit "
                          "method=centroid box=64,48,64,50 ! pursuitlog name=log ! ptzservo");

  fail_unless_equals_int (log->n_rows, 501);
  assert_within (scene_measure (log, "", 192, 144, 0).rms, 0, 5);
}
GST_END_TEST;

/* A head that swung about the walker would be a hundred pixels out. */
GST_START_TEST (test_wrong_delay_does_not_oscillate)
{
  g_autoptr (Log) log = scene_pursue (
      "walker", __i__, WALKER_FRAMES, __i__ % 2 ? "video-delay=140" : "video-delay=260");
  const AimErrors errors = scene_measure (log, "true_", 640, 480, SCENE_SETTLED);

  assert_within (errors.rms, 0, 13);
  assert_within (errors.worst, 0, 45);
}
GST_END_TEST;

/* The lens is really 44 degrees across, and the delay 200 ms. */
GST_START_TEST (test_wrong_lens_and_unknown_delay_are_learnt)
{
  g_autoptr (Log) log =
      replay ("ptztestsrc num-buffers=%d ! pursuit fov=70 ! pursuitlog name=log ! "
              "ptzservo video-delay=0",
          WALKER_FRAMES);

  assert_within (scene_measure (log, "true_", 640, 480, 2 * SCENE_SETTLED).rms, 0, 13);
}
GST_END_TEST;

GST_START_TEST (test_still_target_leaves_the_motors_silent)
{
  g_autoptr (Log) log = scene_pursue (__i__ % 2 ? "walker still=true" : "saccade", __i__, 150, "");

  for (guint row = 60; row < log->n_rows; row++) {
    assert_near (log_number (log, row, "true_cx"), log_number (log, 59, "true_cx"), 0.001);
    assert_near (log_number (log, row, "true_cy"), log_number (log, 59, "true_cy"), 0.001);
  }
}
GST_END_TEST;

GST_START_TEST (test_run_is_the_same_behind_a_tee_and_a_queue)
{
  const gchar *tails[] = {
    "tee name=t ! ptzservo t. ! queue ! fakesink",
    "tee name=t ! queue ! ptzservo t. ! queue ! fakesink",
    "tee name=t ! queue ! fakesink t. ! queue max-size-buffers=1 leaky=downstream ! ptzservo",
  };
  g_autoptr (Log) plain = scene_pursue ("walker", 0, 75, "");
  g_autoptr (Log) log =
      replay ("ptztestsrc num-buffers=75 ! pursuit ! pursuitlog name=log ! %s", tails[__i__]);

  fail_unless_equals_string (log->text, plain->text);
}
GST_END_TEST;

GST_START_TEST (test_reversed_head_is_stopped_and_named)
{
  g_autofree gchar *error =
      replay_to_error ("ptztestsrc upside-down=true num-buffers=150 ! pursuit ! ptzservo");

  assert_contains (error, "upside down");
  assert_contains (error, "=true");
}
GST_END_TEST;

GST_START_TEST (test_needless_inversion_is_named)
{
  const gchar *scenes[] = { "walker", "saccade", "turntable", "sweep" };
  g_autofree gchar *error = replay_to_error (
      "ptztestsrc scene=%s num-buffers=150 ! pursuit ! ptzservo invert-pan=true", scenes[__i__]);

  assert_contains (error, "invert-pan=false");
}
GST_END_TEST;

static void
keep_warning (GstBus *bus G_GNUC_UNUSED, GstMessage *message, GError **warning)
{
  fail_if (*warning, "A second warning");
  gst_message_parse_warning (message, warning, NULL);
}

/* A virtual head is trusted at full speed, so this one is gone before it can be judged. */
GST_START_TEST (test_fast_reversed_head_stops_with_a_warning)
{
  GstElement *pipeline = replay_parse ("ptztestsrc scene=saccade upside-down=true num-buffers=60 ! "
                                       "pursuit ! ptzservo name=servo");
  g_autoptr (GstElement) servo = gst_bin_get_by_name (GST_BIN (pipeline), "servo");
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (GstStructure) stats = NULL;
  g_autoptr (GError) warning = NULL;

  g_signal_connect (bus, "sync-message::warning", G_CALLBACK (keep_warning), &warning);
  replay_pipeline (pipeline);

  assert_contains (warning ? warning->message : NULL, "upside down");
  g_object_get (servo, "stats", &stats, NULL);
  assert_near (g_value_get_double (gst_structure_get_value (stats, "pan-speed")), 0, 0);
}
GST_END_TEST;

GST_START_TEST (test_inversions_right_a_head_that_hangs)
{
  g_autoptr (Log) log = scene_pursue (
      "walker upside-down=true", 0, WALKER_FRAMES, "invert-pan=true invert-tilt=true");

  assert_within (scene_measure (log, "true_", 640, 480, SCENE_SETTLED).rms, 0, 11);
}
GST_END_TEST;

CHECK_MAIN (closedloop)
{
  tcase_add_test (tests, test_real_dot_is_kept_in_the_middle);
  tcase_add_loop_test (tests, test_wrong_delay_does_not_oscillate, 0, 4);
  tcase_add_test (tests, test_wrong_lens_and_unknown_delay_are_learnt);
  tcase_add_loop_test (tests, test_still_target_leaves_the_motors_silent, 0, 4);
  tcase_add_loop_test (tests, test_run_is_the_same_behind_a_tee_and_a_queue, 0, 3);
  tcase_add_test (tests, test_reversed_head_is_stopped_and_named);
  tcase_add_loop_test (tests, test_needless_inversion_is_named, 0, 4);
  tcase_add_test (tests, test_fast_reversed_head_stops_with_a_warning);
  tcase_add_test (tests, test_inversions_right_a_head_that_hangs);
}
