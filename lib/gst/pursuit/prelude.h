/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gst/gst.h>

#ifdef BUILDING_GST_PURSUIT
#define GST_PURSUIT_API GST_API_EXPORT
#else
#define GST_PURSUIT_API GST_API_IMPORT
#endif
