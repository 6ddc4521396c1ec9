/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How this library's metas follow the picture through converters. Not installed. */
#pragma once

#include <gst/video/video.h>

/* Registers a meta API that holds pixel coordinates. */
GType gst_pursuit_scaling_register_api (const gchar *name);

/* The factors that a meta transform scales by. FALSE if it is neither a copy nor a scaling. */
gboolean gst_pursuit_scaling_parse (GQuark type, gconstpointer data, gdouble *x, gdouble *y);

/* Scaling fixes the picture's corner, which lies half a pixel from the origin. */
static inline gdouble
gst_pursuit_scaling_apply (gdouble coordinate, gdouble factor)
{
  return factor == 1 ? coordinate : (coordinate + 0.5) * factor - 0.5;
}
