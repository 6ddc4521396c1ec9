/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The conversation with an ONVIF camera. Requests run side by side, each on a connection of its own
 * if need be, so that a stop waits for nothing; moves go one at a time, so that they stay in order.
 */
#include "device/onvif/discovery.h"
#include "device/units.h"

#include <math.h>

#define COMMAND_TIMEOUT (2 * G_TIME_SPAN_SECOND)
#define STATUS_TIMEOUT (1500 * PTZ_MS)
#define MAX_REPLY_SIZE ((gsize) 64 * 1024)
#define MAX_CALLS 8
#define MAX_RETRIES 4 /* of a request that meets a new Digest challenge */
#define POLL_PERIOD (100 * PTZ_MS)
#define RARE_POLL (2 * G_TIME_SPAN_SECOND)     /* after a status that was of no use */
#define POLL_PENALTY (30 * G_TIME_SPAN_SECOND) /* after one that hung, and may hold up commands */
#define MOTION_TIMEOUT 1.0 /* seconds without a command after which the camera should stop */

typedef enum {
  CALL_MOVE,
  CALL_REST,
  CALL_STOP,
  CALL_HOME,
  CALL_STATUS
} CallKind;

typedef struct {
  CallKind kind;
  OnvifRequest request;
  OnvifExchange *exchange;
  gint64 time;
  guint n_retries;
  gboolean has_timeout, ends_zoom;
  gboolean overtaken; /* by a stop, which the camera may therefore run first */
} Call;

typedef struct {
  OnvifClient client;
  GQueue calls;
  gboolean lacks_stop, zooming;
  enum {
    TIMEOUT_WORKS,
    TIMEOUT_SUSPECTED,
    TIMEOUT_REFUSED
  } timeout;
  gint64 poll_time; /* when the next status is due */
} Onvif;

static void
end_call (Onvif *self, Call *call)
{
  g_queue_remove (&self->calls, call);
  onvif_http_end (self->client.http, call->exchange);
  g_free (call);
}

static void
post (Onvif *self, Call *call)
{
  call->time = self->client.session->now;
  call->exchange = onvif_client_post (&self->client, &call->request,
      call->kind == CALL_STATUS ? STATUS_TIMEOUT : COMMAND_TIMEOUT, MAX_REPLY_SIZE);
}

static Call *
start_call (Onvif *self, CallKind kind, OnvifRequest request)
{
  Call *call = g_new (Call, 1);

  /* Only repeated stops pile up. The oldest call is kept, as it may be an overtaken move. */
  if (self->calls.length == MAX_CALLS)
    end_call (self, g_queue_peek_nth (&self->calls, 1));
  *call = (Call){ .kind = kind, .request = request };
  g_queue_push_tail (&self->calls, call);
  post (self, call);
  return call;
}

/* A profile counts positions from -1 to 1 across the travel, and zoom from 0 to 1. */
static gdouble
to_counts (const OnvifSpace *space, PursuitAxis axis, gdouble value)
{
  const gdouble share = (value - space->min) / (space->max - space->min);

  if (!space->exists)
    return value;
  return axis == PURSUIT_AXIS_ZOOM ? share : 2 * share - 1;
}

static gdouble
from_counts (const OnvifSpace *space, PursuitAxis axis, gdouble counts)
{
  const gdouble share = axis == PURSUIT_AXIS_ZOOM ? counts : (counts + 1) / 2;

  return space->min + CLAMP (share, 0, 1) * (space->max - space->min);
}

/* Gives whether the status held a position. */
static gboolean
report_status (PtzSession *session, const OnvifReply *reply, gint64 asked)
{
  const OnvifSpace *spaces = ((OnvifHead *) session->memory)->options.spaces[ONVIF_WAY_ABSOLUTE];

  for (PursuitAxis axis = 0; axis < PURSUIT_N_AXES; axis++) {
    const gdouble value = reply->position.values[axis];
    const gboolean is_in_other_space =
        reply->position_in_degrees && axis != PURSUIT_AXIS_ZOOM && !spaces[axis].in_degrees;

    if (!isnan (value))
      ptz_session_report (session, axis,
          is_in_other_space ? value * session->profile.axes[axis].counts_per_degree
                            : to_counts (&spaces[axis], axis, value),
          asked);
  }
  return !isnan (reply->position.values[PURSUIT_AXIS_PAN]);
}

static void
fit_axis (PtzSession *session, const OnvifHead *head, PursuitAxis axis)
{
  const OnvifSpace *space = &head->options.spaces[head->way][axis];
  const OnvifSpace *positions = &head->options.spaces[ONVIF_WAY_ABSOLUTE][axis];
  PursuitAxisProfile *profile = &session->profile.axes[axis];

  session->takes_goals[axis] = head->way != ONVIF_WAY_CONTINUOUS;
  if (!session->profile_is_named && positions->exists && positions->in_degrees)
    profile->counts_per_degree = 2 / (positions->max - positions->min);
  if (!space->exists)
    ptz_units_drop_axis (session, axis);
  else if (head->way == ONVIF_WAY_ABSOLUTE && axis != PURSUIT_AXIS_ZOOM)
    ptz_units_fit_travel (session, axis, -1, 1);
  else if (head->way == ONVIF_WAY_CONTINUOUS && space->in_degrees && space->max > 0 &&
      !session->profile_is_named)
    profile->max_speed = space->max;
}

