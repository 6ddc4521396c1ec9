/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "target/timeline.h"

#include <math.h>

#define FALLBACK_PERIOD (1.0 / 30)
#define MIN_STEP 1e-4 /* seconds; stamps closer than this are the same one, rounded differently */

gdouble
pursuit_timeline_advance (PursuitTimeline *timeline, gdouble stamp, gdouble period)
{
  const gboolean stamps_rise = timeline->n_frames > 0 && stamp - timeline->stamp >= MIN_STEP;

  if (stamps_rise)
    timeline->step = stamp - timeline->stamp;
  if (period <= 0)
    period = timeline->step > 0 ? timeline->step : FALLBACK_PERIOD;

  if (timeline->n_frames == 0)
    timeline->time = isnan (stamp) ? 0 : stamp;
  else if (stamp - timeline->time >= MIN_STEP)
    timeline->time = stamp;
  else
    timeline->time += stamps_rise ? timeline->step : period;

  timeline->stamp = stamp;
  timeline->n_frames++;
  return timeline->time;
}
