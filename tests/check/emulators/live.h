/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A device, with its real thread and transport, on an emulator. */
#pragma once

#include "emulators/emulator.h"
#include "emulators/watcher.h"
#include "support/check.h"

#define wait_until(condition) \
  fail_unless (EVENTUALLY (condition), "Waited in vain for %s", #condition)

#define drive_until(live, pan, tilt, zoom, condition) \
  wait_until ((condition) || (live_drive (live, pan, tilt, zoom), FALSE))

typedef struct {
  Emulator *emulator; /* may be NULL */
  PtzDevice *device;  /* NULL while closed */
  Watcher watcher;
} Live;

/* Makes the emulator, unless `scheme` is NULL. */
Live *live_new (const gchar *scheme, guint64 quirks);
void live_free (Live *live);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Live, live_free)

void live_open (Live *live, const gchar *format, ...) G_GNUC_PRINTF (2, 3);

/* Opens the emulator's URI, with `options` after it, and waits until the device is ready. */
void live_connect (Live *live, const gchar *options);

void live_drive (Live *live, gdouble pan, gdouble tilt, gdouble zoom);

/* Gives the seconds that it took. */
gdouble live_close (Live *live);

/* Waits for a fatal fault. The text lasts as long as `live`. */
const gchar *live_error (Live *live);

#define live_seen(live) watcher_get (&(live)->watcher)
#define live_pan(live) emulator_position ((live)->emulator, PURSUIT_AXIS_PAN)
#define live_pan_speed(live) emulator_speed ((live)->emulator, PURSUIT_AXIS_PAN)
#define live_is_at_rest(live) (emulator_rest_time ((live)->emulator) != 0)