static void
onvif_connect (PtzSession *session)
{
  Onvif *self = session->state;

  if (!session->memory)
    session->memory = g_new0 (OnvifHead, 1);

  OnvifHead *head = session->memory;
  onvif_client_init (&self->client, session);
  onvif_discover (&self->client, head);
  for (PursuitAxis axis = 0; !session->failure && axis < PURSUIT_N_AXES; axis++)
    fit_axis (session, head, axis);

  /* Goals start from where the head is. */
  const OnvifRequest request = onvif_request_status (head->profile);
  OnvifReply reply;
  if (head->way == ONVIF_WAY_ABSOLUTE && onvif_client_call (&self->client, &request, &reply))
    report_status (session, &reply, session->now);
}

static void
onvif_disconnect (PtzSession *session)
{
  Onvif *self = session->state;

  while (self->calls.head)
    end_call (self, self->calls.head->data);
  onvif_client_clear (&self->client);
}

static void
onvif_stop (PtzSession *session)
{
  Onvif *self = session->state;
  const OnvifHead *head = session->memory;

  for (const GList *item = self->calls.head; item; item = item->next) {
    Call *call = item->data;

    call->overtaken = call->kind == CALL_MOVE || call->kind == CALL_HOME;
  }
  if (head->way == ONVIF_WAY_CONTINUOUS)
    start_call (self, CALL_REST, onvif_head_request_rest (head));
  if (!self->lacks_stop)
    start_call (self, CALL_STOP, onvif_request_stop (head->profile));
}

static gdouble
motion_timeout (const Onvif *self, const OnvifOptions *options)
{
  const gdouble timeout = MAX (MOTION_TIMEOUT, options->min_timeout);

  if (self->timeout != TIMEOUT_WORKS)
    return 0;
  return options->max_timeout >= 0 ? MIN (timeout, options->max_timeout) : timeout;
}

static gdouble
coordinate (const OnvifHead *head, PursuitAxis axis, const PtzMove *move)
{
  const OnvifSpace *space = &head->options.spaces[head->way][axis];

  if (head->way == ONVIF_WAY_CONTINUOUS)
    return move->share[axis] * (move->share[axis] < 0 ? -MIN (space->min, 0) : space->max);
  if (head->way == ONVIF_WAY_ABSOLUTE)
    return from_counts (space, axis, move->goal[axis]);
  return CLAMP (move->offset[axis] * space->max, space->min, space->max);
}

static void
onvif_move (PtzSession *session, const PtzMove *move)
{
  Onvif *self = session->state;
  const OnvifHead *head = session->memory;
  const gdouble timeout =
      head->way == ONVIF_WAY_CONTINUOUS ? motion_timeout (self, &head->options) : 0;
  OnvifVector vector;

  for (PursuitAxis axis = 0; axis < PURSUIT_N_AXES; axis++)
    vector.values[axis] = coordinate (head, axis, move);

  /* A lens at rest is left alone, so that an operator can zoom while the head tracks. */
  self->zooming |= move->speed[PURSUIT_AXIS_ZOOM] != 0;
  if (!self->zooming)
    vector.values[PURSUIT_AXIS_ZOOM] = NAN;

  Call *call = start_call (self, CALL_MOVE,
      onvif_request_move (
          head->profile, head->way, head->options.spaces[head->way], &vector, timeout));
  call->has_timeout = timeout > 0;
  call->ends_zoom = move->speed[PURSUIT_AXIS_ZOOM] == 0;
}

static void
onvif_home (PtzSession *session)
{
  start_call (
      session->state, CALL_HOME, onvif_request_home (((OnvifHead *) session->memory)->profile));
}

static void
finish_status (PtzSession *session, const Call *call, const OnvifReply *reply)
{
  Onvif *self = session->state;

  if (call->exchange->state == ONVIF_HTTP_TIMED_OUT)
    self->poll_time = session->now + POLL_PENALTY;
  else if (!report_status (session, reply, call->time))
    self->poll_time = session->now + RARE_POLL;
  else /* a slow camera is left to its commands for half of the time */
    self->poll_time = call->time + MAX (POLL_PERIOD, 2 * (session->now - call->time));
}

