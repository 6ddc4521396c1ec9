/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Frame times that always rise, from timestamps that may be missing, repeated or out of order. */
#pragma once

#include <glib.h>

/* Starts as all zeros. */
typedef struct {
  guint64 n_frames;
  gdouble time;  /* of the latest frame */
  gdouble stamp; /* its timestamp, or NaN */
  gdouble step;  /* the latest interval that timestamps showed */
} PursuitTimeline;

/* Gives a frame's time: its `stamp` wherever that makes sense. `stamp` is NaN if missing, and
 * `period` is the stream's nominal interval, or 0. All are in seconds. */
gdouble pursuit_timeline_advance (PursuitTimeline *timeline, gdouble stamp, gdouble period);
