/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* virtual://: the ptzview or ptztestsrc upstream, or a dry run if there is neither. */
#include "head/backend.h"

#include "gst/shell/virtualhead.h"

#include <gst/pursuit/pursuit.h>
#include <math.h>

typedef struct {
  PtzHead head;
  GstPad *sink_pad;
} VirtualHead;

static void
virtual_close (PtzHead *head)
{
  gst_object_unref (((VirtualHead *) head)->sink_pad);
}

static void
virtual_poll (PtzHead *head)
{
  GstPursuitHeadReport report;

  if (!gst_pursuit_virtual_head_ask (((VirtualHead *) head)->sink_pad, &report)) {
    head->callbacks.ready (&head->profile, head->user_data);
    return;
  }

  /* Whatever profile the user names, the travel and the lens are the virtual head's own. */
  PursuitProfile profile = head->has_profile ? head->profile : report.profile;
  profile.fov = report.profile.fov;
  for (gint i = 0; i < PURSUIT_N_AXES; i++) {
    const PursuitAxisProfile *own = &report.profile.axes[i];

    profile.axes[i].min = head->signs[i] > 0 ? own->min : -own->max;
    profile.axes[i].max = head->signs[i] > 0 ? own->max : -own->min;
  }
  head->kind = PURSUIT_HEAD_VIRTUAL;
  head->reported = report.time;
  head->callbacks.ready (&profile, head->user_data);
  for (PursuitAxis axis = 0; axis < PURSUIT_N_AXES; axis++)
    head->callbacks.position (
        axis, head->signs[axis] * report.position[axis], report.time, head->user_data);
}

static gboolean
virtual_drive (PtzHead *head, const PursuitPlan *plan, GError **error G_GNUC_UNUSED)
{
  for (guint i = 0; i < plan->n_commands; i++) {
    const GstClockTime stamp = round (fmax (plan->times[i], 0) * GST_SECOND);
    const gdouble *speed = plan->commands[i].speed, *signs = head->signs;

    gst_pad_push_event (((VirtualHead *) head)->sink_pad,
        gst_pursuit_event_new_drive (stamp, signs[PURSUIT_AXIS_PAN] * speed[PURSUIT_AXIS_PAN],
            signs[PURSUIT_AXIS_TILT] * speed[PURSUIT_AXIS_TILT],
            signs[PURSUIT_AXIS_ZOOM] * speed[PURSUIT_AXIS_ZOOM]));
    head->callbacks.sent (&plan->commands[i], (gdouble) stamp / GST_SECOND, head->user_data);
  }
  return TRUE;
}

PtzHead *
ptz_virtual_head_open (const PtzHeadOptions *options)
{
  static const PtzHeadBackend backend = { virtual_close, virtual_poll, virtual_drive };
  VirtualHead *self = ptz_head_new (sizeof *self, &backend, options);

  self->sink_pad = gst_object_ref (options->sink_pad);
  return &self->head;
}
