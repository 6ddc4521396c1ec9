/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/replay.h"

#include "support/check.h"
#include "support/scratch.h"

#include <glib/gstdio.h>

Log *
log_load (const gchar *path)
{
  Log *log = g_new0 (Log, 1);

  fail_unless (g_file_get_contents (path, &log->text, NULL, NULL), "Cannot read %s", path);
  log->lines = g_ptr_array_new_with_free_func ((GDestroyNotify) g_strfreev);

  g_auto (GStrv) lines = g_strsplit_set (log->text, "\r\n", -1);
  for (gchar **line = lines; *line; line++)
    if (**line)
      g_ptr_array_add (log->lines, g_strsplit (*line, ",", -1));
  fail_unless (log->lines->len > 0, "%s has no header", path);
  log->n_rows = log->lines->len - 1;
  return log;
}

Log *
log_load_reference (const gchar *name)
{
  g_autofree gchar *path =
      g_build_filename (g_getenv ("PURSUIT_SOURCE_DIR"), "tests", "data", name, NULL);

  return log_load (path);
}

void
log_free (Log *log)
{
  g_ptr_array_unref (log->lines);
  g_free (log->text);
  g_free (log);
}

const gchar *
log_text (const Log *log, guint row, const gchar *column)
{
  gchar **header = log->lines->pdata[0];
  guint index = 0;

  while (header[index] && !g_str_equal (header[index], column))
    index++;
  if (!header[index] || row >= log->n_rows || index >= g_strv_length (log->lines->pdata[row + 1]))
    ck_abort_msg ("The log has no %s in row %u", column, row);
  return ((gchar **) log->lines->pdata[row + 1])[index];
}

gdouble
log_number (const Log *log, guint row, const gchar *column)
{
  const gchar *text = log_text (log, row, column);

  return *text ? g_ascii_strtod (text, NULL) : NAN;
}

gboolean
log_state_is (const Log *log, guint row, const gchar *state)
{
  return g_str_equal (log_text (log, row, "state"), state);
}

GstElement *
replay_parse (const gchar *format, ...)
{
  g_autoptr (GError) error = NULL;
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *line = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  GstElement *pipeline = gst_parse_launch (line, &error);
  if (error)
    ck_abort_msg ("%s: %s", line, error->message);
  return pipeline;
}

/* The text of the error that ended the run, or NULL. */
static gchar *
play (GstElement *pipeline)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (GError) error = NULL;

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  gst_object_unref (pipeline);

  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_EOS)
    return NULL;
  gst_message_parse_error (end, &error, NULL);
  return g_strdup (error->message);
}

Log *
replay_pipeline (GstElement *pipeline)
{
  g_autoptr (GstElement) logger = gst_bin_get_by_name (GST_BIN (pipeline), "log");
  const gchar *path = scratch_path ("replay.csv");

  g_remove (path);
  if (logger)
    g_object_set (logger, "location", path, NULL);
  g_autofree gchar *error = play (pipeline);
  fail_if (error, "%s", error);
  return logger ? log_load (path) : NULL;
}

gchar *
replay_pipeline_to_error (GstElement *pipeline)
{
  gchar *error = play (pipeline);

  fail_unless (error != NULL, "The pipeline played to its end");
  return error;
}
