/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "arrivals.h"

#include "gst/shell/virtualhead.h"

#include <math.h>

static gdouble
to_seconds (GstClockTime time)
{
  return GST_CLOCK_TIME_IS_VALID (time) ? (gdouble) time / GST_SECOND : NAN;
}

static gboolean
is_seekable (GstPad *pad, GstFormat format)
{
  g_autoptr (GstQuery) query = gst_query_new_seeking (format);
  gboolean seekable = FALSE;

  if (gst_pad_peer_query (pad, query))
    gst_query_parse_seeking (query, NULL, &seekable, NULL, NULL);
  return seekable;
}

static void
learn_pace (PtzArrivals *self, GstPad *pad, gdouble first_time)
{
  g_autoptr (GstQuery) query = gst_query_new_latency ();
  GstPursuitHeadReport report;
  const gboolean simulated = gst_pursuit_virtual_head_ask (pad, &report);
  GstClockTime latency = 0;
  gboolean live = FALSE;

  if (gst_pad_peer_query (pad, query))
    gst_query_parse_latency (query, &live, &latency, NULL);
  self->latency = live ? to_seconds (latency) : 0;
  self->least_lateness = INFINITY;
  if (live)
    self->pace = first_time == 0 && !simulated ? PTZ_PACE_COUNTED : PTZ_PACE_CLOCKED;
  else if (simulated || is_seekable (pad, GST_FORMAT_TIME) || is_seekable (pad, GST_FORMAT_BYTES))
    self->pace = PTZ_PACE_ON_DEMAND;
  else
    self->pace = PTZ_PACE_PIPED;
}

/* The lateness of a picture that was not held up. A count falls behind for good with each frame
 * that a pipe's writer skips, so there only recent pictures say what it is. */
static gdouble
get_usual_lateness (const PtzArrivals *self)
{
  gdouble least = ptz_arrivals_are_live (self) ? self->least_lateness : INFINITY;

  for (guint i = 0; i < MIN (self->n_pictures, PTZ_ARRIVALS_REMEMBERED); i++)
    least = fmin (least, self->latenesses[i]);
  return least;
}

PtzArrival
ptz_arrivals_note (PtzArrivals *arrivals, GstBaseSink *sink, GstBuffer *buffer)
{
  const gdouble time = sink->segment.format == GST_FORMAT_TIME
      ? to_seconds (
            gst_segment_to_running_time (&sink->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer)))
      : NAN;
  const gdouble lateness =
      to_seconds (gst_element_get_current_running_time (GST_ELEMENT (sink))) - time;

  if (arrivals->pace == PTZ_PACE_UNKNOWN)
    learn_pace (arrivals, GST_BASE_SINK_PAD (sink), time);
  if (isnan (lateness))
    return (PtzArrival){ time, 0 };
  if (arrivals->pace == PTZ_PACE_CLOCKED)
    return (PtzArrival){ time, fmax (lateness, 0) };

  arrivals->latenesses[arrivals->n_pictures++ % PTZ_ARRIVALS_REMEMBERED] = lateness;
  arrivals->least_lateness = fmin (arrivals->least_lateness, lateness);

  const gdouble usual = get_usual_lateness (arrivals);
  return (PtzArrival){ time, lateness - usual + CLAMP (usual, 0, arrivals->latency) };
}
