/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/shell/element.h"
#include "gstptzcalibrate.h"
#include "gstptzservo.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  return GST_ELEMENT_REGISTER (ptzservo, plugin) && GST_ELEMENT_REGISTER (ptzcalibrate, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, ptz, "Drives pan/tilt heads", plugin_init,
    VERSION, "LGPL", PACKAGE, GST_PURSUIT_ORIGIN)
