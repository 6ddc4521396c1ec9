/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Draws bodies as a camera sees them, smeared by their motion and its own during the exposure.
 * There is no depth test: draw from far to near. */
#pragma once

#include "brush.h"

#include "geometry/camera.h"
#include "geometry/pose.h"

/* A body's pose in the world as the shutter opens, and as it closes. */
typedef struct {
  PursuitPose open, close;
} SimMotion;

typedef struct {
  SimBrush *brush;
  const SimCanvas *canvas;
  PursuitCamera camera;
  SimMotion eye;  /* of the camera */
  SimMotion seen; /* from the body that is being drawn to the camera */
} SimPainter;

/* What follows is in the coordinates of `body`, or of the world if that is NULL. */
void sim_painter_select (SimPainter *painter, const SimMotion *body);

/* Adds a convex polygon to the coat; see sim_brush_add(). */
void sim_painter_add (
    SimPainter *painter, const PursuitVec3 *corners, guint n_corners, SimColour colour);
void sim_painter_apply (SimPainter *painter);

/* Each of these is a coat of its own. The first two lie in a plane of constant z. */
void sim_painter_ellipse (
    SimPainter *painter, PursuitVec3 centre, PursuitVec2 radii, SimColour colour);
void sim_painter_bar (
    SimPainter *painter, PursuitVec3 from, PursuitVec3 to, gdouble width, SimColour colour);

/* A box about the origin. The colours are those of the faces across x, y and z. */
void sim_painter_box (SimPainter *painter, PursuitVec3 size, const SimColour colours[3]);
