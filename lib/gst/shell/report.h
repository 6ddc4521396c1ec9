/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The core's errors on the bus. */
#pragma once

#include <gst/gst.h>

/* Posts `error` as the resource error that fits it, with its own words as the text that users see.
 */
void gst_pursuit_report_error (gpointer element, const GError *error);
void gst_pursuit_report_warning (gpointer element, const GError *error);
