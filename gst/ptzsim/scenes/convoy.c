/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A van on a winding road, seen from a vehicle that chases it. */
#include "convoy.h"

#include "control/headmodel.h"

#define SPEED (70 / 3.6) /* metres a second */
#define MEAN_GAP 10.0    /* metres from the camera to the van's middle, */
#define GAP_SWING 5.0    /* give or take this, */
#define GAP_PERIOD 20.0  /* over this many seconds */

/* The road's heading is a sine of the distance along it. The tightest bend has a radius of 127 m.
 */
#define BEND_HEADING 0.5                 /* radians */
#define BEND_WAVENUMBER (2 * G_PI / 400) /* radians a metre */
#define N_HARMONICS 6                    /* of the road's course; the next is under a micrometre */

#define CAMERA_HEIGHT 1.3 /* metres */
#define VAN_WIDTH 1.7
#define VAN_HEIGHT 1.4
#define VAN_LENGTH 2.4
#define CLEARANCE 0.35
#define ROAD_HALF_WIDTH 3.5
#define MARK_SPACING 4.0 /* metres from one piece of road to the next */
#define MARKS_AHEAD 45

#define STEERING_LAG 0.1 /* seconds */
#define DRIVING_STEP 0.005

typedef struct {
  gdouble time;
  gdouble distance; /* along the road, to the point nearest the chase vehicle */
  PursuitVec3 place;
  gboolean steered;
  PursuitHeadModel chassis; /* its pan is the heading: a turn rate is commanded, and lags */
} Convoy;

static gdouble
road_heading (gdouble distance)
{
  return BEND_HEADING * sin (BEND_WAVENUMBER * distance);
}

/* The middle of the road at the camera's height, facing along it. The Jacobi-Anger expansion lets
 * the heading's sine and cosine be integrated term by term. */
static PursuitPose
road_pose (gdouble distance)
{
  PursuitVec3 place = { 0, 0, j0 (BEND_HEADING) * distance };

  for (gint n = 1; n <= N_HARMONICS; n++) {
    const gdouble size = 2 * jn (n, BEND_HEADING) / (n * BEND_WAVENUMBER);
    const gdouble phase = n * BEND_WAVENUMBER * distance;

    if (n % 2)
      place.x += size * (1 - cos (phase));
    else
      place.z += size * sin (phase);
  }
  return (PursuitPose){
    pursuit_bearing_rotation ((PursuitBearing){ road_heading (distance) / PURSUIT_DEGREE, 0 }),
    place,
  };
}

static PursuitVec3
offset_from_road (const Convoy *convoy)
{
  const PursuitPose road = road_pose (convoy->distance), inverse = pursuit_pose_invert (&road);

  return pursuit_pose_apply (&inverse, convoy->place);
}

static PursuitPose
convoy_mount (gconstpointer state, gdouble time)
{
  const Convoy *convoy = state;

  if (!convoy->steered)
    return road_pose (SPEED * time);

  const gdouble ahead = time - convoy->time;
  const gdouble heading =
      convoy->chassis.position[PURSUIT_AXIS_PAN] + convoy->chassis.speed[PURSUIT_AXIS_PAN] * ahead;
  PursuitPose pose = sim_pose_at_bearing ((PursuitBearing){ heading, 0 }, SPEED * ahead);

  pose.translation = pursuit_vec3_add (pose.translation, convoy->place);
  return pose;
}

static gpointer
convoy_begin (G_GNUC_UNUSED GRand *dice)
{
  Convoy *convoy = g_new0 (Convoy, 1);
  PursuitProfile steering = *pursuit_profile_builtin ("ideal");

  steering.lag = STEERING_LAG;
  pursuit_head_model_init (&convoy->chassis, &steering, 0);
  return convoy;
}

static void
convoy_advance (gpointer state, gdouble time)
{
  Convoy *convoy = state;

  if (!convoy->steered) {
    convoy->time = convoy->chassis.time = time;
    convoy->distance = SPEED * time;
    convoy->place = road_pose (convoy->distance).translation;
    convoy->chassis.position[PURSUIT_AXIS_PAN] = road_heading (convoy->distance) / PURSUIT_DEGREE;
  }
  while (convoy->time < time) {
    const gdouble next = MIN (convoy->time + DRIVING_STEP, time);

    convoy->place = convoy_mount (convoy, next).translation;
    convoy->time = next;
    pursuit_head_model_advance (&convoy->chassis, next);
    convoy->distance += offset_from_road (convoy).z;
  }
}

void
sim_convoy_steer (gpointer state, gdouble time, gdouble curvature)
{
  Convoy *convoy = state;
  const gdouble turn[PURSUIT_N_AXES] = { curvature * SPEED / PURSUIT_DEGREE };

  convoy->steered = TRUE;
  pursuit_head_model_command (&convoy->chassis, time, turn);
}

SimOdometry
sim_convoy_odometry (gconstpointer state)
{
  const Convoy *convoy = state;

  return (SimOdometry){ convoy->place.x, convoy->place.z,
    convoy->chassis.position[PURSUIT_AXIS_PAN], SPEED, offset_from_road (convoy).x };
}

static PursuitPose
convoy_target (G_GNUC_UNUSED gconstpointer state, gdouble time)
{
  PursuitPose pose =
      road_pose (SPEED * time + MEAN_GAP + GAP_SWING * sin (2 * G_PI * time / GAP_PERIOD));

  pose.translation.y = CAMERA_HEIGHT - CLEARANCE - VAN_HEIGHT / 2;
  return pose;
}

