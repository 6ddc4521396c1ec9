/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "emulators/live.h"

Live *
live_new (const gchar *scheme, guint64 quirks)
{
  Live *live = g_new0 (Live, 1);

  live->emulator = scheme ? emulator_new (scheme, quirks) : NULL;
  return live;
}

void
live_free (Live *live)
{
  live_close (live);
  g_clear_pointer (&live->emulator, emulator_free);
  g_free (live);
}

void
live_open (Live *live, const gchar *format, ...)
{
  g_autoptr (GError) error = NULL;
  va_list arguments;

  va_start (arguments, format);
  g_autofree gchar *uri = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  live->device = ptz_device_open (uri, NULL, NULL, &watcher_callbacks, &live->watcher, &error);
  g_assert_no_error (error);
}

void
live_connect (Live *live, const gchar *options)
{
  live_open (live, "%s%s", emulator_uri (live->emulator), options);
  wait_until (live_seen (live).n_ready + live_seen (live).n_errors > 0);

  const Seen seen = live_seen (live);
  fail_if (seen.n_errors > 0, "%s", seen.error);
}

void
live_drive (Live *live, gdouble pan, gdouble tilt, gdouble zoom)
{
  ptz_device_drive (live->device, &(PursuitCommand){ .speed = { pan, tilt, zoom } });
}

gdouble
live_close (Live *live)
{
  const gint64 start = g_get_monotonic_time ();

  g_clear_pointer (&live->device, ptz_device_close);
  return (gdouble) (g_get_monotonic_time () - start) / G_TIME_SPAN_SECOND;
}

const gchar *
live_error (Live *live)
{
  wait_until (live_seen (live).n_errors > 0);
  live_close (live);
  fail_unless_equals_int (live->watcher.seen.n_errors, 1);
  fail_if (strstr (live->watcher.seen.error, "hunter"), "%s", live->watcher.seen.error);
  return live->watcher.seen.error;
}
