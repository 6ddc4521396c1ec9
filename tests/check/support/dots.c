/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/dots.h"

#include "support/check.h"

#define GROUND 40
#define BRIGHT 220

Dots *
dots_new (const gchar *launch_line)
{
  Dots *dots = g_new0 (Dots, 1);

  dots->harness = gst_harness_new_parse (launch_line);
  dots->tracker = gst_bin_get_by_name (GST_BIN (dots->harness->element), "tracker");
  dots->bus = gst_bus_new ();
  gst_element_set_bus (dots->harness->element, dots->bus);
  dots_set_format (dots, GST_VIDEO_FORMAT_GRAY8, 320, 240);
  return dots;
}

void
dots_free (Dots *dots)
{
  gst_clear_buffer (&dots->output);
  gst_clear_object (&dots->tracker);
  gst_bus_set_flushing (dots->bus, TRUE);
  gst_harness_teardown (dots->harness);
  gst_object_unref (dots->bus);
  g_free (dots);
}

void
dots_set_format (Dots *dots, GstVideoFormat format, gint width, gint height)
{
  gst_video_info_set_format (&dots->info, format, width, height);
  dots->info.fps_n = GST_SECOND / DOTS_PERIOD;
  gst_harness_set_src_caps (dots->harness, gst_video_info_to_caps (&dots->info));
}

static guint8
shade (PursuitVec2 pixel, const PursuitVec2 *centres, guint count)
{
  gdouble cover = 0;

  for (guint i = 0; i < count; i++)
    cover = MAX (cover, DOT_RADIUS + 0.5 - pursuit_vec2_distance (pixel, centres[i]));
  return lround (GROUND + (BRIGHT - GROUND) * MIN (cover, 1));
}

GstBuffer *
dots_draw (const GstVideoInfo *info, const PursuitVec2 *centres, guint count)
{
  guint8 *data = memset (g_malloc (info->size), 128, info->size);

  for (guint c = 0; c < (GST_VIDEO_INFO_IS_RGB (info) ? 3 : 1); c++) {
    for (gint y = 0; y < info->height; y++) {
      guint8 *row = data + GST_VIDEO_INFO_COMP_OFFSET (info, c) +
          (gsize) y * GST_VIDEO_INFO_COMP_STRIDE (info, c);

      for (gint x = 0; x < info->width; x++)
        row[x * GST_VIDEO_INFO_COMP_PSTRIDE (info, c)] =
            shade ((PursuitVec2){ x, y }, centres, count);
    }
  }
  return gst_buffer_new_wrapped (data, info->size);
}

const GstPursuitTrack *
dots_push_buffer (Dots *dots, GstBuffer *buffer)
{
  GST_BUFFER_PTS (buffer) = dots->time;
  if (GST_CLOCK_TIME_IS_VALID (dots->time))
    dots->time += DOTS_PERIOD;
  gst_clear_buffer (&dots->output);
  fail_unless_equals_int (gst_harness_push (dots->harness, buffer), GST_FLOW_OK);
  dots->output = gst_harness_pull (dots->harness);
  return gst_pursuit_buffer_get_track (dots->output, 0);
}

const GstPursuitTrack *
dots_push (Dots *dots, gdouble x, gdouble y)
{
  return dots_push_buffer (dots, dots_draw (&dots->info, &(PursuitVec2){ x, y }, 1));
}

gchar *
dots_pop_text (Dots *dots, GstMessageType type)
{
  g_autoptr (GstMessage) message = gst_bus_pop_filtered (dots->bus, type);
  g_autoptr (GError) error = NULL;

  if (!message)
    return NULL;
  gst_structure_get (gst_message_get_structure (message), "gerror", G_TYPE_ERROR, &error, NULL);
  return g_strdup (error->message);
}
