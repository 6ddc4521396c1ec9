/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Marks spaced along a model's visible edges, each remembering how its edge looked. */
#pragma once

#include "geometry/features.h"
#include "geometry/outline.h"

#define PURSUIT_MAX_MARKS 160

/* How an edge has looked lately. */
typedef struct {
  gfloat contrast;  /* the gradient across it, positive along pursuit_segment_normal() */
  gfloat certainty; /* 0 to 1: how far `contrast` is to be expected again */
  gfloat trust;     /* 0 to 1: how often there was an edge to see at all */
} PursuitLook;

typedef struct {
  PursuitVec3 point, tangent; /* in the object's frame */
  PursuitLook look;
  gfloat along;     /* 0 to 1, on its stroke */
  gfloat clearance; /* pixels to the nearest other side that runs alongside */
} PursuitMark;

/* A stroke with marks enough to fit a line to. */
typedef struct {
  PursuitVec3 from, to;
  guint first, count; /* its marks */
  gdouble facing;     /* as in PursuitStroke */
} PursuitSide;

typedef struct {
  PursuitVec3 viewpoint; /* the camera's place, in the object's frame, when the marks were laid */
  PursuitBox box;        /* the model's image at that time */
  gdouble distance;      /* and the depth of its centre, in metres */
  gdouble spacing;       /* of the marks, in metres */
  gdouble length;        /* of the visible edges, in pixels */
  guint n_strokes, n_marks, n_sides;
  PursuitMark marks[PURSUIT_MAX_MARKS];
  PursuitSide sides[PURSUIT_MAX_SEGMENTS];
} PursuitContour;

/* Lays marks on what is visible at `placement`. They take their looks from the nearest in `known`,
 * which is another contour. Strokes that face the camera less than `min_facing` get none. */
void pursuit_contour_lay (PursuitContour *contour, PursuitOutline *outline,
    const PursuitSearch *search, const PursuitPlacement *placement, const PursuitContour *known,
    gdouble min_facing);

/* Whether the view at `placement` is within `turn` radians of the contour's. If the picture's
 * border cut that, it must also lie within the same share of its size. */
gboolean pursuit_contour_suits (const PursuitContour *contour, const PursuitCamera *camera,
    const PursuitPlacement *placement, gdouble turn);

static inline gboolean
pursuit_is_cut_off (PursuitBox box, const PursuitCamera *camera)
{
  return box.x < 0 || box.y < 0 || box.x + box.width > camera->width ||
      box.y + box.height > camera->height;
}

/* Takes in one frame's `contrast`, which is 0 if no edge was there. */
void pursuit_look_learn (PursuitLook *look, gfloat contrast);

/* 0 to 1: how much an edge of this `contrast` resembles the look. `salience`, also 0 to 1, decides
 * as far as the look is uncertain. */
static inline gfloat
pursuit_look_merit (const PursuitLook *look, gfloat contrast, gfloat salience)
{
  const gfloat reversed = 0.2f; /* a new background can reverse a silhouette */
  const gfloat likeness =
      2 * contrast * look->contrast / (contrast * contrast + look->contrast * look->contrast);

  return look->certainty * MAX (likeness, -reversed * likeness) + (1 - look->certainty) * salience;
}
