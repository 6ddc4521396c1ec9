/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "gstpursuitfilter.h"

#define GST_TYPE_PURSUIT_LOG (gst_pursuit_log_get_type ())
G_DECLARE_FINAL_TYPE (GstPursuitLog, gst_pursuit_log, GST, PURSUIT_LOG, GstPursuitFilter)
GST_ELEMENT_REGISTER_DECLARE (pursuitlog);