static void
finish_command (PtzSession *session, const Call *call, const OnvifReply *reply)
{
  Onvif *self = session->state;

  if (call->overtaken) {
    session->outcome = PTZ_OUTCOME_LOST;
  } else if (reply->kind == ONVIF_REPLY_DONE) {
    if (session->outcome == PTZ_OUTCOME_UNKNOWN)
      session->outcome = PTZ_OUTCOME_TAKEN;
    if (call->kind == CALL_MOVE && self->timeout == TIMEOUT_SUSPECTED)
      self->timeout = TIMEOUT_REFUSED;
    self->zooming &= !call->ends_zoom && call->kind != CALL_REST;
  } else if (call->has_timeout && reply->is_soap_fault) {
    self->timeout = TIMEOUT_SUSPECTED;
    session->outcome = PTZ_OUTCOME_LOST;
  } else {
    if (self->timeout == TIMEOUT_SUSPECTED)
      self->timeout = TIMEOUT_WORKS;
    if (call->kind == CALL_REST && (self->lacks_stop || !reply->is_soap_fault))
      session->outcome = PTZ_OUTCOME_LOST;
    ptz_session_warn (session,
        "%s did not take %s (%s). If this goes on, check the camera's PTZ settings, and that "
        "nothing "
        "else is controlling it.",
        session->address->shown, call->request.operation, reply->fault);
  }
}

/* Gives FALSE if the call has been sent again. */
static gboolean
finish_call (PtzSession *session, Call *call)
{
  Onvif *self = session->state;
  const OnvifExchange *exchange = call->exchange;
  const gboolean is_continuous = ((OnvifHead *) session->memory)->way == ONVIF_WAY_CONTINUOUS;
  OnvifReply reply;

  onvif_client_read (&self->client, exchange, &call->request, &reply);
  if (reply.kind == ONVIF_REPLY_NOT_AUTHORIZED && call->n_retries++ < MAX_RETRIES &&
      onvif_client_accept_challenge (&self->client, exchange)) {
    if (call->overtaken)
      return TRUE;
    onvif_http_end (self->client.http, call->exchange);
    post (self, call);
    return FALSE;
  }

  if (reply.kind == ONVIF_REPLY_DONE)
    ptz_session_heard (session);
  else if (call->kind == CALL_STATUS && reply.kind == ONVIF_REPLY_GARBAGE &&
      exchange->state != ONVIF_HTTP_BROKEN && exchange->state != ONVIF_HTTP_TIMED_OUT)
    ptz_session_warn_of_garbage (session, "ONVIF");

  if (call->kind == CALL_STATUS && exchange->state != ONVIF_HTTP_BROKEN)
    finish_status (session, call, &reply);
  else if (call->kind == CALL_STOP)
    self->lacks_stop |= is_continuous &&
        (reply.kind == ONVIF_REPLY_NOT_SUPPORTED || exchange->state == ONVIF_HTTP_TIMED_OUT);
  else if (exchange->state != ONVIF_HTTP_ANSWERED)
    onvif_client_fail (&self->client, exchange);
  else if (reply.kind == ONVIF_REPLY_NOT_AUTHORIZED)
    ptz_session_fail (session, PURSUIT_ERROR_FAILED,
        "%s no longer takes the credentials; its clock may have jumped.", session->address->shown);
  else
    finish_command (session, call, &reply);
  return TRUE;
}

static void
onvif_tick (PtzSession *session)
{
  Onvif *self = session->state;
  gboolean commanding = FALSE, polling = FALSE;

  if (!session->ready)
    ptz_session_announce (session);
  for (GList *item = self->calls.head, *next; item; item = next) {
    Call *call = item->data;

    next = item->next;
    if (call->exchange->state != ONVIF_HTTP_PENDING && finish_call (session, call))
      end_call (self, call);
    else if (call->kind == CALL_STATUS)
      polling = TRUE;
    else
      commanding = TRUE;
  }
  session->busy_until = commanding ? PTZ_NEVER : 0;
  if (!commanding && !polling && ptz_session_may_poll (session, self->poll_time))
    start_call (self, CALL_STATUS, onvif_request_status (((OnvifHead *) session->memory)->profile));
}

static void
onvif_wait (PtzSession *session, gint fd, gint milliseconds)
{
  const Onvif *self = session->state;

  /* Posting one request may have finished another. */
  for (const GList *item = self->calls.head; item; item = item->next)
    if (((Call *) item->data)->exchange->state != ONVIF_HTTP_PENDING)
      return;
  onvif_http_wait (self->client.http, fd, milliseconds);
}

const PtzProtocol ptz_protocol_onvif = {
  .profile = "generic-onvif",
  .options = PTZ_OPTIONS_ONVIF,
  .state_size = sizeof (Onvif),
  .refresh = 400 * PTZ_MS, /* twice within the motion timeout */
  .connect = onvif_connect,
  .disconnect = onvif_disconnect,
  .stop = onvif_stop,
  .move = onvif_move,
  .home = onvif_home,
  .tick = onvif_tick,
  .wait = onvif_wait,
};
