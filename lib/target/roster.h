/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The targets of one roiselect, and the latest word on where to look for each. */
#pragma once

#include "motion/forecast.h"

#define PURSUIT_ROSTER_MAX_TARGETS 64

typedef struct {
  PursuitTarget target; /* holds a reference to its model */
  gboolean listed;      /* it came from a list of boxes, and goes when the list is replaced */
  gboolean planned;     /* a search has been planned, and so `latest` is set */
  PursuitSearch latest;
  gdouble last_held; /* the time of the last frame in which it was not lost */

  gboolean has_forecast;
  PursuitForecast forecast;
  guint64 first_unjudged; /* the frame after the forecast's */

  /* A window asked for outright. It holds until the next forecast. */
  gboolean has_window;
  PursuitBox window;
  gint subsample;
} PursuitEntry;

/* There is always an entry. One whose serial is 0 is idle: it is either the only one, or a model
 * that waits to be placed. */
typedef struct {
  GPtrArray *entries;
} PursuitRoster;

void pursuit_roster_init (PursuitRoster *roster);
void pursuit_roster_clear (PursuitRoster *roster);

static inline PursuitEntry *
pursuit_roster_get (const PursuitRoster *roster, guint index)
{
  return index < roster->entries->len ? roster->entries->pdata[index] : NULL;
}

PursuitEntry *pursuit_roster_find (const PursuitRoster *roster, const gchar *name);

/* Starts a target afresh, in place of any of the same name. `model` is NULL for a box. Fails if
 * `start` is outside the picture of `camera`. */
gboolean pursuit_roster_start (PursuitRoster *roster, const gchar *name, PursuitModel *model,
    const PursuitPlacement *start, const PursuitCamera *camera, GError **error);

/* The same, from a model's pose. */
gboolean pursuit_roster_start_model (PursuitRoster *roster, const gchar *name, PursuitModel *model,
    const PursuitPose *pose, const PursuitCamera *camera, GError **error);

/* Holds a model idle at `placement`, for the overlay to show. */
void pursuit_roster_hold (PursuitRoster *roster, const gchar *name, PursuitModel *model,
    const PursuitPlacement *placement);

/* A `name` of NULL means every target, here and below. */
void pursuit_roster_release (PursuitRoster *roster, const gchar *name);
void pursuit_roster_set_window (
    PursuitRoster *roster, const gchar *name, PursuitBox window, gint subsample);

/* FALSE if the forecast is of no target here. */
gboolean pursuit_roster_set_forecast (PursuitRoster *roster, const PursuitForecast *forecast);

/* Starts each target again where it is, after the picture's size or the lens has changed. */
void pursuit_roster_change_camera (
    PursuitRoster *roster, const PursuitCamera *before, const PursuitCamera *after);

/* How many frames have been planned and not yet judged, at most over the targets. */
guint64 pursuit_roster_count_unjudged (const PursuitRoster *roster);

/* Sets the entry's `latest`. `frame` gives the frame's number, time, camera and head. A first
 * window is the target's box, with room to learn its surroundings if `roomy`. */
void pursuit_entry_plan (PursuitEntry *entry, const PursuitSearch *frame, gboolean roomy);

/* Where the target was last seen, or else its start. */
const PursuitPlacement *pursuit_entry_get_placement (const PursuitEntry *entry);

gboolean pursuit_entry_is_lost (const PursuitEntry *entry);
