/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/numbers.h"
#include "geometry/vector.h"
#include "gst/shell/suggestion.h"
#include "support/check.h"
#include "support/replay.h"

#include <gst/pursuit/pursuit.h>
#include <gst/video/video.h>

#define FOCAL 800.0 /* pixels */
#define MAX_PICTURES 32

typedef struct {
  gdouble speeds[3]; /* that the head is told, at time 0 */
  GstVideoInfo info;
  GstStructure *suggestion;
  guint n_pictures;
  GstBuffer *pictures[MAX_PICTURES];
} Reel;

static void
reel_clear (Reel *reel)
{
  gst_clear_structure (&reel->suggestion);
  while (reel->n_pictures > 0)
    gst_buffer_unref (reel->pictures[--reel->n_pictures]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Reel, reel_clear)

static GstPadProbeReturn
keep (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  Reel *reel = user_data;
  GstCaps *caps;

  if (GST_IS_BUFFER (info->data)) {
    reel->pictures[reel->n_pictures++] = gst_buffer_copy_deep (info->data);
  } else if (gst_pursuit_event_get_suggestion (info->data)) {
    reel->suggestion = gst_structure_copy (gst_pursuit_event_get_suggestion (info->data));
    gst_pad_push_event (
        pad, gst_pursuit_event_new_drive (0, reel->speeds[0], reel->speeds[1], reel->speeds[2]));
  } else if (GST_EVENT_TYPE (info->data) == GST_EVENT_CAPS) {
    gst_event_parse_caps (info->data, &caps);
    gst_video_info_from_caps (&reel->info, caps);
  }
  return GST_PAD_PROBE_OK;
}

static Reel
shoot (const gchar *properties, guint count, gdouble pan, gdouble tilt, gdouble zoom)
{
  GstElement *pipeline =
      replay_parse ("ptztestsrc num-buffers=%u %s ! fakesink name=end", count, properties);
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "end");
  Reel reel = { .speeds = { pan, tilt, zoom } };

  gst_pad_add_probe (sink->sinkpads->data, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, keep, &reel, NULL);
  replay_pipeline (pipeline);
  fail_unless_equals_int (reel.n_pictures, count);
  return reel;
}

static gboolean
look_alike (GstBuffer *a, GstBuffer *b)
{
  GstMapInfo map;

  fail_unless (gst_buffer_map (a, &map, GST_MAP_READ));
  const gboolean same = gst_buffer_memcmp (b, 0, map.data, map.size) == 0;
  gst_buffer_unmap (a, &map);
  return same;
}

static PursuitVec2
get_truth (GstBuffer *picture)
{
  const GstPursuitTruthMeta *truth = gst_pursuit_buffer_get_truth_meta (picture);

  return (PursuitVec2){ truth->cx, truth->cy };
}

static gdouble
get_luma (const Reel *reel, guint index, gint x, gint y)
{
  guint8 luma;

  gst_buffer_extract (reel->pictures[index], y * reel->info.stride[0] + x, &luma, 1);
  return luma;
}

static const struct {
  const gchar *properties, *method, *target;
  gint width, height, rate;
  gdouble video_delay;
} scenes[] = {
  { "scene=saccade", "centroid", "box", 730, 512, 50, 40 },
  { "scene=turntable", "centroid", "box", 730, 512, 50, 40 },
  { "scene=sweep", "lines", "pose", 640, 480, 30, 100 },
  { "scene=walker", "template", "box", 640, 480, 30, 200 },
  { "scene=disc", "centroid", "box", 640, 480, 0, 0 },
  { "scene=convoy video-delay=75", "lines", "pose", 640, 480, 30, 75 },
};

