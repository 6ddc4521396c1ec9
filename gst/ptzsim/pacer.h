/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Holds a live source back until its next picture is due, as a camera's shutter would. */
#pragma once

#include <gst/gst.h>

/* Guarded by the element's object lock. All zero is ready for use. */
typedef struct {
  GstClockID wait;
  gboolean interrupted;
} SimPacer;

/* Waits until the running time `due`. If that is long past, moves it on by the whole periods
 * missed. FALSE if interrupted. */
gboolean sim_pacer_wait (
    SimPacer *pacer, GstElement *element, GstClockTime *due, GstClockTime period);

/* While interrupted, every wait ends at once. */
void sim_pacer_set_interrupted (SimPacer *pacer, GstElement *element, gboolean interrupted);
