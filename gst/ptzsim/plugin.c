/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "elements.h"

#include "gst/shell/element.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  return GST_ELEMENT_REGISTER (ptzview, plugin) && GST_ELEMENT_REGISTER (ptztestsrc, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, ptzsim, "Virtual pan/tilt heads",
    plugin_init, VERSION, "LGPL", PACKAGE, GST_PURSUIT_ORIGIN)