GST_START_TEST (test_a_scene_is_the_same_each_time_and_suggests_its_target)
{
  g_auto (Reel) reel = shoot (scenes[__i__].properties, 4, 10, 5, 0);
  g_auto (Reel) again = shoot (scenes[__i__].properties, 4, 10, 5, 0);
  const gchar *target = gst_structure_get_string (reel.suggestion, scenes[__i__].target);
  gdouble video_delay, camera[4], at[6];

  for (guint i = 0; i < reel.n_pictures; i++)
    fail_unless (look_alike (reel.pictures[i], again.pictures[i]));
  fail_unless_equals_int (reel.info.width, scenes[__i__].width);
  fail_unless_equals_int (reel.info.height, scenes[__i__].height);
  fail_unless_equals_int (reel.info.fps_n, scenes[__i__].rate);
  fail_unless_equals_string (
      gst_structure_get_string (reel.suggestion, "method"), scenes[__i__].method);
  fail_unless (gst_structure_get_double (reel.suggestion, "video-delay", &video_delay));
  assert_near (video_delay, scenes[__i__].video_delay, 1e-9);
  fail_unless (pursuit_numbers_parse (
      gst_structure_get_string (reel.suggestion, "camera"), "", camera, 4, NULL));
  assert_near (camera[0], FOCAL, 0);

  const gsize count = pursuit_numbers_count (target);
  fail_unless (pursuit_numbers_parse (target, "", at, count, NULL));

  const PursuitVec2 centre = count == 4
      ? (PursuitVec2){ at[0] + (at[2] - 1) / 2, at[1] + (at[3] - 1) / 2 }
      : (PursuitVec2){ camera[2] + FOCAL * at[0] / at[2], camera[3] + FOCAL * at[1] / at[2] };
  assert_near (pursuit_vec2_distance (centre, get_truth (reel.pictures[0])), 0, 1e-3);
}
GST_END_TEST;

GST_START_TEST (test_pictures_are_grey_only_if_they_must_be)
{
  g_auto (Reel) either = shoot ("! video/x-raw,format=GRAY8;video/x-raw,format=I420", 1, 0, 0, 0);
  g_auto (Reel) grey = shoot ("! video/x-raw,format=GRAY8", 1, 0, 0, 0);

  fail_unless_equals_string (GST_VIDEO_INFO_NAME (&either.info), "I420");
  fail_unless_equals_string (GST_VIDEO_INFO_NAME (&grey.info), "GRAY8");
}
GST_END_TEST;

GST_START_TEST (test_the_seed_chooses_the_clutter)
{
  g_auto (Reel) one = shoot ("noise=0 seed=1", 1, 0, 0, 0);
  g_auto (Reel) other = shoot ("noise=0 seed=2", 1, 0, 0, 0);

  fail_if (look_alike (one.pictures[0], other.pictures[0]));
}
GST_END_TEST;

GST_START_TEST (test_noise_is_as_strong_as_asked_and_all_that_changes_a_still_scene)
{
  g_auto (Reel) clean = shoot ("scene=turntable still=true noise=0", 2, 0, 0, 0);
  g_auto (Reel) noisy = shoot ("scene=turntable still=true noise=5", 2, 0, 0, 0);
  const gint side = 100;
  gdouble sum = 0;

  fail_unless (look_alike (clean.pictures[0], clean.pictures[1]));
  for (gint i = 0; i < side * side; i++)
    sum += pursuit_square (get_luma (&noisy, 0, i % side, 300 + i / side) -
        get_luma (&noisy, 1, i % side, 300 + i / side));
  assert_near (sqrt (sum / (2 * side * side)), 5, 0.3);
}
GST_END_TEST;

GST_START_TEST (test_the_truth_is_where_the_dot_is_drawn)
{
  g_auto (Reel) reel = shoot ("scene=turntable noise=0 exposure=10", 12, 30, -20, 0.5);
  const guint last = reel.n_pictures - 1;
  const PursuitVec2 truth = get_truth (reel.pictures[last]);
  const gint reach = 20, left = (gint) truth.x - reach, top = (gint) truth.y - reach;
  const gdouble plate = get_luma (&reel, last, left, top + reach);
  gdouble weight = 0, x_sum = 0, y_sum = 0;

  for (gint y = top; y <= top + 2 * reach; y++) {
    for (gint x = left; x <= left + 2 * reach; x++) {
      const gdouble light = get_luma (&reel, last, x, y) - plate;

      weight += light;
      x_sum += light * x;
      y_sum += light * y;
    }
  }
  assert_near (x_sum / weight, truth.x, 0.05);
  assert_near (y_sum / weight, truth.y, 0.05);
}
GST_END_TEST;

/* The SRG-300H rounds 10 degrees a second to 11, and has a dead time of 50 ms and a lag of 80 ms.
 */
