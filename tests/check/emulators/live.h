/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A device, with its real thread and transport, on an emulator. */
#pragma once

#include "emulators/emulator.h"
#include "emulators/watcher.h"
#include "support/check.h"

#define PATIENCE (20 * G_TIME_SPAN_SECOND) /* for what takes a moment on an idle machine */
#define GLANCE (5 * G_TIME_SPAN_MILLISECOND)

/* Does `step` until the condition holds, and fails if it never does. */
#define repeat_until(step, condition) \
  G_STMT_START \
  { \
    for (const gint64 end_ = g_get_monotonic_time () + PATIENCE; !(condition); g_usleep (GLANCE)) { \
      if (g_get_monotonic_time () > end_) \
        ck_abort_msg ("Waited in vain for %s", #condition); \
      step; \
    } \
  } \
  G_STMT_END

#define wait_until(condition) repeat_until ((void) 0, condition)

#define drive_until(live, pan, tilt, zoom, condition) \
  repeat_until ( \
      ptz_device_drive ((live)->device, &(PursuitCommand){ .speed = { pan, tilt, zoom } }), condition)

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

/* Gives the seconds that it took. */
gdouble live_close (Live *live);

/* Waits for a fatal fault. The text lasts as long as `live`. */
const gchar *live_error (Live *live);

#define live_seen(live) watcher_get (&(live)->watcher)
#define live_pan(live) emulator_position ((live)->emulator, PURSUIT_AXIS_PAN)
#define live_pan_speed(live) emulator_speed ((live)->emulator, PURSUIT_AXIS_PAN)
#define live_is_at_rest(live) (emulator_rest_time ((live)->emulator) != 0)
