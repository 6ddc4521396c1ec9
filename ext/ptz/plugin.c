/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/shell/element.h"

static gboolean
plugin_init (G_GNUC_UNUSED GstPlugin *plugin)
{
  return TRUE;
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, ptz, "Drives pan/tilt heads", plugin_init,
    VERSION, "LGPL", PACKAGE, GST_PURSUIT_ORIGIN)
