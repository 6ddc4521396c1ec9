/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Real footage, and the promise that the same pictures give the same track. */
#include "support/replay.h"
#include "support/check.h"
#include "support/scratch.h"

#define MIRE_TARGET "method=centroid box=128,188,64,50"
#define LOG " ! pursuitlog name=log ! fakesink"

static const struct {
  const gchar *sequence, *range, *target;
} tracks[] = {
  { CUBE_SEQUENCE, "index=30 stop-index=90", CUBE_TARGET },
  { MIRE_SEQUENCE, "index=1 stop-index=60", MIRE_TARGET },
  { MIRE_SEQUENCE, "index=1 stop-index=60", "box=100,170,120,90" },
};

#define SOURCE FOOTAGE_SOURCE ("%s", "%s")

static gdouble
distance (const Log *a, const Log *b, guint row)
{
  return hypot (log_number (a, row, "cx") - log_number (b, row, "cx"),
      log_number (a, row, "cy") - log_number (b, row, "cy"));
}

GST_START_TEST (test_centroid_holds_the_dot_bright_or_dark)
{
  g_autoptr (Log) reference = log_load_reference ("mire-2.csv");
  g_autoptr (Log) log = replay (MIRE_SOURCE " ! %s pursuit " MIRE_TARGET LOG,
      __i__ ? "videoconvert ! coloreffects preset=xray ! videoconvert !" : "");

  fail_unless_equals_int (log->n_rows, 501);
  for (guint row = 0; row < log->n_rows; row++)
    assert_within (distance (log, reference, row), 0, 2);
}
GST_END_TEST;

/* Where decodebin alone completes the pause, GstBin now and then never posts the end. */
GST_START_TEST (test_a_lone_servo_prerolls)
{
  g_autoptr (GstElement) pipeline = replay_parse ("videotestsrc ! pursuit ! ptzservo");

  fail_unless_equals_int (
      gst_element_set_state (pipeline, GST_STATE_PAUSED), GST_STATE_CHANGE_ASYNC);
  fail_unless_equals_int (
      gst_element_get_state (pipeline, NULL, NULL, GST_CLOCK_TIME_NONE), GST_STATE_CHANGE_SUCCESS);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}
GST_END_TEST;

/* In a process of its own, since ORC reads its environment once. */
static gchar *
launch (const gchar *orc_code, const gchar *clip, const gchar *target)
{
  g_autofree gchar *line = g_strdup_printf (
      "env ORC_CODE=%s %s -q filesrc location=%s ! decodebin ! pursuit %s ! pursuitlog ! fakesink",
      orc_code, "gst-launch-1.0", clip, target);
  gchar *output;
  gint status;

  fail_unless (g_spawn_command_line_sync (line, &output, NULL, &status, NULL));
  fail_unless_equals_int (status, 0);
  return output;
}

GST_START_TEST (test_replay_is_exact_with_and_without_orc)
{
  const gchar *clip = scratch_path ("clip.mkv");

  replay (SOURCE
      " ! videoconvert ! video/x-raw,format=I420 ! jpegenc ! matroskamux ! filesink location=%s",
      tracks[__i__].sequence, tracks[__i__].range, clip);
  g_autofree gchar *once = launch ("", clip, tracks[__i__].target),
                   *again = launch ("", clip, tracks[__i__].target);
  g_autofree gchar *in_c = launch ("backup", clip, tracks[__i__].target);

  assert_contains (once, "\n59,1.967000,target,tracking,");
  fail_unless_equals_string (again, once);
  fail_unless_equals_string (in_c, once);
}
GST_END_TEST;

GST_START_TEST (test_every_format_gives_the_same_track)
{
  const gchar *const formats[] = { "I420", "NV12", "YUY2", "RGB", "BGRx" };
  g_autoptr (Log) grey = replay (SOURCE " ! videocrop right=3 ! pursuit %s" LOG,
      tracks[__i__].sequence, tracks[__i__].range, tracks[__i__].target);

  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    g_autoptr (Log) log = replay (SOURCE " ! videocrop right=3 ! video/x-raw,format=GRAY8 ! "
                                         "videoconvert ! video/x-raw,format=%s%s ! pursuit %s" LOG,
        tracks[__i__].sequence, tracks[__i__].range, formats[i],
        i < 3 ? ",colorimetry=1:4:0:0" : "", tracks[__i__].target);

    if (i < 3)
      fail_unless (g_str_equal (log->text, grey->text), "%s differs", formats[i]);
    for (guint row = 0; row < grey->n_rows; row++)
      assert_within (distance (log, grey, row), 0, 1);
  }
}
GST_END_TEST;

GST_START_TEST (test_one_pixel_frames_are_never_tracked)
{
  const gchar *const targets[] = { "", "model=box:1,1,1 pose=0,0,5,0,0,0",
    "box=0,0,1,1 method=lines" };
  g_autoptr (Log) log = replay ("videotestsrc num-buffers=20 ! video/x-raw,width=1,height=1 ! "
                                "pursuit %s ! pursuitlog name=log ! pursuitoverlay ! ptzservo",
      targets[__i__]);

  fail_unless (log_state_is (log, 19, __i__ ? "lost" : "idle"));
}
GST_END_TEST;

CHECK_MAIN (replay)
{
  tcase_add_test (tests, test_a_lone_servo_prerolls);
  tcase_add_loop_test (tests, test_centroid_holds_the_dot_bright_or_dark, 0, 2);
  tcase_add_loop_test (tests, test_replay_is_exact_with_and_without_orc, 0, G_N_ELEMENTS (tracks));
  tcase_add_loop_test (tests, test_every_format_gives_the_same_track, 0, G_N_ELEMENTS (tracks));
  tcase_add_loop_test (tests, test_one_pixel_frames_are_never_tracked, 0, 3);
}
