/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The driver and an emulated camera, wired together on a made-up clock. Times are milliseconds. */
#pragma once

#include "emulators/bench.h"
#include "emulators/camera.h"

typedef struct {
  Bench *bench;
  const Seen *seen;
  Camera camera;
  Connection connection;
  guint mark; /* the first request that rig_count() and rig_time_of() look at */
  gint64 mark_time;
} Rig;

/* Runs until the device is ready and its first stops are over. `profile` and `flip` may be NULL. */
Rig *rig_new_full (
    const gchar *uri, guint64 quirks, const PursuitProfile *profile, const gboolean *flip);
#define rig_new(uri, quirks) rig_new_full (uri, quirks, NULL, NULL)

/* Aborts if the camera has objected to a request. */
void rig_free (Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Rig, rig_free)

void rig_wait (Rig *rig, gint span);

/* Gives the same command for each frame of the span. */
void rig_drive (Rig *rig, gdouble pan, gdouble tilt, gdouble zoom, gint span);

void rig_mark (Rig *rig);
guint rig_count (const Rig *rig, const gchar *part);

/* From the mark to the first request that contains `part`; NaN if there is none. */
gdouble rig_time_of (const Rig *rig, const gchar *part);

/* From the mark until the head came to rest; NaN if it has not. */
gdouble rig_time_to_rest (const Rig *rig);
