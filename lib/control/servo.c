/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control/servo.h"

#include "control/framing.h"
#include "control/law.h"
#include "control/reckoning.h"
#include "control/rest.h"

#include <string.h>

#define TURN_GAIN 30.0      /* per second, at the most */
#define GENTLE_GAIN 2.0     /* per second, for the zoom and for the way home */
#define PRECISION 0.4       /* pixels: the head comes to rest this near to the aim */
#define LEAST_NOISE 0.8     /* pixels by which any still target may seem to wander, */
#define NOISE_SIGMAS 3.0    /* or this many of its standard deviations */
#define STEP_TOLERANCE 1.0  /* pixels of error that are not worth a change of speed step */
#define ZOOM_NOISE 0.1      /* doublings by which a target's size may wander */
#define ZOOM_PRECISION 0.02 /* doublings */
#define GROUP_SHARE 0.7     /* of the picture, that zoom has several targets fill at the most */
#define CAUTIOUS_SPEED 0.3  /* pictures a second, to catch up on an axis of unknown sense */
#define PROVING_TRAVEL 1.0  /* pictures: an axis that followed so far is not reversed */
#define STAMP_SIGMA 0.005   /* seconds by which a real picture's time may be off */
#define TIME_ROUNDING 1e-6  /* seconds */
#define MAX_TICKS (PURSUIT_PLAN_MAX_COMMANDS - 1) /* the caller may add a stop */

/* The speeds in force, and since when. */
typedef struct {
  PursuitCommand command;
  gdouble since[PURSUIT_N_AXES];
} Standing;

struct _PursuitServo {
  PursuitHeadKind kind;
  gboolean signs_known;
  PursuitServoSettings settings;
  PursuitReckoning reckoning;
  PursuitAttention attention;
  PursuitRest rests[PURSUIT_N_AXES];
  PursuitServoState state;

  /* Of the latest frame. */
  gboolean has_frame;
  gdouble time, stamp, interval;
  PursuitCamera camera;
  PursuitBearing aim_offset;
  gdouble zoom_goal;
  gdouble error;

  guint measured_serial; /* of the target whose place in the picture is being sampled */
  guint sized_serial;    /* of the target that first filled `first_share` of the picture */
  gdouble first_share;
  gdouble last_followed;

  Standing standing;
  PursuitPlan plan; /* the latest, of which nothing is yet in `standing` */
};

static gdouble
pick (PursuitBearing bearing, PursuitAxis axis)
{
  return axis == PURSUIT_AXIS_PAN ? bearing.pan : bearing.tilt;
}

static gdouble
pixel_width (const PursuitServo *servo)
{
  return 1 / (servo->camera.fx * PURSUIT_DEGREE);
}

static gboolean
is_proven (const PursuitServo *servo, PursuitAxis axis)
{
  return servo->signs_known || servo->reckoning.guards[axis].sense == PURSUIT_SENSE_RIGHT ||
      fabs (servo->reckoning.odometry.model.position[axis]) >
      PROVING_TRAVEL * pick (pursuit_framing_field (&servo->camera), axis);
}

/* In reckoned degrees. */
static PursuitLaw
make_law (const PursuitServo *servo, PursuitAxis axis)
{
  const PursuitServoSettings *settings = &servo->settings;
  const PursuitProfile *profile = &servo->reckoning.profile;
  const gdouble scale = servo->reckoning.odometry.scale[axis];
  PursuitLaw law = {
    .axis = &profile->axes[axis],
    .lag = profile->lag,
    .hold = fmax (PURSUIT_SERVO_TICK, profile->command_interval),
    .max_gain = GENTLE_GAIN,
    .max_speed = profile->axes[axis].max_speed,
    .max_catch_up = INFINITY,
    .max_acceleration = INFINITY,
    .min = -INFINITY,
    .max = INFINITY,
  };

  if (axis != PURSUIT_AXIS_ZOOM) {
    law.min = pick (settings->min, axis);
    law.max = pick (settings->max, axis);
    law.tolerance = STEP_TOLERANCE * pixel_width (servo) / scale;
    if (servo->state != PURSUIT_SERVO_HOMING)
      law.max_gain = TURN_GAIN;
    if (settings->max_speed > 0)
      law.max_speed = fmin (law.max_speed, settings->max_speed);
    if (settings->max_acceleration > 0)
      law.max_acceleration = settings->max_acceleration;
    if (!is_proven (servo, axis))
      law.max_catch_up = CAUTIOUS_SPEED * pursuit_framing_field (&servo->camera).pan / scale;
  }
  pursuit_reckoning_travel (&servo->reckoning, axis, &law.min, &law.max);
  return law;
}

