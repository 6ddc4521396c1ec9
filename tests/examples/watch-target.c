/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Embeds the tracker: reads each frame's result from its meta, and picks the target while playing.
 */
#include <gst/pursuit/pursuit.h>

/* Runs in the streaming thread, once for each frame. */
static void
on_frame (GstElement *sink G_GNUC_UNUSED, GstBuffer *buffer, GstPad *pad G_GNUC_UNUSED,
    GstElement *tracker)
{
  const GstPursuitTrack *track = gst_pursuit_buffer_get_track (buffer, 0);

  if (track->state == GST_PURSUIT_STATE_IDLE)
    g_signal_emit_by_name (tracker, "select", "ball", 135.0, 95.0, 50.0, 50.0);
  else if (gst_pursuit_track_is_placed (track))
    g_print ("%s is at %.1f, %.1f, give or take %.2f; next at %.1f, %.1f\n", track->target,
        track->cx, track->cy, gst_pursuit_track_get_sigma (track), track->next_cx, track->next_cy);
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;

  gst_init (&argc, &argv);
  g_autoptr (GstElement) pipeline = gst_parse_launch (
      "videotestsrc pattern=ball num-buffers=30 ! pursuit name=tracker method=centroid ! "
      "fakesink name=sink signal-handoffs=true",
      &error);
  if (error) {
    g_printerr ("%s\n", error->message);
    return 1;
  }

  g_autoptr (GstElement) tracker = gst_bin_get_by_name (GST_BIN (pipeline), "tracker");
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  g_signal_connect (sink, "handoff", G_CALLBACK (on_frame), tracker);

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_autoptr (GstMessage) end = gst_bus_timed_pop_filtered (
      GST_ELEMENT_BUS (pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return GST_MESSAGE_TYPE (end) == GST_MESSAGE_EOS ? 0 : 1;
}
