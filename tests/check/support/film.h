/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Playing grey frames that a test draws itself, and scoring the poses that come of it. */
#pragma once

#include "geometry/camera.h"
#include "geometry/pose.h"
#include "replay.h"

typedef struct {
  gint width, height; /* the width is a multiple of four, so that rows have no padding */
  guint n_frames;
  guint ticks; /* thirtieths of a second from one frame to the next; 0 means 1 */
  void (*draw) (guint8 *pixels, guint frame, gconstpointer data);
  gconstpointer data;
} Film;

/* `tracker` is the part of a launch line between the source and the log. */
Log *film_replay (const Film *film, const gchar *tracker);

/* Adds Gaussian noise that depends on `seed` alone. */
void film_add_noise (guint8 *pixels, gsize count, gdouble sigma, guint seed);

/* As the `pose` property takes it. */
gchar *film_pose_to_text (const PursuitPose *pose);

/* All NaN in a row that has none. */
PursuitPose log_pose (const Log *log, guint row);

/* Sorts the values, with NaN taken for infinity, and gives the one that `share` of them reach. */
gdouble film_quantile (gdouble *values, guint count, gdouble share);
