/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A person who walks round the square, and starts, stops and turns without warning. */
#include "scene.h"

#define RANGE 7.0      /* metres, */
#define RANGE_SWAY 0.6 /* give or take this */
#define DROP 0.3       /* metres from the camera's height down to the middle of the body */
#define TOP_SPEED 18.0 /* degrees a second */
#define SLOW_SPEED 8.0
#define ACCELERATION 14.0 /* degrees a second squared: 1.7 m/s^2, a brisk start */
#define TURN_BACK 25.0    /* degrees of pan, past which the next walk heads for the middle */
#define STRIDE 12.0       /* degrees of pan for two paces */
#define FIRST_WAIT 1.0    /* seconds */

/* The speed eases from one value to the next, and then holds. */
typedef struct {
  gdouble start, easing, end; /* seconds; `easing` is a duration */
  gdouble pan, from_speed, to_speed;
} Leg;

typedef struct {
  guint32 seed; /* of the next leg */
  Leg leg;
  gdouble time;
} Walker;

static gdouble
eased_share (const Leg *leg, gdouble time)
{
  return CLAMP ((time - leg->start) / leg->easing, 0, 1);
}

static gdouble
leg_speed (const Leg *leg, gdouble time)
{
  const gdouble share = eased_share (leg, time);

  return leg->from_speed + (leg->to_speed - leg->from_speed) * share * share * (3 - 2 * share);
}

static gdouble
leg_pan (const Leg *leg, gdouble time)
{
  const gdouble share = eased_share (leg, time), elapsed = time - leg->start;
  const gdouble at_new_speed =
      leg->easing * share * share * share * (1 - share / 2) + MAX (elapsed - leg->easing, 0);

  return leg->pan + leg->from_speed * elapsed + (leg->to_speed - leg->from_speed) * at_new_speed;
}

/* From rest, either way; from a walk, a stop or a turn. Every other walk is at full speed. */
static gdouble
choose_speed (GRand *dice, gdouble pan, gdouble speed)
{
  const gdouble pace =
      g_rand_boolean (dice) ? TOP_SPEED : g_rand_double_range (dice, SLOW_SPEED, TOP_SPEED);
  const gboolean heads = g_rand_boolean (dice);

  if (speed != 0)
    return heads || (fabs (pan) > TURN_BACK && pan * speed < 0) ? 0 : -copysign (pace, speed);
  if (fabs (pan) > TURN_BACK)
    return -copysign (pace, pan);
  return heads ? pace : -pace;
}

static void
take_next_leg (Walker *walker)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (walker->seed);
  const Leg *last = &walker->leg;
  Leg next = { .start = last->end, .pan = leg_pan (last, last->end), .from_speed = last->to_speed };

  next.to_speed = choose_speed (dice, next.pan, next.from_speed);
  next.easing = fabs (next.to_speed - next.from_speed) / ACCELERATION;
  next.end = next.start + next.easing +
      (next.to_speed == 0 ? g_rand_double_range (dice, 1, 2.5)
                          : g_rand_double_range (dice, 1.5, 3));
  walker->leg = next;
  walker->seed = g_rand_int (dice);
}

static gpointer
walker_begin (GRand *dice)
{
  Walker *walker = g_new0 (Walker, 1);

  walker->seed = g_rand_int (dice);
  walker->leg = (Leg){ .easing = FIRST_WAIT, .end = FIRST_WAIT };
  return walker;
}

static void
walker_advance (gpointer state, gdouble time)
{
  Walker *walker = state;

  while (time > walker->leg.end)
    take_next_leg (walker);
  walker->time = time;
}

static PursuitPose
walker_target (gconstpointer state, gdouble time)
{
  const gdouble pan = leg_pan (&((const Walker *) state)->leg, time);
  PursuitPose pose = sim_pose_at_bearing (
      (PursuitBearing){ pan, 0 }, RANGE + RANGE_SWAY * sin (4 * pan * PURSUIT_DEGREE));

  pose.translation.y = DROP;
  return pose;
}

typedef struct {
  gdouble length, width; /* metres, of each of its two parts */
  SimColour cloth, tip;
} Limb;