/* `goal` is a bearing, and `noise` and `zone` are in its degrees. */
static void
update_rest (PursuitServo *servo, PursuitAxis axis, gdouble goal, gdouble noise, gdouble zone)
{
  const PursuitOdometry *odometry = &servo->reckoning.odometry;
  const PursuitLaw law = make_law (servo, axis);
  const gdouble precision =
      axis == PURSUIT_AXIS_ZOOM ? ZOOM_PRECISION : PRECISION * pixel_width (servo);
  const PursuitRestInput input = {
    .goal = CLAMP (goal, pursuit_odometry_to_bearing (odometry, axis, law.min),
        pursuit_odometry_to_bearing (odometry, axis, law.max)),
    .position = pursuit_odometry_to_bearing (
        odometry, axis, pursuit_odometry_resting_place (odometry, axis)),
    .noise = noise,
    .precision = fmax (precision, pursuit_law_resolution (&law) * odometry->scale[axis]),
    .zone = zone,
  };

  pursuit_rest_update (&servo->rests[axis], servo->stamp, &input);
}

static void
frame_zoom (PursuitServo *servo, const PursuitServoFrame *frame, const PursuitSighting *group,
    PursuitBearing error)
{
  const PursuitSubject *only = pursuit_attention_get_only (&servo->attention);
  gdouble share = servo->settings.size;

  if (!servo->settings.auto_zoom) {
    servo->rests[PURSUIT_AXIS_ZOOM] = (PursuitRest){ 0 };
    servo->sized_serial = 0;
    return;
  }
  if (only && only->serial != servo->sized_serial) {
    servo->sized_serial = only->serial;
    servo->first_share = pursuit_framing_share (&servo->camera, group->size);
  }
  if (share == 0)
    share = servo->first_share;
  servo->zoom_goal = log2 (frame->search->head.zoom) +
      pursuit_framing_zoom (&servo->camera, group->size, error, only ? share : GROUP_SHARE);
  update_rest (servo, PURSUIT_AXIS_ZOOM, servo->zoom_goal, ZOOM_NOISE, 0);
}

static void
frame_group (PursuitServo *servo, const PursuitServoFrame *frame, const PursuitSighting *group)
{
  const PursuitBearing field = pursuit_framing_field (&servo->camera);
  const PursuitBearing head = frame->search->head.bearing;

  servo->aim_offset = pursuit_framing_offset (
      group->bearing, pursuit_framing_aim_ray (&servo->camera, servo->settings.aim));

  const PursuitBearing goal = {
    group->bearing.pan + servo->aim_offset.pan,
    group->bearing.tilt + servo->aim_offset.tilt,
  };
  const PursuitBearing error = { goal.pan - head.pan, goal.tilt - head.tilt };

  servo->error = hypot (error.pan, error.tilt) / pixel_width (servo);
  for (PursuitAxis axis = 0; axis < PURSUIT_RESPONSE_AXES; axis++)
    update_rest (servo, axis, pick (goal, axis),
        fmax (LEAST_NOISE * pixel_width (servo), NOISE_SIGMAS * pick (group->sigma, axis)),
        servo->settings.dead_zone * pick (field, axis) / 2);
  frame_zoom (servo, frame, group, error);
}

/* Home is where a virtual head started. */
static void
frame_home (PursuitServo *servo)
{
  for (PursuitAxis axis = 0; axis < PURSUIT_N_AXES; axis++) {
    const gdouble home = pursuit_readings_from_head (&servo->reckoning.readings[axis], 0);

    update_rest (servo, axis, pursuit_odometry_to_bearing (&servo->reckoning.odometry, axis, home),
        axis == PURSUIT_AXIS_ZOOM ? ZOOM_PRECISION : LEAST_NOISE * pixel_width (servo), 0);
  }
}

static void
attend (PursuitServo *servo, const PursuitServoFrame *frame)
{
  const PursuitReckoning *reckoning = &servo->reckoning;
  PursuitCamera widest = servo->camera;

  if (servo->settings.auto_zoom) {
    gdouble min = -INFINITY, max = INFINITY;

    pursuit_reckoning_travel (reckoning, PURSUIT_AXIS_ZOOM, &min, &max);
    if (pursuit_readings_are_trusted (&reckoning->readings[PURSUIT_AXIS_ZOOM]))
      widest = pursuit_camera_zoomed (&servo->camera,
          exp2 (pursuit_odometry_to_bearing (&reckoning->odometry, PURSUIT_AXIS_ZOOM, min)) /
              frame->search->head.zoom);
  }

  const PursuitView view = {
    .time = frame->time,
    .aim = pursuit_bearing_from_ray (
        frame->search->head.bearing, pursuit_framing_aim_ray (&servo->camera, servo->settings.aim)),
    .room = pursuit_framing_field (&widest),
  };
  pursuit_attention_update (&servo->attention, &view, frame->observations, frame->n_observations);
}

