/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How old each picture is when it reaches a sink that drives a real head.
 *
 * A live source's timestamps say so. Video from a pipe or an application is often stamped by
 * counting frames from whenever the first one came, so there only the changes in lateness count. */
#pragma once

#include <gst/base/gstbasesink.h>

#define PTZ_ARRIVALS_REMEMBERED 8

typedef enum {
  PTZ_PACE_UNKNOWN,   /* until the first picture */
  PTZ_PACE_CLOCKED,   /* live, and stamped by the pipeline's clock */
  PTZ_PACE_COUNTED,   /* live, and stamped from zero */
  PTZ_PACE_PIPED,     /* not live, yet it comes when it comes */
  PTZ_PACE_ON_DEMAND, /* a recording or a simulation: it comes as fast as it is taken */
} PtzPace;

/* Zero it for each run. Times are in seconds. */
typedef struct {
  PtzPace pace;
  gdouble latency; /* that upstream declares */
  gdouble least_lateness, latenesses[PTZ_ARRIVALS_REMEMBERED];
  guint64 n_pictures;
} PtzArrivals;

typedef struct {
  gdouble running_time; /* NaN if the picture has no timestamp */
  gdouble age;
} PtzArrival;

PtzArrival ptz_arrivals_note (PtzArrivals *arrivals, GstBaseSink *sink, GstBuffer *buffer);

static inline gboolean
ptz_arrivals_are_live (const PtzArrivals *arrivals)
{
  return arrivals->pace == PTZ_PACE_CLOCKED || arrivals->pace == PTZ_PACE_COUNTED;
}
