/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gst/gst.h>

#define GST_TYPE_PURSUIT_BIN (gst_pursuit_bin_get_type ())
G_DECLARE_FINAL_TYPE (GstPursuitBin, gst_pursuit_bin, GST, PURSUIT_BIN, GstBin)
GST_ELEMENT_REGISTER_DECLARE (pursuit);
