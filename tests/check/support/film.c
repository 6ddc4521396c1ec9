/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "film.h"

#include <stdlib.h>

typedef struct {
  const Film *film;
  guint frame;
} Projector;

static void
push_frame (GstElement *source, guint wanted G_GNUC_UNUSED, Projector *projector)
{
  const Film *film = projector->film;
  const gsize size = (gsize) film->width * film->height;
  GstFlowReturn flow;

  if (projector->frame == film->n_frames) {
    g_signal_emit_by_name (source, "end-of-stream", &flow);
    return;
  }

  guint8 *pixels = g_malloc (size);
  film->draw (pixels, projector->frame, film->data);
  g_autoptr (GstBuffer) buffer = gst_buffer_new_wrapped (pixels, size);
  GST_BUFFER_PTS (buffer) = projector->frame++ * MAX (film->ticks, 1) * GST_SECOND / 30;
  g_signal_emit_by_name (source, "push-buffer", buffer, &flow);
}

Log *
film_replay (const Film *film, const gchar *tracker)
{
  GstElement *pipeline =
      replay_parse ("appsrc name=film format=time caps=video/x-raw,format=GRAY8,width=%d,height=%d,"
                    "framerate=30/%u ! %s ! pursuitlog name=log ! fakesink",
          film->width, film->height, MAX (film->ticks, 1), tracker);
  g_autoptr (GstElement) source = gst_bin_get_by_name (GST_BIN (pipeline), "film");
  Projector projector = { film, 0 };

  g_signal_connect (source, "need-data", G_CALLBACK (push_frame), &projector);
  return replay_pipeline (pipeline);
}

/* The sum of four random bytes is close to Gaussian. */
void
film_add_noise (guint8 *pixels, gsize count, gdouble sigma, guint seed)
{
  const gdouble mean = 4 * 127.5, gain = sigma / (256 / sqrt (3));
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);

  for (gsize i = 0; i < count; i++) {
    const guint32 bits = g_rand_int (random);
    const guint sum = (bits & 255) + (bits >> 8 & 255) + (bits >> 16 & 255) + (bits >> 24);
    const gdouble value = pixels[i] + gain * (sum - mean) + 0.5;

    pixels[i] = CLAMP (value, 0, 255);
  }
}

gchar *
film_pose_to_text (const PursuitPose *pose)
{
  GString *text = g_string_new (NULL);
  gchar digits[G_ASCII_DTOSTR_BUF_SIZE];
  gdouble numbers[6];

  pursuit_pose_to_numbers (pose, numbers);
  for (gint i = 0; i < 6; i++)
    g_string_append_printf (
        text, "%s%s", i > 0 ? "," : "", g_ascii_dtostr (digits, sizeof digits, numbers[i]));
  return g_string_free (text, FALSE);
}

PursuitPose
log_pose (const Log *log, guint row)
{
  static const gchar *const columns[] = { "tx", "ty", "tz", "rx", "ry", "rz" };
  gdouble numbers[6];

  for (gint i = 0; i < 6; i++)
    numbers[i] = log_number (log, row, columns[i]);
  return pursuit_pose_from_numbers (numbers);
}

static gint
compare_numbers (gconstpointer a, gconstpointer b)
{
  const gdouble first = *(const gdouble *) a, second = *(const gdouble *) b;

  return (first > second) - (first < second);
}

gdouble
film_quantile (gdouble *values, guint count, gdouble share)
{
  for (guint i = 0; i < count; i++)
    values[i] = isnan (values[i]) ? INFINITY : values[i];
  qsort (values, count, sizeof *values, compare_numbers);
  return values[(guint) ceil (share * count) - 1];
}