/* The angles are those of its upper and lower parts from straight down, in radians. */
static void
paint_limb (SimPainter *painter, const Limb *limb, PursuitVec3 root, gdouble upper, gdouble lower)
{
  const PursuitVec3 joint = { root.x + limb->length * sin (upper),
    root.y + limb->length * cos (upper), 0 };
  const PursuitVec3 end = { joint.x + limb->length * sin (lower),
    joint.y + limb->length * cos (lower), 0 };
  const gdouble radius = limb->width / 2;

  sim_painter_ellipse (painter, root, (PursuitVec2){ radius, radius }, limb->cloth);
  sim_painter_bar (painter, root, joint, limb->width, limb->cloth);
  sim_painter_ellipse (painter, joint, (PursuitVec2){ radius, radius }, limb->cloth);
  sim_painter_bar (painter, joint, end, 0.8 * limb->width, limb->cloth);
  sim_painter_ellipse (painter, end, (PursuitVec2){ 1.1 * radius, 0.045 }, limb->tip);
}

static const SimColour skin = { 226, 176, 142 }, jacket = { 204, 48, 44 };

/* `lean` runs from -1, at full speed to the left, to 1. */
static void
paint_trunk (SimPainter *painter, gdouble lean)
{
  const PursuitVec3 chest[] = { { -0.2, -0.54, 0 }, { -0.08, -0.6, 0 }, { 0.08, -0.6, 0 },
    { 0.2, -0.54, 0 }, { 0.17, 0.06, 0 }, { -0.17, 0.06, 0 } };

  sim_painter_add (painter, chest, G_N_ELEMENTS (chest), jacket);
  sim_painter_apply (painter);
  sim_painter_bar (painter, (PursuitVec3){ 0.05 * lean, -0.59, 0 },
      (PursuitVec3){ 0.05 * lean, 0.04, 0 }, 0.09, (SimColour){ 236, 232, 220 });
  sim_painter_bar (
      painter, (PursuitVec3){ 0, -0.68, 0 }, (PursuitVec3){ 0, -0.57, 0 }, 0.085, skin);
  sim_painter_ellipse (painter, (PursuitVec3){ 0, -0.765, 0 }, (PursuitVec2){ 0.1, 0.11 },
      (SimColour){ 56, 38, 28 });
  sim_painter_ellipse (
      painter, (PursuitVec3){ 0.025 * lean, -0.725, 0 }, (PursuitVec2){ 0.078, 0.095 }, skin);
}

static void
walker_paint (gconstpointer state, SimPainter *painter, const SimMotion *target)
{
  const Walker *walker = state;
  const Limb leg = { 0.39, 0.15, { 40, 58, 104 }, { 28, 26, 26 } };
  const Limb arm = { 0.28, 0.095, sim_colour_shaded (jacket, 0.8), skin };
  const gdouble lean = leg_speed (&walker->leg, walker->time) / TOP_SPEED;
  const gdouble phase = 2 * G_PI * leg_pan (&walker->leg, walker->time) / STRIDE;
  const gdouble swing = 0.4 * lean * sin (phase);

  sim_painter_select (painter, target);
  for (gint side = -1; side <= 1; side += 2) {
    const gdouble knee = 0.6 * lean * MAX (side * cos (phase), 0);

    paint_limb (painter, &leg, (PursuitVec3){ side * (0.09 - 0.04 * fabs (lean)), 0.05, 0 },
        side * swing, side * swing - knee);
  }
  paint_trunk (painter, lean);
  for (gint side = -1; side <= 1; side += 2)
    paint_limb (painter, &arm, (PursuitVec3){ side * 0.2, -0.5, 0 }, side * (0.08 - 0.6 * swing),
        0.3 * lean - 0.6 * side * swing);
}

const SimScene sim_scene_walker = {
  .width = 640,
  .height = 480,
  .rate = 30,
  .video_delay = 0.2,
  .profile = "sony-srg-300h",
  .skyline = 20,
  .method = "template",
  .size = { 0.58, 1.75, 0 },
  .begin = walker_begin,
  .advance = walker_advance,
  .target = walker_target,
  .paint = walker_paint,
};