GST_START_TEST (test_pictures_show_the_head_a_video_delay_late)
{
  const gdouble sign = __i__ ? -1 : 1;
  g_autofree gchar *properties =
      g_strdup_printf ("scene=saccade profile=sony-srg-300h video-delay=100 upside-down=%d", __i__);
  g_auto (Reel) reel = shoot (properties, 25, 10, 0, 0);

  for (guint i = 0; i < reel.n_pictures; i++) {
    const gdouble time = fmax (i / 50.0 - 0.1 - 0.05, 0);
    const gdouble pan = sign * 11 * (time + 0.08 * expm1 (-time / 0.08)) * PURSUIT_DEGREE;

    fail_unless_equals_uint64 (GST_BUFFER_PTS (reel.pictures[i]), i * 20 * GST_MSECOND);
    assert_near (
        get_truth (reel.pictures[i]).x, 364.5 + FOCAL * tan (atan (160 / FOCAL) - pan), 1e-6);
  }
}
GST_END_TEST;

static GstClockTime
pull_stamp (GstHarness *harness)
{
  g_autoptr (GstBuffer) picture = gst_harness_pull (harness);

  return GST_BUFFER_PTS (picture);
}

GST_START_TEST (test_live_pictures_wait_for_the_clock_and_missed_ones_are_dropped)
{
  GstHarness *harness = gst_harness_new_parse ("ptztestsrc scene=saccade is-live=true");

  gst_harness_use_testclock (harness);
  gst_harness_play (harness);
  for (guint i = 0; i < 3; i++) {
    fail_unless (gst_harness_wait_for_clock_id_waits (harness, 1, 60));
    fail_unless_equals_int (gst_harness_buffers_received (harness), i);
    fail_unless (gst_harness_crank_single_clock_wait (harness));
    fail_unless_equals_uint64 (pull_stamp (harness), i * 20 * GST_MSECOND);
  }
  fail_unless_equals_uint64 (gst_harness_query_latency (harness), 20 * GST_MSECOND);

  fail_unless (gst_harness_wait_for_clock_id_waits (harness, 1, 60));
  gst_harness_set_time (harness, 1005 * GST_MSECOND);
  fail_unless (gst_harness_crank_single_clock_wait (harness));
  fail_unless_equals_uint64 (pull_stamp (harness), GST_SECOND);
  gst_harness_teardown (harness);
}
GST_END_TEST;

GST_START_TEST (test_a_closed_loop_is_the_same_with_queues)
{
#define LOOP(link) \
  "ptztestsrc scene=turntable num-buffers=40 " link " pursuit ! pursuitlog name=log " link \
  " ptzservo"
  g_autoptr (Log) direct = replay (LOOP ("!"));
  g_autoptr (Log) queued = replay (LOOP ("! queue !"));

  assert_near (log_number (direct, 39, "true_cx"), 364.5, 10);
  fail_unless (g_str_equal (queued->text, direct->text));
}
GST_END_TEST;

GST_START_TEST (test_an_unknown_profile_is_an_error)
{
  g_autofree gchar *error = replay_to_error ("ptztestsrc profile=sony num-buffers=1 ! fakesink");

  assert_contains (error, "sony-srg-300h");
}
GST_END_TEST;

CHECK_MAIN (ptztestsrc)
{
  tcase_add_loop_test (
      tests, test_a_scene_is_the_same_each_time_and_suggests_its_target, 0, G_N_ELEMENTS (scenes));
  tcase_add_test (tests, test_pictures_are_grey_only_if_they_must_be);
  tcase_add_test (tests, test_the_seed_chooses_the_clutter);
  tcase_add_test (tests, test_noise_is_as_strong_as_asked_and_all_that_changes_a_still_scene);
  tcase_add_test (tests, test_the_truth_is_where_the_dot_is_drawn);
  tcase_add_loop_test (tests, test_pictures_show_the_head_a_video_delay_late, 0, 2);
  tcase_add_test (tests, test_live_pictures_wait_for_the_clock_and_missed_ones_are_dropped);
  tcase_add_test (tests, test_a_closed_loop_is_the_same_with_queues);
  tcase_add_test (tests, test_an_unknown_profile_is_an_error);
}
