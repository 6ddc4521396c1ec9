/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gst/base/gstbasesink.h>

#define GST_TYPE_PTZ_SERVO (gst_ptz_servo_get_type ())
G_DECLARE_FINAL_TYPE (GstPtzServo, gst_ptz_servo, GST, PTZ_SERVO, GstBaseSink)

GST_ELEMENT_REGISTER_DECLARE (ptzservo);