/* A strip of ground from one mark to the next, between two distances right of the middle. */
static void
add_strip (
    SimPainter *painter, const PursuitPose marks[2], gdouble left, gdouble right, SimColour colour)
{
  const PursuitVec3 sides[] = { { left, CAMERA_HEIGHT, 0 }, { right, CAMERA_HEIGHT, 0 } };
  const PursuitVec3 corners[] = { pursuit_pose_apply (&marks[0], sides[0]),
    pursuit_pose_apply (&marks[0], sides[1]), pursuit_pose_apply (&marks[1], sides[1]),
    pursuit_pose_apply (&marks[1], sides[0]) };

  sim_painter_add (painter, corners, G_N_ELEMENTS (corners), colour);
}

static void
paint_grass (SimPainter *painter, PursuitVec3 place)
{
  const gdouble far = 500;
  const PursuitVec3 corners[] = { { place.x - far, CAMERA_HEIGHT, place.z - far },
    { place.x + far, CAMERA_HEIGHT, place.z - far },
    { place.x + far, CAMERA_HEIGHT, place.z + far },
    { place.x - far, CAMERA_HEIGHT, place.z + far } };

  sim_painter_add (painter, corners, G_N_ELEMENTS (corners), (SimColour){ 98, 132, 72 });
  sim_painter_apply (painter);
}

/* `first` is the number of the nearest mark, counted along the road. */
static void
paint_road (SimPainter *painter, const PursuitPose marks[MARKS_AHEAD], gint first)
{
  const SimColour tarmac = { 88, 88, 94 }, line = { 224, 224, 216 };

  for (gint i = 0; i + 1 < MARKS_AHEAD; i++) {
    const SimColour surface = sim_colour_shaded (tarmac, 1 + 0.06 * sin (2.4 * (first + i)));

    add_strip (painter, &marks[i], -ROAD_HALF_WIDTH, 0.5 * ROAD_HALF_WIDTH, surface);
    add_strip (painter, &marks[i], 0.5 * ROAD_HALF_WIDTH, 0.54 * ROAD_HALF_WIDTH, line);
    add_strip (painter, &marks[i], -1.04 * ROAD_HALF_WIDTH, -ROAD_HALF_WIDTH,
        (first + i) % 2 ? line : surface);
    add_strip (painter, &marks[i], -2 * ROAD_HALF_WIDTH, -1.04 * ROAD_HALF_WIDTH, surface);
  }
  sim_painter_apply (painter);
}

static void
paint_trees (SimPainter *painter, const PursuitPose marks[MARKS_AHEAD], gint first)
{
  for (gint i = MARKS_AHEAD - 1; i >= 0; i--) {
    const gint number = first + i;
    const gdouble x = number % 2 ? 5.5 : -10, height = 4.5 + sin (1.7 * number);

    if (number % 3 != 0)
      continue;
    sim_painter_select (painter, &(SimMotion){ marks[i], marks[i] });
    sim_painter_bar (painter, (PursuitVec3){ x, CAMERA_HEIGHT, 0 },
        (PursuitVec3){ x, CAMERA_HEIGHT - height, 0 }, 0.3, (SimColour){ 74, 56, 42 });
    sim_painter_ellipse (painter, (PursuitVec3){ x, CAMERA_HEIGHT - height, 0 },
        (PursuitVec2){ 1.4, 2 },
        sim_colour_shaded ((SimColour){ 52, 96, 50 }, 1 + 0.2 * sin (0.9 * number)));
  }
}

static void
paint_van (SimPainter *painter)
{
  static const SimColour faces[] = { { 176, 140, 40 }, { 255, 236, 150 }, { 250, 212, 72 } };
  const gdouble back = -VAN_LENGTH / 2, floor_y = VAN_HEIGHT / 2;

  for (gint side = -1; side <= 1; side += 2)
    sim_painter_bar (painter, (PursuitVec3){ side * 0.62, 0, back + 0.4 },
        (PursuitVec3){ side * 0.62, floor_y + CLEARANCE, back + 0.4 }, 0.24,
        (SimColour){ 26, 26, 28 });
  sim_painter_box (painter, (PursuitVec3){ VAN_WIDTH, VAN_HEIGHT, VAN_LENGTH }, faces);
  sim_painter_bar (painter, (PursuitVec3){ -0.55, -0.22, back }, (PursuitVec3){ 0.55, -0.22, back },
      0.4, (SimColour){ 52, 66, 84 });
  for (gint side = -1; side <= 1; side += 2)
    sim_painter_ellipse (painter, (PursuitVec3){ side * 0.58, 0.35, back },
        (PursuitVec2){ 0.08, 0.08 }, (SimColour){ 200, 30, 30 });
}

static void
convoy_paint (gconstpointer state, SimPainter *painter, const SimMotion *target)
{
  const Convoy *convoy = state;
  const gint first = floor (convoy->distance / MARK_SPACING) - 1;
  PursuitPose marks[MARKS_AHEAD];

  for (gint i = 0; i < MARKS_AHEAD; i++)
    marks[i] = road_pose ((first + i) * MARK_SPACING);
  sim_painter_select (painter, NULL);
  paint_grass (painter, convoy->place);
  paint_road (painter, marks, first);
  paint_trees (painter, marks, first);
  sim_painter_select (painter, target);
  paint_van (painter);
}

const SimScene sim_scene_convoy = {
  .width = 640,
  .height = 480,
  .rate = 30,
  .video_delay = 0.04,
  .profile = "ideal",
  .skyline = 7,
  .method = "lines",
  .size = { VAN_WIDTH, VAN_HEIGHT, VAN_LENGTH },
  .begin = convoy_begin,
  .advance = convoy_advance,
  .target = convoy_target,
  .mount = convoy_mount,
  .paint = convoy_paint,
};