/* Samples one target for as long as it lasts. What the predictor rejects counts too: under a
 * reversed axis, it is just those measurements that tell. */
static void
sample_response (PursuitServo *servo, const PursuitServoFrame *frame)
{
  const PursuitObservation *chosen = NULL;

  for (guint i = 0; i < frame->n_observations; i++) {
    const PursuitObservation *one = &frame->observations[i];

    if (one->measurement->found && one->forecast->verdict.state != PURSUIT_STATE_LOST &&
        (!chosen || one->search->target.serial == servo->measured_serial))
      chosen = one;
  }
  if (!chosen)
    return;
  if (chosen->search->target.serial != servo->measured_serial)
    pursuit_response_interrupt (&servo->reckoning.response);
  servo->measured_serial = chosen->search->target.serial;

  const PursuitBearing head = chosen->search->head.bearing;
  const PursuitBearing seen = pursuit_bearing_from_ray (
      head, pursuit_camera_unproject (&servo->camera, chosen->measurement->placement.centre));
  const PursuitResponseSample sample = {
    frame->stamp,
    { seen.pan - head.pan, seen.tilt - head.tilt },
  };
  pursuit_response_add (
      &servo->reckoning.response, &servo->reckoning.odometry, &sample, pixel_width (servo));
}

static void
learn_head (PursuitServo *servo, const PursuitServoFrame *frame, gdouble now)
{
  PursuitReckoning *reckoning = &servo->reckoning;
  gboolean has_target = FALSE;

  for (guint i = 0; i < frame->n_observations; i++)
    has_target |= frame->observations[i].search->target.serial != 0;
  if (!has_target && frame->search->target.serial == 0)
    pursuit_reckoning_align (reckoning);

  sample_response (servo, frame);
  for (PursuitAxis axis = 0; axis < PURSUIT_RESPONSE_AXES; axis++)
    pursuit_sense_guard_update (
        &reckoning->guards[axis], &reckoning->response, axis, &reckoning->profile, now);
  if (servo->settings.adapt)
    pursuit_reckoning_adapt (reckoning, frame->stamp);
}

static PursuitServoState
state_without_subject (const PursuitServo *servo, const PursuitServoFrame *frame)
{
  for (guint i = 0; i < frame->n_observations; i++) {
    const PursuitState state = frame->observations[i].forecast->verdict.state;

    if (state == PURSUIT_STATE_TRACKING || state == PURSUIT_STATE_COASTING)
      return PURSUIT_SERVO_HOLDING;
  }
  if (servo->settings.home_after > 0 &&
      servo->stamp - servo->last_followed >= servo->settings.home_after)
    return PURSUIT_SERVO_HOMING;
  return PURSUIT_SERVO_IDLE;
}

static void
enter (PursuitServo *servo, PursuitServoState state)
{
  if (state != servo->state)
    memset (servo->rests, 0, sizeof servo->rests);
  servo->state = state;
}

void
pursuit_servo_observe (PursuitServo *servo, const PursuitServoSettings *settings,
    const PursuitServoFrame *frame, gdouble now)
{
  const PursuitSenseGuard *guards = servo->reckoning.guards;
  const gboolean first = !servo->has_frame;
  PursuitSighting group;

  servo->settings = *settings;
  servo->has_frame = TRUE;
  servo->time = frame->time;
  servo->stamp = frame->stamp;
  servo->interval = frame->interval;
  servo->camera = frame->search->camera;
  servo->error = 0;
  pursuit_odometry_advance (&servo->reckoning.odometry, now);
  if (first)
    pursuit_reckoning_adopt (&servo->reckoning, frame->search->head.bearing);
  pursuit_reckoning_correct (&servo->reckoning, frame->stamp, settings->video_delay);
  if (servo->kind != PURSUIT_HEAD_DRY)
    learn_head (servo, frame, now);
  attend (servo, frame);

  if (guards[0].sense == PURSUIT_SENSE_REVERSED || guards[1].sense == PURSUIT_SENSE_REVERSED) {
    enter (servo, PURSUIT_SERVO_REVERSED);
  } else if (guards[0].testing || guards[1].testing) {
    enter (servo, PURSUIT_SERVO_HOLDING);
  } else if (pursuit_attention_sight (&servo->attention, frame->time, &group)) {
    enter (servo, PURSUIT_SERVO_FOLLOWING);
    frame_group (servo, frame, &group);
  } else {
    enter (servo, state_without_subject (servo, frame));
  }
  if (servo->state == PURSUIT_SERVO_FOLLOWING || servo->state == PURSUIT_SERVO_HOLDING)
    servo->last_followed = frame->stamp;
  if (servo->state == PURSUIT_SERVO_HOMING && servo->kind != PURSUIT_HEAD_REAL)
    frame_home (servo);
}

