/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where the head points in each picture, past and coming, as far as the servo can tell. */
#pragma once

#include "geometry/bearing.h"

#define PURSUIT_HEAD_TRACK_MAX_KNOTS 64

typedef struct {
  gdouble time; /* a frame's running time in seconds: the video delay is already allowed for */
  PursuitHeadPose pose;
} PursuitHeadKnot;

typedef struct {
  gdouble fov;   /* degrees across at a zoom of 1, from the head's profile; 0 if unknown */
  guint n_knots; /* 0 for a camera that does not move */
  PursuitHeadKnot knots[PURSUIT_HEAD_TRACK_MAX_KNOTS]; /* times rise */
} PursuitHeadTrack;

/* Interpolates between knots, and holds the first and the last beyond them. */
PursuitHeadPose pursuit_head_track_at (const PursuitHeadTrack *track, gdouble time);
