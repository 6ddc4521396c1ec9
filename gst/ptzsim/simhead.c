/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "simhead.h"

#include "gst/shell/virtualhead.h"

#include <gst/pursuit/pursuit.h>
#include <math.h>
#include <string.h>

void
sim_head_init (SimHead *head)
{
  g_mutex_init (&head->lock);
}

void
sim_head_clear (SimHead *head)
{
  g_mutex_clear (&head->lock);
}

void
sim_head_start (SimHead *head, const PursuitProfile *profile, gboolean follows_clock)
{
  g_mutex_lock (&head->lock);
  pursuit_head_model_init (&head->model, profile, -profile->video_delay);
  for (gint i = 0; i < PURSUIT_N_AXES; i++)
    head->model.profile.axes[i].inverted = FALSE;
  head->timestamp = 0;
  head->follows_clock = follows_clock;
  head->started = TRUE;
  g_atomic_int_set (&head->maybe_steered, TRUE);
  g_mutex_unlock (&head->lock);
}

void
sim_head_stop (SimHead *head)
{
  g_mutex_lock (&head->lock);
  head->started = FALSE;
  g_mutex_unlock (&head->lock);
}

void
sim_head_rewind (SimHead *head)
{
  g_mutex_lock (&head->lock);
  const PursuitHeadModel before = head->model;
  pursuit_head_model_init (&head->model, &before.profile, -before.profile.video_delay);
  memcpy (head->model.position, before.position, sizeof before.position);
  head->timestamp = 0;
  g_mutex_unlock (&head->lock);
}

gdouble
sim_head_confine (SimHead *head, PursuitAxis axis, gdouble min, gdouble max)
{
  g_mutex_lock (&head->lock);
  const gdouble position = CLAMP (head->model.position[axis], min, max);
  head->model.position[axis] = position;
  head->model.profile.axes[axis].min = min;
  head->model.profile.axes[axis].max = max;
  g_mutex_unlock (&head->lock);
  return position;
}

void
sim_head_wait_for_servo (SimHead *head, GstPad *pad)
{
  if (g_atomic_int_compare_and_exchange (&head->maybe_steered, TRUE, FALSE) &&
      gst_pursuit_virtual_head_wait (pad))
    g_atomic_int_set (&head->maybe_steered, TRUE);
}

SimHeadState
sim_head_take_picture (SimHead *head, gdouble timestamp)
{
  SimHeadState state;

  g_mutex_lock (&head->lock);
  head->timestamp = timestamp;
  pursuit_head_model_advance (&head->model, timestamp - head->model.profile.video_delay);
  memcpy (state.position, head->model.position, sizeof state.position);
  memcpy (state.speed, head->model.speed, sizeof state.speed);
  g_mutex_unlock (&head->lock);
  return state;
}

/* 0 unless the element is playing. It takes the element's lock, so call it without the head's. */
static gdouble
read_clock (GstElement *element)
{
  GST_OBJECT_LOCK (element);
  const gboolean playing = GST_STATE (element) == GST_STATE_PLAYING;
  GST_OBJECT_UNLOCK (element);

  const GstClockTime time = gst_element_get_current_running_time (element);
  return playing && GST_CLOCK_TIME_IS_VALID (time) ? (gdouble) time / GST_SECOND : 0;
}

static gdouble
get_now (const SimHead *head, gdouble clock)
{
  return head->follows_clock ? MAX (clock, head->timestamp) : head->timestamp;
}

gboolean
sim_head_obey (SimHead *head, GstElement *element, GstEvent *event)
{
  gdouble speed[PURSUIT_N_AXES];
  GstClockTime stamp;

  if (!gst_pursuit_event_parse_drive (event, &stamp, &speed[PURSUIT_AXIS_PAN],
          &speed[PURSUIT_AXIS_TILT], &speed[PURSUIT_AXIS_ZOOM]))
    return FALSE;

  const gdouble clock = read_clock (element);
  const gdouble given = ((gdouble) stamp + gst_event_get_running_time_offset (event)) / GST_SECOND;

  g_mutex_lock (&head->lock);
  if (head->started)
    pursuit_head_model_command (
        &head->model, GST_CLOCK_TIME_IS_VALID (stamp) ? given : get_now (head, clock), speed);
  g_mutex_unlock (&head->lock);
  return TRUE;
}

gboolean
sim_head_answer (SimHead *head, GstElement *element, GstQuery *query)
{
  if (!gst_pursuit_virtual_head_is_asked (query))
    return FALSE;

  const gdouble clock = read_clock (element);

  g_mutex_lock (&head->lock);
  const gboolean started = head->started;
  GstPursuitHeadReport report = { .time = get_now (head, clock) };
  PursuitHeadModel model = head->model;
  g_mutex_unlock (&head->lock);

  if (!started)
    return FALSE;
  g_atomic_int_set (&head->maybe_steered, TRUE);
  pursuit_head_model_advance (&model, report.time);
  memcpy (report.position, model.position, sizeof report.position);
  report.profile = model.profile;
  gst_pursuit_virtual_head_answer (query, &report);
  return TRUE;
}
