/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What other people's elements tell roiselect: the pointer, and a detector's boxes. */
#pragma once

#include "target/pointer.h"

#include <gst/gst.h>

/* FALSE unless `event` is a navigation event that means something to the selector. */
gboolean foreign_parse_pointer (GstEvent *event, PursuitPointerEvent *pointer);

/* If the buffer has regions of interest with that label, or any for "*", puts them in
 * `detections`, of PursuitDetection, in place of the old ones. */
gboolean foreign_read_detections (GstBuffer *buffer, const gchar *label, GArray *detections);
