/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Running a launch line, for the examples. Any error ends the program. */
#pragma once

#include <gst/gst.h>
#include <stdlib.h>

static inline void
example_check (const GError *error)
{
  if (error) {
    gst_printerr ("%s\n", error->message);
    exit (EXIT_FAILURE);
  }
}

static inline GstElement *
example_parse (const gchar *line)
{
  g_autoptr (GError) error = NULL;
  GstElement *pipeline = gst_parse_launch (line, &error);

  example_check (error);
  return pipeline;
}

static inline void
example_play (GstElement *pipeline)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (GError) error = NULL;

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (pipeline, GST_STATE_NULL);

  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR)
    gst_message_parse_error (end, &error, NULL);
  example_check (error);
}
