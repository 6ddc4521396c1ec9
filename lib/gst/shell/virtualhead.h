/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Asking the ptzview or ptztestsrc upstream where it points, as one would ask a real head. */
#pragma once

#include "control/profile.h"

#include <gst/gst.h>

typedef struct {
  gdouble
      time; /* the running time of the reading, in seconds; pictures show it a video delay later */
  gdouble position[PURSUIT_N_AXES];
  PursuitProfile profile; /* with the travel that is left at the present zoom */
} GstPursuitHeadReport;

/* FALSE if there is no virtual head upstream of `sink_pad`. */
gboolean gst_pursuit_virtual_head_ask (GstPad *sink_pad, GstPursuitHeadReport *report);

gboolean gst_pursuit_virtual_head_is_asked (GstQuery *query);
void gst_pursuit_virtual_head_answer (GstQuery *query, const GstPursuitHeadReport *report);

/* Returns once whatever steers the head has acted on every frame pushed from `source_pad`, which
 * keeps a run exact across queues. FALSE if nothing steers it. Call it with no lock held. */
gboolean gst_pursuit_virtual_head_wait (GstPad *source_pad);

/* Whatever steers the head answers such a query with TRUE. */
gboolean gst_pursuit_virtual_head_is_waiting (GstQuery *query);
