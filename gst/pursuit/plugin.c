/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gstmotionpredict.h"
#include "gstposeaggregate.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  return GST_ELEMENT_REGISTER (poseaggregate, plugin) &&
      GST_ELEMENT_REGISTER (motionpredict, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, pursuit, "Tracks a target in video",
    plugin_init, VERSION, "LGPL", PACKAGE, GST_PURSUIT_ORIGIN)
