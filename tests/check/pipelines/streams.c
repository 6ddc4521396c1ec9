/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What streams do in real life, one frame at a time. */
#include "support/check.h"
#include "support/dots.h"

static const gchar *const trackers[] = {
  "pursuit name=tracker box=65,105,31,31 method=centroid",
  "pursuit name=tracker box=65,105,31,31 method=template",
};

/* Moves the dot from (80, 120) and checks that it is held, from frame `first` to before `end`. */
static void
follow (Dots *dots, gint first, gint end)
{
  for (gint i = first; i < end; i++)
    assert_tracking (dots_push (dots, 80 + 2 * i, 120 + i), 80 + 2 * i, 120 + i);
}

GST_START_TEST (test_missing_repeated_and_backward_timestamps)
{
  g_autoptr (Dots) dots = dots_new (trackers[__i__]);
  const GstClockTime stamps[] = { GST_CLOCK_TIME_NONE, 6 * DOTS_PERIOD, 11 * DOTS_PERIOD,
    GST_CLOCK_TIME_NONE, 0, 30 * DOTS_PERIOD };
  gdouble last_time = -1;

  for (gint i = 0; i < 48; i++) {
    if (i < 36 && (i % 6 == 0 || i / 6 == 2))
      dots->time = stamps[i / 6];
    follow (dots, i, i + 1);

    const gdouble time = gst_pursuit_buffer_get_track (dots->output, 0)->time;
    fail_unless (time > last_time);
    last_time = time;
  }
}
GST_END_TEST;

GST_START_TEST (test_variable_rate_and_dropped_frames)
{
  g_autoptr (Dots) dots = dots_new (trackers[__i__]);
  const gint gaps[] = { 1, 1, 3, 1, 5, 2, 1, 8, 1, 4, 12, 1, 1 };
  gint frame = 0;

  dots->info.fps_n = 0;
  gst_harness_set_src_caps (dots->harness, gst_video_info_to_caps (&dots->info));
  for (guint i = 0; i < 2 * G_N_ELEMENTS (gaps); i++) {
    dots->time = frame * DOTS_PERIOD;
    follow (dots, frame, frame + 1);
    assert_near (gst_pursuit_buffer_get_track (dots->output, 0)->time, frame * 0.04, 1e-9);
    frame += gaps[i % G_N_ELEMENTS (gaps)];
  }
}
GST_END_TEST;

GST_START_TEST (test_format_and_resolution_change_while_playing)
{
  g_autoptr (Dots) dots = dots_new (trackers[__i__]);

  follow (dots, 0, 5);
  dots_set_format (dots, GST_VIDEO_FORMAT_NV12, 320, 240);
  follow (dots, 5, 10);
  dots_set_format (dots, GST_VIDEO_FORMAT_BGRx, 320, 240);
  follow (dots, 10, 15);

  /* The dot was last at (108, 134), and the picture grows by a quarter. */
  dots_set_format (dots, GST_VIDEO_FORMAT_YUY2, 400, 300);
  for (gint i = 0; i < 10; i++)
    assert_tracking (dots_push (dots, 135.1 + 2 * i, 167.6), 135.1 + 2 * i, 167.6);
}
GST_END_TEST;

GST_START_TEST (test_odd_width_padded_rows_and_crop_meta)
{
  g_autoptr (Dots) plain = dots_new (trackers[__i__]), cropped = dots_new (trackers[__i__]);
  GstVideoInfo large;

  dots_set_format (plain, GST_VIDEO_FORMAT_I420, 251, 201);
  dots_set_format (cropped, GST_VIDEO_FORMAT_I420, 251, 201);
  gst_video_info_set_format (&large, GST_VIDEO_FORMAT_I420, 333, 260);
  gst_video_info_align (
      &large, &(GstVideoAlignment){ .padding_right = 37, .stride_align = { 63, 63, 63 } });

  for (gint i = 0; i < 20; i++) {
    GstBuffer *buffer = dots_draw (&large, &(PursuitVec2){ 80 + 40 + 1.25 * i, 120 + 22 }, 1);
    GstVideoCropMeta *crop = gst_buffer_add_video_crop_meta (buffer);

    gst_buffer_add_video_meta_full (
        buffer, 0, GST_VIDEO_FORMAT_I420, 333, 260, 3, large.offset, large.stride);
    *crop = (GstVideoCropMeta){ crop->meta, 40, 22, 251, 201 };
    const GstPursuitTrack *want = dots_push (plain, 80 + 1.25 * i, 120),
                          *got = dots_push_buffer (cropped, buffer);
    assert_tracking (got, 80 + 1.25 * i, 120);
    fail_unless (got->cx == want->cx && got->cy == want->cy && got->width == want->width);
  }
}
GST_END_TEST;

