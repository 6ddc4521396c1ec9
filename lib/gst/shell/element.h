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
