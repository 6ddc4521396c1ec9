/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gst/base/gstbasesink.h>

#define GST_TYPE_PTZ_CALIBRATE (gst_ptz_calibrate_get_type ())
G_DECLARE_FINAL_TYPE (GstPtzCalibrate, gst_ptz_calibrate, GST, PTZ_CALIBRATE, GstBaseSink)

GST_ELEMENT_REGISTER_DECLARE (ptzcalibrate);
