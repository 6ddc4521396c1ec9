/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control/rest.h"

#include <math.h>

#define STILL_TIME 0.3       /* seconds: longer than a swinging target lingers as it turns */
#define MEAN_SAMPLES 10      /* the mean follows a drift with this memory */
#define STILL_ZONE_SHARE 0.1 /* of a dead zone: a subject may fidget this much and be still */

static void
watch_goal (PursuitRest *rest, gdouble time, gdouble goal, gdouble band)
{
  if (rest->n_samples == 0 || fabs (goal - (rest->still ? rest->mean : rest->first)) > band) {
    rest->first = goal;
    rest->since = time;
    rest->n_samples = 0;
  }
  rest->n_samples = MIN (rest->n_samples + 1, MEAN_SAMPLES);
  rest->mean += (goal - rest->mean) / rest->n_samples;
  rest->still = time - rest->since >= STILL_TIME;
}

void
pursuit_rest_update (PursuitRest *rest, gdouble time, const PursuitRestInput *input)
{
  const gdouble band = fmax (input->noise, STILL_ZONE_SHARE * input->zone);

  watch_goal (rest, time, input->goal, band);
  if (!rest->awake)
    rest->awake =
        fabs (input->goal - input->position) > fmax (band + input->precision, input->zone);
  else if (rest->still && input->can_stop)
    rest->awake = fabs (rest->mean - input->position) > fmax (input->precision, band / 4);
}
