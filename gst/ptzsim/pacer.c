/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "pacer.h"

gboolean
sim_pacer_wait (SimPacer *pacer, GstElement *element, GstClockTime *due, GstClockTime period)
{
  g_autoptr (GstClock) clock = gst_element_get_clock (element);

  if (!clock)
    return TRUE;

  GstClockID wait =
      gst_clock_new_single_shot_id (clock, gst_element_get_base_time (element) + *due);

  GST_OBJECT_LOCK (element);
  const gboolean interrupted = pacer->interrupted;
  pacer->wait = wait;
  GST_OBJECT_UNLOCK (element);

  const gboolean reached = !interrupted && gst_clock_id_wait (wait, NULL) != GST_CLOCK_UNSCHEDULED;

  GST_OBJECT_LOCK (element);
  pacer->wait = NULL;
  GST_OBJECT_UNLOCK (element);
  gst_clock_id_unref (wait);

  const GstClockTimeDiff lateness =
      GST_CLOCK_DIFF (gst_element_get_base_time (element) + *due, gst_clock_get_time (clock));
  if (lateness > 0)
    *due += lateness / period * period;
  return reached;
}

void
sim_pacer_set_interrupted (SimPacer *pacer, GstElement *element, gboolean interrupted)
{
  GST_OBJECT_LOCK (element);
  pacer->interrupted = interrupted;
  if (interrupted && pacer->wait)
    gst_clock_id_unschedule (pacer->wait);
  GST_OBJECT_UNLOCK (element);
}
