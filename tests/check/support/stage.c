/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/stage.h"

#include "gst/shell/virtualhead.h"
#include "support/check.h"

Stage *
stage_new (const gchar *camera, const gchar *tracker, const gchar *servo)
{
  g_autofree gchar *line = g_strdup_printf ("%s ! pursuit name=tracker method=centroid %s ! "
                                            "tee name=t ! ptzservo name=servo %s t. ! identity",
      camera, tracker, servo);
  Stage *stage = g_new0 (Stage, 1);

  stage->dots = dots_new (line);
  stage->servo = gst_bin_get_by_name (GST_BIN (stage->dots->harness->element), "servo");
  gst_harness_set_live (stage->dots->harness, FALSE);
  dots_set_format (stage->dots, GST_VIDEO_FORMAT_GRAY8, 480, 240);
  return stage;
}

void
stage_free (Stage *stage)
{
  gst_object_unref (stage->servo);
  dots_free (stage->dots);
  g_free (stage);
}

const GstPursuitTrack *
stage_show (Stage *stage, const PursuitVec2 *centres, guint count, guint n_frames)
{
  g_autoptr (GstBuffer) picture = dots_draw (&stage->dots->info, centres, count);
  const GstPursuitTrack *track = NULL;

  for (guint i = 0; i < n_frames; i++)
    track = dots_push_buffer (stage->dots, gst_buffer_copy (picture));
  return track;
}

const GstPursuitTrack *
stage_walk (Stage *stage, gdouble from, gdouble to, guint n_frames)
{
  const GstPursuitTrack *track = NULL;

  if (from == to)
    return stage_show (stage, &(PursuitVec2){ STAGE_MIDDLE_X + to, STAGE_MIDDLE_Y }, 1, n_frames);
  for (guint i = 1; i <= n_frames; i++)
    track =
        dots_push (stage->dots, STAGE_MIDDLE_X + from + (to - from) * i / n_frames, STAGE_MIDDLE_Y);
  return track;
}

gdouble
stage_get_position (Stage *stage, PursuitAxis axis)
{
  GstPursuitHeadReport report;

  fail_unless (gst_pursuit_virtual_head_ask (stage->dots->harness->sinkpad, &report));
  return report.position[axis];
}

gdouble
stage_get_figure (Stage *stage, const gchar *name)
{
  g_autoptr (GstStructure) stats = NULL;
  g_auto (GValue) number = G_VALUE_INIT;

  g_object_get (stage->servo, "stats", &stats, NULL);
  fail_unless (g_value_transform (
      gst_structure_get_value (stats, name), g_value_init (&number, G_TYPE_DOUBLE)));
  return g_value_get_double (&number);
}

const gchar *
stage_get_state (Stage *stage)
{
  g_autoptr (GstStructure) stats = NULL;

  g_object_get (stage->servo, "stats", &stats, NULL);
  return g_intern_string (gst_structure_get_string (stats, "state"));
}
