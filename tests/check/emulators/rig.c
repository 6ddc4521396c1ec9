/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "emulators/rig.h"

#include "emulators/emulator.h"

#include <math.h>

#define REPLY_DELAY (4 * PTZ_MS)
#define FRAME_TIME 33

static void
deliver_requests (Rig *rig)
{
  GByteArray *written = rig->bench->written;

  if (written->len > 0 && rig->connection.output->len == 0)
    rig->connection.input_time = rig->camera.now;
  g_byte_array_append (rig->connection.input, written->data, written->len);
  g_byte_array_set_size (written, 0);
  camera_serve (&rig->camera, &rig->connection);
  if (rig->connection.hang_up) {
    rig->connection.hang_up = FALSE;
    ptz_session_fail (&rig->bench->session, PURSUIT_ERROR_NOT_FOUND, "It closed the connection.");
    bench_run (rig->bench);
  }
}

static void
deliver_replies (Rig *rig)
{
  GByteArray *output = rig->connection.output;
  const guint size = HAS (&rig->camera, FRAGMENTS) ? MIN (output->len, 1) : output->len;

  if (size > 0 && rig->camera.now >= rig->connection.input_time + REPLY_DELAY) {
    bench_receive (rig->bench, output->data, size);
    g_byte_array_remove_range (output, 0, size);
  }
}

void
rig_wait (Rig *rig, gint span)
{
  deliver_requests (rig);
  for (gint i = 0; i < span; i++) {
    bench_advance (rig->bench, PTZ_MS);
    camera_advance (&rig->camera, rig->bench->session.now);
    deliver_replies (rig);
    deliver_requests (rig);
  }
}

Rig *
rig_new_full (const gchar *uri, guint64 quirks, const PursuitProfile *profile, const gboolean *flip)
{
  Rig *rig = g_new0 (Rig, 1);

  rig->bench = bench_new (uri, profile, flip);
  rig->seen = &rig->bench->watcher.seen;
  rig->connection = (Connection){ .input = g_byte_array_new (), .output = g_byte_array_new () };
  camera_init (&rig->camera, emulator_kind_of (uri), quirks, rig->bench->session.now);
  rig->camera.unit = rig->bench->address->unit;
  rig->mark_time = rig->camera.now;
  for (gint i = 0; i < 100 && rig->seen->n_ready == 0; i++)
    rig_wait (rig, 100);
  g_assert_cmpuint (rig->seen->n_ready, >, 0);
  rig_wait (rig, 300);
  return rig;
}

void
rig_free (Rig *rig)
{
  g_assert_cmpstr (rig->camera.objection, ==, NULL);
  bench_free (rig->bench);
  camera_clear (&rig->camera);
  g_byte_array_unref (rig->connection.input);
  g_byte_array_unref (rig->connection.output);
  g_free (rig);
}

void
rig_drive (Rig *rig, gdouble pan, gdouble tilt, gdouble zoom, gint span)
{
  for (; span > 0; span -= FRAME_TIME) {
    bench_drive (rig->bench, pan, tilt, zoom);
    rig_wait (rig, MIN (span, FRAME_TIME));
  }
}

void
rig_mark (Rig *rig)
{
  rig->mark = rig->camera.requests->len;
  rig->mark_time = rig->camera.now;
}

guint
rig_count (const Rig *rig, const gchar *part)
{
  return camera_count (&rig->camera, rig->mark, part);
}

static gdouble
since_mark (const Rig *rig, gint64 time)
{
  return time != 0 ? (gdouble) (time - rig->mark_time) / PTZ_MS : NAN;
}

gdouble
rig_time_of (const Rig *rig, const gchar *part)
{
  const Request *request = camera_find (&rig->camera, rig->mark, part);

  return since_mark (rig, request ? request->time : 0);
}

gdouble
rig_time_to_rest (const Rig *rig)
{
  return since_mark (rig, rig->camera.head.rest_time);
}
