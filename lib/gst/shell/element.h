/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What every element declares alike. */
#pragma once

#include <gst/gst.h>

#define GST_PURSUIT_AUTHOR "The gst-pursuit maintainers"
#define GST_PURSUIT_ORIGIN "Unknown package origin"

/* A property that takes effect on the next frame, and one that is read when the stream starts. */
#define GST_PURSUIT_PARAM_LIVE \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)
#define GST_PURSUIT_PARAM_READY \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY)

/* Stores a string property, taking an empty one as unset. */
static inline void
gst_pursuit_store_string (gchar **field, const GValue *value)
{
  const gchar *text = g_value_get_string (value);

  g_free (*field);
  *field = text && *text ? g_strdup (text) : NULL;
}

/* Adds the pads "sink" and "src", both with the same caps. */
static inline void
gst_pursuit_add_video_pads (GstElementClass *klass, const gchar *caps_text)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (caps_text);

  GST_MINI_OBJECT_FLAG_SET (caps, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  gst_element_class_add_pad_template (
      klass, gst_pad_template_new ("sink", GST_PAD_SINK, GST_PAD_ALWAYS, caps));
  gst_element_class_add_pad_template (
      klass, gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
}