GST_START_TEST (test_shared_frame_is_not_copied)
{
  g_autoptr (Dots) dots = dots_new ("pursuit box=65,105,31,31 ! pursuitlog location=/dev/null");

  for (gint i = 0; i < 3; i++) {
    /* The extra reference stands for a second tee branch. */
    g_autoptr (GstBuffer) shared = dots_draw (&dots->info, &(PursuitVec2){ 80, 120 }, 1);

    assert_tracking (dots_push_buffer (dots, gst_buffer_ref (shared)), 80, 120);
    fail_unless (gst_buffer_peek_memory (dots->output, 0) == gst_buffer_peek_memory (shared, 0));
    fail_if (gst_pursuit_buffer_get_track (shared, 0));
  }
}
GST_END_TEST;

GST_START_TEST (test_coordinates_follow_conversion_and_scaling)
{
  g_autoptr (Dots) dots =
      dots_new ("pursuit box=65,105,31,31 method=centroid ! videoconvert ! videoscale "
                "add-borders=false ! capsfilter caps=video/x-raw,format=RGB,width=640,height=120");
  const GstPursuitTrack *track = dots_push (dots, 80, 120);
  const GstVideoRegionOfInterestMeta *region =
      gst_buffer_get_video_region_of_interest_meta (dots->output);

  assert_tracking (track, 160.5, 59.75);
  assert_near (track->width, 2 * 2 * DOT_RADIUS, 2);
  assert_near (track->height, DOT_RADIUS, 1);
  assert_near (track->covariance[0] / track->covariance[2], 16, 0.1);
  assert_near (region->x + region->w / 2.0, 161, 1.5);
}
GST_END_TEST;

GST_START_TEST (test_interlaced_frames)
{
  g_autoptr (Dots) dots = dots_new (trackers[__i__]);

  dots->info.interlace_mode = GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
  gst_harness_set_src_caps (dots->harness, gst_video_info_to_caps (&dots->info));
  for (gint i = 0; i < 20; i++) {
    GstBuffer *frame = dots_draw (&dots->info, &(PursuitVec2){ 79.5 + 2 * i, 120 }, 1);
    g_autoptr (GstBuffer) later = dots_draw (&dots->info, &(PursuitVec2){ 80.5 + 2 * i, 120 }, 1);
    guint8 row[320];

    for (gsize y = 1; y < 240; y += 2)
      gst_buffer_fill (
          frame, y * sizeof row, row, gst_buffer_extract (later, y * sizeof row, row, sizeof row));
    assert_tracking (dots_push_buffer (dots, frame), 80 + 2 * i, 120);
  }
}
GST_END_TEST;

GST_START_TEST (test_picture_that_shrinks_to_one_pixel)
{
  g_autoptr (Dots) dots = dots_new (trackers[__i__]);

  follow (dots, 0, 3);
  dots_set_format (dots, GST_VIDEO_FORMAT_I420, 1, 1);
  for (gint i = 0; i < 20; i++)
    dots_push (dots, 0, 0);
  fail_unless_equals_int (dots_push (dots, 0, 0)->state, GST_PURSUIT_STATE_LOST);
}
GST_END_TEST;

GST_START_TEST (test_short_buffer_is_an_error)
{
  g_autoptr (Dots) dots = dots_new (trackers[0]);

  fail_unless_equals_int (
      gst_harness_push (dots->harness, gst_harness_create_buffer (dots->harness, 100)),
      GST_FLOW_ERROR);
  g_autofree gchar *error = dots_pop_text (dots, GST_MESSAGE_ERROR);
  assert_contains (error, "Cannot read the video frame");
}
GST_END_TEST;

CHECK_MAIN (streams)
{
  tcase_add_loop_test (tests, test_missing_repeated_and_backward_timestamps, 0, 2);
  tcase_add_loop_test (tests, test_variable_rate_and_dropped_frames, 0, 2);
  tcase_add_loop_test (tests, test_format_and_resolution_change_while_playing, 0, 2);
  tcase_add_loop_test (tests, test_odd_width_padded_rows_and_crop_meta, 0, 2);
  tcase_add_test (tests, test_shared_frame_is_not_copied);
  tcase_add_test (tests, test_coordinates_follow_conversion_and_scaling);
  tcase_add_loop_test (tests, test_interlaced_frames, 0, 2);
  tcase_add_loop_test (tests, test_picture_that_shrinks_to_one_pixel, 0, 2);
  tcase_add_test (tests, test_short_buffer_is_an_error);
}
