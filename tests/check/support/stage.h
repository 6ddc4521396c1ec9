/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Dots on a wide stage, followed by ptzservo through a ptzview or from a fixed camera. */
#pragma once

#include "control/profile.h"
#include "support/dots.h"

/* The first view is 160 by 120, in the middle of the stage. */
#define STAGE_MIDDLE_X 239.5
#define STAGE_MIDDLE_Y 119.5
#define STAGE_VIEW "ptzview view=160,60,160,120 fov=20"
#define STAGE_VIEW_TARGET "box=68,48,24,24"
#define STAGE_FIXED_TARGET "box=228,108,24,24"

typedef struct {
  Dots *dots;
  GstElement *servo;
} Stage;

/* `camera` is a launch line's element, and the others are properties. */
Stage *stage_new (const gchar *camera, const gchar *tracker, const gchar *servo);
void stage_free (Stage *stage);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Stage, stage_free)

/* Shows the same dots for some frames, and gives the last one's first track. */
const GstPursuitTrack *stage_show (
    Stage *stage, const PursuitVec2 *centres, guint count, guint n_frames);

/* Moves a dot along the stage's middle row; the places are pixels from its middle. */
const GstPursuitTrack *stage_walk (Stage *stage, gdouble from, gdouble to, guint n_frames);

/* Where the ptzview truly points, in degrees. */
gdouble stage_get_position (Stage *stage, PursuitAxis axis);

/* One of the servo's stats, as a number or as text. */
gdouble stage_get_figure (Stage *stage, const gchar *name);
const gchar *stage_get_state (Stage *stage);
