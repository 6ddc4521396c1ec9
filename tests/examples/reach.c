/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* An arm that touches a dot on a spinning disc, and asks the tracker's health figures when it may.
 * It commits to the place predicted for the next picture, which then shows whether it hit.
 *
 *   reach [PROPERTY=VALUE...]
 *
 * The properties are pursuit's. With budget=0 the resolution is fixed, the window and the delay
 * feed each other, and the arm holds back. It fails only if it reaches and misses. */
#include "example.h"

#include <gst/pursuit/pursuit.h>
#include <math.h>

#define PIPELINE \
  "ptztestsrc scene=disc num-buffers=60 ! pursuit %s ! fakesink name=arm signal-handoffs=true"

#define DOT_RADIUS 12.0    /* pixels */
#define SURE_SIGMAS 4.0    /* this many must fit inside the dot */
#define MAX_CONDITION 20.0 /* beyond it, the place rests on extrapolation alone */
#define MAX_DELAY 0.1      /* seconds for which the arm will move blind */
#define STEADY_FRAMES 10   /* for which all that must have held */

typedef struct {
  guint steady_frames;
  gboolean reaching, touched;
  gdouble x, y; /* where it reaches */
  gdouble miss; /* pixels */
} Arm;

static gboolean
is_healthy (const GstPursuitTrack *track)
{
  const gdouble sigma = sqrt (track->next_covariance[0] + track->next_covariance[2]);

  return track->state == GST_PURSUIT_STATE_TRACKING && SURE_SIGMAS * sigma <= DOT_RADIUS &&
      track->condition <= MAX_CONDITION && track->delay <= MAX_DELAY;
}

static void
on_frame (GstElement *sink G_GNUC_UNUSED, GstBuffer *frame, GstPad *pad G_GNUC_UNUSED, Arm *arm)
{
  const GstPursuitTrack *track = gst_pursuit_buffer_get_track (frame, 0);

  if (arm->touched)
    return;
  if (arm->reaching) {
    const GstPursuitTruthMeta *truth = gst_pursuit_buffer_get_truth_meta (frame);

    arm->touched = TRUE;
    arm->miss = hypot (arm->x - truth->cx, arm->y - truth->cy);
    gst_print ("touched at %.2f s, %.2f px from the dot's centre\n", track->time, arm->miss);
    return;
  }
  arm->steady_frames = is_healthy (track) ? arm->steady_frames + 1 : 0;
  arm->reaching = arm->steady_frames >= STEADY_FRAMES;
  arm->x = track->next_cx;
  arm->y = track->next_cy;
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);

  g_autofree gchar *properties = g_strjoinv (" ", argv + 1);
  g_autofree gchar *line = g_strdup_printf (PIPELINE, properties);
  g_autoptr (GstElement) pipeline = example_parse (line);
  g_autoptr (GstElement) sink = gst_bin_get_by_name (GST_BIN (pipeline), "arm");
  Arm arm = { 0 };

  g_signal_connect (sink, "handoff", G_CALLBACK (on_frame), &arm);
  example_play (pipeline);
  if (!arm.touched)
    gst_print ("held back: the estimate was never good enough\n");
  return arm.miss <= DOT_RADIUS ? EXIT_SUCCESS : EXIT_FAILURE;
}
