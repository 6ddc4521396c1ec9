/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The age of pictures from each kind of source, on a made-up clock. Times are milliseconds. */
#include "arrivals.h"
#include "support/check.h"
#include "support/replay.h"

#include <glib-unix.h>
#include <unistd.h>

typedef struct {
  PtzArrivals arrivals;
  PtzArrival latest;
} Door;

static void
on_handoff (GstBaseSink *sink, GstBuffer *buffer, G_GNUC_UNUSED GstPad *pad, Door *door)
{
  door->latest = ptz_arrivals_note (&door->arrivals, sink, buffer);
}

#define END (-2)
#define UNSTAMPED (-1)

static const struct {
  gboolean live;
  gint latency;
  struct {
    gint stamp, arrival, age;
  } pictures[14];
} streams[] = {
  /* A camera. */
  { TRUE, 40, { { 500, 700, 200 }, { 540, 760, 220 }, { 900, 800, 0 }, { END, 0, 0 } } },
  /* An application that starts late and counts from zero, and then a queue that fills. */
  { TRUE, 10,
      { { 0, 1500, 10 }, { 40, 1555, 25 }, { 80, 1580, 10 }, { 120, 2920, 1310 }, { END, 0, 0 } } },
  { TRUE, 0, { { UNSTAMPED, 700, 0 }, { UNSTAMPED, 740, 0 }, { END, 0, 0 } } },
  /* A pipe whose writer started first. */
  { FALSE, 0, { { 0, 10, 0 }, { 400, 11, 0 }, { 440, 51, 0 }, { 480, 96, 5 }, { END, 0, 0 } } },
  /* One whose writer starts late, and skips a picture without counting it. */
  { FALSE, 0,
      { { 0, 2000, 0 }, { 40, 2080, 40 }, { 80, 2120, 40 }, { 120, 2160, 40 }, { 160, 2200, 40 },
          { 200, 2240, 40 }, { 240, 2280, 40 }, { 280, 2320, 40 }, { 320, 2360, 0 },
          { END, 0, 0 } } },
};

GST_START_TEST (test_a_picture_is_as_old_as_its_source_allows_us_to_know)
{
  GstHarness *harness = gst_harness_new_with_padnames ("fakesink", "sink", NULL);
  Door door = { 0 };

  g_object_set (harness->element, "signal-handoffs", TRUE, "async", FALSE, NULL);
  g_signal_connect (harness->element, "handoff", G_CALLBACK (on_handoff), &door);
  gst_harness_set_live (harness, streams[__i__].live);
  gst_harness_set_upstream_latency (harness, streams[__i__].latency * GST_MSECOND);
  gst_harness_set_src_caps_str (harness, "video/x-raw");
  for (guint i = 0; streams[__i__].pictures[i].stamp != END; i++) {
    const gint stamp = streams[__i__].pictures[i].stamp;
    GstBuffer *buffer = gst_buffer_new ();

    GST_BUFFER_PTS (buffer) =
        stamp == UNSTAMPED ? GST_CLOCK_TIME_NONE : (GstClockTime) stamp * GST_MSECOND;
    gst_harness_set_time (harness, streams[__i__].pictures[i].arrival * GST_MSECOND);
    fail_unless_equals_int (gst_harness_push (harness, buffer), GST_FLOW_OK);
    assert_near (door.latest.age * 1000, streams[__i__].pictures[i].age, 1e-6);
  }
  gst_harness_teardown (harness);
}
GST_END_TEST;

static PtzPace
get_pace (const gchar *source)
{
  GstElement *pipeline =
      replay_parse ("%s ! fakesink name=end signal-handoffs=true num-buffers=1", source);
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "end");
  Door door = { 0 };

  g_signal_connect (sink, "handoff", G_CALLBACK (on_handoff), &door);
  replay_pipeline (pipeline);
  return door.arrivals.pace;
}

#define RAW " ! rawvideoparse format=gray8 width=8 height=8"

GST_START_TEST (test_recordings_are_told_from_pipes)
{
  static const guint8 pictures[256];
  gint ends[2];

  fail_unless (g_unix_open_pipe (ends, 0, NULL));
  fail_unless (write (ends[1], pictures, sizeof pictures) > 0);
  close (ends[1]);

  g_autofree gchar *piped = g_strdup_printf ("fdsrc fd=%d" RAW, ends[0]);
  g_autofree gchar *numbered = g_strdup_printf (MIRE_SOURCE);
  fail_unless_equals_int (get_pace (piped), PTZ_PACE_PIPED);
  fail_unless_equals_int (
      get_pace ("filesrc location=" VISP_DIR "/mbt/cube.cao" RAW), PTZ_PACE_ON_DEMAND);
  fail_unless_equals_int (get_pace (numbered), PTZ_PACE_ON_DEMAND);
  fail_unless_equals_int (get_pace ("videotestsrc"), PTZ_PACE_ON_DEMAND);
  fail_unless_equals_int (get_pace ("ptztestsrc"), PTZ_PACE_ON_DEMAND);
  fail_unless_equals_int (get_pace ("ptztestsrc is-live=true"), PTZ_PACE_CLOCKED);
  close (ends[0]);
}
GST_END_TEST;

CHECK_MAIN (arrivals)
{
  tcase_add_loop_test (
      tests, test_a_picture_is_as_old_as_its_source_allows_us_to_know, 0, G_N_ELEMENTS (streams));
  tcase_add_test (tests, test_recordings_are_told_from_pipes);
}
