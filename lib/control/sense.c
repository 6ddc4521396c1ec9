/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control/sense.h"

#define STOPPING_LAGS 2    /* time constants in which a head has all but stopped */
#define WATCHING_TIME 0.35 /* seconds for which the picture is watched after that */

void
pursuit_sense_guard_update (PursuitSenseGuard *guard, const PursuitResponse *response,
    PursuitAxis axis, const PursuitProfile *profile, gdouble time)
{
  gdouble delay = 0;

  if (guard->sense == PURSUIT_SENSE_REVERSED || (guard->testing && time < guard->verdict_time))
    return;

  const PursuitSense evidence = pursuit_response_sense (response, axis, &delay);
  if (guard->testing) {
    guard->testing = FALSE;
    guard->sense = evidence;
  } else if (evidence == PURSUIT_SENSE_REVERSED) {
    guard->testing = TRUE;
    guard->verdict_time =
        time + delay + profile->dead_time + STOPPING_LAGS * profile->lag + WATCHING_TIME;
  } else if (evidence == PURSUIT_SENSE_RIGHT) {
    guard->sense = evidence;
  }
}
