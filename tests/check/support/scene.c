/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/scene.h"

#include "support/check.h"

Log *
scene_pursue (const gchar *scene, gint seed, gint frames, const gchar *servo)
{
  Log *log = replay ("ptztestsrc scene=%s seed=%d num-buffers=%d ! pursuit ! pursuitlog name=log ! "
                     "ptzservo %s",
      scene, seed, frames, servo);

  fail_unless_equals_int (log->n_rows, frames);
  return log;
}

AimErrors
scene_measure (const Log *log, const gchar *prefix, gint width, gint height, gdouble from)
{
  g_autofree gchar *x = g_strconcat (prefix, "cx", NULL), *y = g_strconcat (prefix, "cy", NULL);
  AimErrors errors = { 0 };
  guint count = 0;

  for (guint row = 0; row < log->n_rows; row++) {
    const gdouble error = hypot (log_number (log, row, x) - (width - 1) / 2.0,
        log_number (log, row, y) - (height - 1) / 2.0);

    fail_if (log_state_is (log, row, "lost"), "Lost in frame %u", row);
    if (log_number (log, row, "time") < from)
      continue;
    errors.rms += error * error;
    errors.worst = fmax (errors.worst, error);
    count++;
  }
  fail_unless (count > 0);
  errors.rms = sqrt (errors.rms / count);
  return errors;
}