/* Fills in the goal of `task`, in reckoned degrees, from sightings a command's hold apart. */
static void
set_goal (const PursuitServo *servo, PursuitAxis axis, const PursuitLaw *law,
    const PursuitSighting sightings[2], PursuitTask *task)
{
  const PursuitOdometry *odometry = &servo->reckoning.odometry;
  const PursuitRest *rest = &servo->rests[axis];
  const gdouble scale = odometry->scale[axis];
  gdouble goal = rest->mean;

  if (servo->state == PURSUIT_SERVO_FOLLOWING && !rest->still && axis != PURSUIT_AXIS_ZOOM) {
    goal = pick (sightings[0].bearing, axis) + pick (servo->aim_offset, axis);
    task->rate = pick (sightings[0].rate, axis) / scale;
    task->acceleration = (pick (sightings[1].rate, axis) / scale - task->rate) / law->hold;
  }
  task->goal = pursuit_odometry_from_bearing (odometry, axis, goal);
}

/* `head` has been advanced to when a command given at `time` acts. */
static PursuitCommand
decide (const PursuitServo *servo, const PursuitLaw *laws, const PursuitHeadModel *head,
    const Standing *standing, gdouble time)
{
  const gdouble shown = head->time + servo->reckoning.delay - servo->stamp + servo->time;
  PursuitSighting sightings[2] = { 0 };
  PursuitCommand command = { 0 };

  if (servo->state != PURSUIT_SERVO_FOLLOWING && servo->state != PURSUIT_SERVO_HOMING)
    return command;
  for (guint i = 0; servo->state == PURSUIT_SERVO_FOLLOWING && i < G_N_ELEMENTS (sightings); i++)
    if (!pursuit_attention_sight (&servo->attention, shown + i * laws->hold, &sightings[i]))
      return command;

  for (PursuitAxis axis = 0; axis < PURSUIT_N_AXES; axis++) {
    PursuitTask task = {
      .position = head->position[axis],
      .speed = head->speed[axis],
      .last_command = standing->command.speed[axis],
      .last_command_age = time - standing->since[axis],
    };

    if (!servo->rests[axis].awake)
      continue;
    set_goal (servo, axis, &laws[axis], sightings, &task);
    command.speed[axis] = pursuit_law_command (&laws[axis], &task);
  }
  return command;
}

static void
stand (Standing *standing, const PursuitCommand *command, gdouble time)
{
  for (gint i = 0; i < PURSUIT_N_AXES; i++)
    if (command->speed[i] != standing->command.speed[i])
      standing->since[i] = time;
  standing->command = *command;
}

/* Whether the head would take a new command. A stop is never held back. */
static gboolean
may_change (const PursuitServo *servo, const Standing *standing, const PursuitCommand *command,
    gdouble time)
{
  const gdouble latest = fmax (fmax (standing->since[0], standing->since[1]), standing->since[2]);

  return pursuit_command_is_stop (command) ||
      time - latest > servo->reckoning.profile.command_interval - TIME_ROUNDING;
}

void
pursuit_servo_plan (PursuitServo *servo, gdouble now, gdouble until, PursuitPlan *plan)
{
  PursuitLaw laws[PURSUIT_N_AXES];

  for (guint i = 0; i < servo->plan.n_commands && servo->plan.times[i] < now; i++)
    stand (&servo->standing, &servo->plan.commands[i], servo->plan.times[i]);
  pursuit_odometry_advance (&servo->reckoning.odometry, now);
  for (PursuitAxis axis = 0; servo->has_frame && axis < PURSUIT_N_AXES; axis++)
    laws[axis] = make_law (servo, axis);

  PursuitHeadModel head = servo->reckoning.odometry.model;
  Standing standing = servo->standing;
  const guint n_ticks = CLAMP (round ((until - now) / PURSUIT_SERVO_TICK), 1, MAX_TICKS);

  plan->n_commands = 0;
  pursuit_head_model_command (&head, now, standing.command.speed);
  for (guint tick = 0; tick < n_ticks; tick++) {
    const gdouble time = now + tick * (until - now) / n_ticks;

    pursuit_head_model_advance (&head, time + head.profile.dead_time);

    PursuitCommand command = decide (servo, laws, &head, &standing, time);
    if (!may_change (servo, &standing, &command, time))
      command = standing.command;
    if (tick > 0 && pursuit_command_speeds_equal (&command, &standing.command))
      continue;
    stand (&standing, &command, time);
    pursuit_head_model_command (&head, time, command.speed);
    plan->times[plan->n_commands] = time;
    plan->commands[plan->n_commands++] = command;
  }
  servo->plan = *plan;
}

