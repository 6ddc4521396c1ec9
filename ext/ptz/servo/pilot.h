/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Joins a servo to a head: commands for each frame and between frames, and a stop when frames
 * cease. Every call may come from any thread. */
#pragma once

#include "control/servo.h"
#include "head.h"

typedef struct _PtzPilot PtzPilot;

typedef struct {
  PursuitServoSettings settings;
  gboolean has_delay;      /* if not, settings.video_delay is a fallback for a profile with none */
  PursuitServoFrame frame; /* its stamp is the running time */
  gdouble age;             /* seconds by which the pipeline's clock is past that */
  gint64 arrival;          /* by g_get_monotonic_time() */
  gboolean live;           /* frames keep time with the clock, so silence is a stall */
} PtzPilotFrame;

/* Faults are posted on `element`. The options' callbacks are the pilot's own. */
PtzPilot *ptz_pilot_new (GstElement *element, const PtzHeadOptions *options, GError **error);
void ptz_pilot_free (PtzPilot *self);

PursuitHeadKind ptz_pilot_get_kind (PtzPilot *self);

/* Tells the tracker where the head points, ahead of the first frame. */
void ptz_pilot_announce (PtzPilot *self);

/* FALSE after an error that ends the stream, which it has posted. */
gboolean ptz_pilot_steer (PtzPilot *self, const PtzPilotFrame *frame);

/* Why the head must be still. It moves only while there is no reason. */
typedef enum {
  PTZ_HALT_DISABLED = 1 << 0,
  PTZ_HALT_PAUSED = 1 << 1,
  PTZ_HALT_FLUSHING = 1 << 2,
  PTZ_HALT_ERROR = 1 << 3,
} PtzHalt;

void ptz_pilot_halt (PtzPilot *self, PtzHalt reasons);
void ptz_pilot_resume (PtzPilot *self, PtzHalt reasons);

/* Stops the head until the next frame. */
void ptz_pilot_stop (PtzPilot *self);

/* The running time starts again. */
void ptz_pilot_rewind (PtzPilot *self);

GstStructure *ptz_pilot_get_stats (PtzPilot *self);
