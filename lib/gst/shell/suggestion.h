/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Settings that a virtual head proposes to the elements after it. Each field is named and typed
 * like the property that it stands in for, and counts only where the user has set none. */
#pragma once

#include <gst/gst.h>

#define GST_PURSUIT_SUGGESTION "pursuit-suggestion"

/* Takes `fields`, which is named GST_PURSUIT_SUGGESTION. Enumerations are given as strings. */
static inline GstEvent *
gst_pursuit_event_new_suggestion (GstStructure *fields)
{
  return gst_event_new_custom (GST_EVENT_CUSTOM_DOWNSTREAM_STICKY, fields);
}

/* Borrowed from the event; NULL if it is any other. */
static inline const GstStructure *
gst_pursuit_event_get_suggestion (GstEvent *event)
{
  if (GST_EVENT_TYPE (event) != GST_EVENT_CUSTOM_DOWNSTREAM_STICKY ||
      !gst_event_has_name (event, GST_PURSUIT_SUGGESTION))
    return NULL;
  return gst_event_get_structure (event);
}