void
pursuit_servo_interrupt (PursuitServo *servo, gdouble now)
{
  stand (&servo->standing, &(PursuitCommand){ 0 }, now);
  servo->plan.n_commands = 0;
  enter (servo, PURSUIT_SERVO_IDLE);
}

void
pursuit_servo_track (PursuitServo *servo, PursuitHeadTrack *track)
{
  PursuitReckoning *reckoning = &servo->reckoning;
  const PursuitFrameTiming timing = {
    .frame_time = servo->time,
    .taken = servo->stamp - reckoning->delay,
    .interval = servo->interval,
    .sigma = servo->kind == PURSUIT_HEAD_REAL ? STAMP_SIGMA : 0,
  };

  if (!servo->has_frame)
    pursuit_reckoning_align (reckoning);
  track->fov = pursuit_reckoning_fov (reckoning);
  pursuit_odometry_track (&reckoning->odometry, &timing, track);
}

PursuitServo *
pursuit_servo_new (
    const PursuitProfile *profile, PursuitHeadKind kind, gboolean signs_known, gdouble time)
{
  PursuitServo *servo = g_new0 (PursuitServo, 1);

  servo->kind = kind;
  servo->signs_known = signs_known;
  servo->stamp = servo->last_followed = time;
  servo->interval = PURSUIT_SERVO_TICK;
  for (gint i = 0; i < PURSUIT_N_AXES; i++)
    servo->standing.since[i] = -INFINITY;
  pursuit_reckoning_init (&servo->reckoning, profile, kind == PURSUIT_HEAD_VIRTUAL, time);
  return servo;
}

void
pursuit_servo_free (PursuitServo *servo)
{
  g_free (servo);
}

void
pursuit_servo_set_profile (PursuitServo *servo, const PursuitProfile *profile)
{
  servo->reckoning.profile = *profile;
  pursuit_odometry_set_profile (&servo->reckoning.odometry, profile);
}

void
pursuit_servo_note_command (PursuitServo *servo, const PursuitCommand *command, gdouble time)
{
  pursuit_head_model_command (&servo->reckoning.odometry.model, time, command->speed);
}

void
pursuit_servo_note_position (PursuitServo *servo, PursuitAxis axis, gdouble position, gdouble time)
{
  PursuitReckoning *reckoning = &servo->reckoning;

  pursuit_odometry_advance (&reckoning->odometry, time);
  pursuit_readings_add (&reckoning->readings[axis], &reckoning->profile.axes[axis], time, position,
      pursuit_odometry_recall (&reckoning->odometry, axis, time));
}

void
pursuit_servo_forgive (PursuitServo *servo)
{
  memset (&servo->reckoning.response, 0, sizeof servo->reckoning.response);
  memset (servo->reckoning.guards, 0, sizeof servo->reckoning.guards);
}

PursuitServoStatus
pursuit_servo_get_status (const PursuitServo *servo)
{
  const PursuitReckoning *reckoning = &servo->reckoning;
  PursuitServoStatus status = {
    .state = servo->state,
    .fit = pursuit_reckoning_get_fit (reckoning),
    .error = servo->error,
  };
  gboolean awake = FALSE;

  for (PursuitAxis axis = 0; axis < PURSUIT_N_AXES; axis++) {
    awake |= servo->rests[axis].awake;
    status.position[axis] = pursuit_readings_to_head (
        &reckoning->readings[axis], reckoning->odometry.model.position[axis]);
  }
  for (PursuitAxis axis = 0; axis < PURSUIT_RESPONSE_AXES; axis++)
    status.reversed[axis] = reckoning->guards[axis].sense == PURSUIT_SENSE_REVERSED;
  if (status.state == PURSUIT_SERVO_FOLLOWING && !awake)
    status.state = PURSUIT_SERVO_RESTING;
  return status;
}
