/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A scene of ptztestsrc: its conditions, how things move in it and how they look.
 * The world has x right, y down and z forward, in metres, as the camera first stands. */
#pragma once

#include "painter.h"

#include "geometry/bearing.h"

#define SIM_FOCAL_LENGTH 800.0  /* pixels, at the widest zoom */
#define SIM_RPM (2 * G_PI / 60) /* in radians a second */

typedef struct {
  gint width, height, rate; /* pixels, and pictures a second */
  gdouble video_delay;      /* seconds */
  const gchar *profile;
  gdouble skyline; /* degrees up to the tallest roof */

  const gchar *method; /* of featurefit */
  PursuitVec3 size;    /* of the target, about its origin: a box if it has depth, else flat */
  guint budget;        /* samples a frame; set if processing delays the next picture */

  /* A scene with a memory makes its `state`, which g_free() frees, and moves it on in time. */
  gpointer (*begin) (GRand *dice);
  void (*advance) (gpointer state, gdouble time);

  /* Poses in the world, at times close to that of the last advance. No `mount` is a fixed one. */
  PursuitPose (*target) (gconstpointer state, gdouble time);
  PursuitPose (*mount) (gconstpointer state, gdouble time);

  void (*paint) (gconstpointer state, SimPainter *painter, const SimMotion *target);
} SimScene;

extern const SimScene sim_scene_saccade, sim_scene_turntable, sim_scene_sweep, sim_scene_walker,
    sim_scene_disc, sim_scene_convoy;

/* A body that faces the origin from `range` metres along a bearing. */
static inline PursuitPose
sim_pose_at_bearing (PursuitBearing bearing, gdouble range)
{
  const PursuitMat3 rotation = pursuit_bearing_rotation (bearing);

  return (PursuitPose){ rotation, pursuit_mat3_apply (&rotation, (PursuitVec3){ 0, 0, range }) };
}
