/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One look at a model: turns candidate lines into strokes, less what cannot be seen. */
#pragma once

#include "geometry/model/parts.h"

/* Bounds on x / z and y / z. */
typedef struct {
  gdouble left, right, top, bottom;
} PursuitFrustum;

typedef struct {
  const PursuitModel *model;
  PursuitCamera camera;
  PursuitPose pose;
  PursuitVec3 eye; /* in the object's frame */
  gdouble focal;   /* pixels */
  GArray *strokes;

  /*< private >*/
  PursuitFrustum inner, outer; /* the picture's border, which a lens bends, lies between these */
  gboolean wholly_inside;
} PursuitView;

/* Empties the strokes. The view must have been zeroed, and given its array, once before. */
void pursuit_view_start (PursuitView *view, const PursuitModel *model, const PursuitCamera *camera,
    const PursuitPose *pose);

/* Pixels to the metre across the line of sight at a point. */
gdouble pursuit_view_scale (const PursuitView *view, PursuitVec3 point);

/* About how many pixels lie between the images of two points. */
gdouble pursuit_view_length (const PursuitView *view, PursuitVec3 from, PursuitVec3 to);

/* Adds what can be seen of a candidate. It is judged as if moved by `lift`, clear of the surface
 * that it lies on, and may be sunk in that surface by `slack`. */
void pursuit_view_add (
    PursuitView *view, const PursuitStroke *candidate, PursuitVec3 lift, gdouble slack);
