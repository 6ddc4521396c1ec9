/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "gstpursuitfilter.h"

#define GST_TYPE_SOBEL_EDGES (gst_sobel_edges_get_type ())
G_DECLARE_FINAL_TYPE (GstSobelEdges, gst_sobel_edges, GST, SOBEL_EDGES, GstPursuitFilter)
GST_ELEMENT_REGISTER_DECLARE (sobeledges);
