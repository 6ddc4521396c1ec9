/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control/reckoning.h"

#include "control/framing.h"

#include <string.h>

#define MAX_ALIGNED_TILT 80.0 /* degrees: a reading beyond this is more likely nonsense */
#define ZOOM_SURPRISE \
  0.25 /* doublings: a reading this far from the reckoning names another lens \
        */

void
pursuit_reckoning_init (
    PursuitReckoning *reckoning, const PursuitProfile *profile, gboolean exact, gdouble time)
{
  memset (reckoning, 0, sizeof *reckoning);
  reckoning->profile = *profile;
  reckoning->corrected = time;
  pursuit_odometry_init (&reckoning->odometry, profile, time);
  for (gint i = 0; i < PURSUIT_N_AXES; i++)
    reckoning->readings[i].exact = exact;
}

void
pursuit_reckoning_align (PursuitReckoning *reckoning)
{
  for (PursuitAxis axis = 0; axis < PURSUIT_RESPONSE_AXES; axis++) {
    const gdouble reckoned = reckoning->odometry.model.position[axis];
    const gdouble own = pursuit_readings_to_head (&reckoning->readings[axis], reckoned);

    reckoning->readings[axis].drift = 0;
    if (axis == PURSUIT_AXIS_PAN || fabs (own) <= MAX_ALIGNED_TILT)
      pursuit_odometry_anchor (&reckoning->odometry, axis, reckoned, own);
  }
}

void
pursuit_reckoning_adopt (PursuitReckoning *reckoning, PursuitBearing bearing)
{
  PursuitOdometry *odometry = &reckoning->odometry;
  const gdouble *position = odometry->model.position;

  pursuit_odometry_anchor (odometry, PURSUIT_AXIS_PAN, position[PURSUIT_AXIS_PAN], bearing.pan);
  pursuit_odometry_anchor (odometry, PURSUIT_AXIS_TILT, position[PURSUIT_AXIS_TILT], bearing.tilt);
}

static void
refit (PursuitReckoning *reckoning, gdouble stamp, const PursuitResponseFit *fit)
{
  PursuitOdometry *odometry = &reckoning->odometry;

  for (PursuitAxis axis = 0; axis < PURSUIT_N_AXES; axis++) {
    const gdouble bearing = pursuit_odometry_to_bearing (
        odometry, axis, pursuit_odometry_recall (odometry, axis, stamp - reckoning->delay));

    if (axis < PURSUIT_RESPONSE_AXES)
      odometry->scale[axis] = fit->scale[axis];
    pursuit_odometry_anchor (
        odometry, axis, pursuit_odometry_recall (odometry, axis, stamp - fit->delay), bearing);
  }
  reckoning->delay = fit->delay;
}

PursuitResponseFit
pursuit_reckoning_get_fit (const PursuitReckoning *reckoning)
{
  const gdouble *scale = reckoning->odometry.scale;

  return (PursuitResponseFit){
    reckoning->delay,
    { scale[PURSUIT_AXIS_PAN], scale[PURSUIT_AXIS_TILT] },
  };
}

void
pursuit_reckoning_correct (PursuitReckoning *reckoning, gdouble stamp, gdouble video_delay)
{
  PursuitOdometry *odometry = &reckoning->odometry;
  const gdouble elapsed = odometry->model.time - reckoning->corrected;

  if (video_delay != reckoning->given_delay) {
    PursuitResponseFit fit = pursuit_reckoning_get_fit (reckoning);

    fit.delay = reckoning->given_delay = video_delay;
    refit (reckoning, stamp, &fit);
  }
  for (PursuitAxis axis = 0; axis < PURSUIT_N_AXES; axis++)
    odometry->offset[axis] += odometry->scale[axis] *
        pursuit_readings_take_correction (&reckoning->readings[axis], elapsed);
  reckoning->corrected = odometry->model.time;
}

/* What the predictor rejects counts too: under a reversed axis, just those measurements tell. */
static void
sample_response (PursuitReckoning *reckoning, gdouble stamp, const PursuitCandidate *candidate)
{
  const PursuitSearch *search = candidate->search;
  const PursuitBearing head = search->head.bearing;
  const PursuitBearing seen = pursuit_bearing_from_ray (
      head, pursuit_camera_unproject (&search->camera, candidate->measurement->placement.centre));
  const PursuitResponseSample sample = { stamp, { seen.pan - head.pan, seen.tilt - head.tilt } };

  if (search->target.serial != reckoning->sampled_serial)
    pursuit_response_interrupt (&reckoning->response);
  reckoning->sampled_serial = search->target.serial;
  pursuit_response_add (
      &reckoning->response, &reckoning->odometry, &sample, pursuit_framing_pixel (&search->camera));
}

void
pursuit_reckoning_watch (
    PursuitReckoning *reckoning, gdouble stamp, const PursuitCandidate *candidates, guint count)
{
  const PursuitCandidate *chosen = NULL;

  for (guint i = 0; i < count; i++) {
    const PursuitCandidate *one = &candidates[i];

    if (one->measurement->found && one->forecast->verdict.state != PURSUIT_STATE_LOST &&
        (!chosen || one->search->target.serial == reckoning->sampled_serial))
      chosen = one;
  }
  if (chosen)
    sample_response (reckoning, stamp, chosen);
  for (PursuitAxis axis = 0; axis < PURSUIT_RESPONSE_AXES; axis++)
    pursuit_sense_guard_update (&reckoning->guards[axis], &reckoning->response, axis,
        &reckoning->profile, reckoning->odometry.model.time);
}

void
pursuit_reckoning_adapt (PursuitReckoning *reckoning, gdouble stamp)
{
  PursuitResponseFit fit = pursuit_reckoning_get_fit (reckoning);

  if (pursuit_response_improve (&reckoning->response, &fit))
    refit (reckoning, stamp, &fit);
}

gdouble
pursuit_reckoning_fov (PursuitReckoning *reckoning)
{
  const PursuitAxis axis = PURSUIT_AXIS_ZOOM;
  const gdouble reckoned = reckoning->odometry.model.position[axis];
  const gdouble first_zoom = pursuit_readings_to_head (&reckoning->readings[axis], reckoned) -
      pursuit_odometry_to_bearing (&reckoning->odometry, axis, reckoned);

  if (fabs (first_zoom - reckoning->first_zoom) > ZOOM_SURPRISE)
    reckoning->first_zoom = first_zoom;
  return pursuit_profile_fov_at (&reckoning->profile, reckoning->first_zoom);
}

void
pursuit_reckoning_travel (
    const PursuitReckoning *reckoning, PursuitAxis axis, gdouble *min, gdouble *max)
{
  const PursuitAxisProfile *own = &reckoning->profile.axes[axis];
  const PursuitReadings *readings = &reckoning->readings[axis];

  /* A head that does not say where it is may have started anywhere in its travel. */
  const gdouble doubt = pursuit_readings_are_trusted (readings) ? 0 : own->max - own->min;
  const gdouble start = pursuit_readings_to_head (readings, 0);
  const gdouble lowest = doubt > 0 ? start - doubt : own->min;
  const gdouble highest = doubt > 0 ? start + doubt : own->max;

  *min = pursuit_readings_from_head (readings, CLAMP (*min, lowest, highest));
  *max = fmax (*min, pursuit_readings_from_head (readings, CLAMP (*max, lowest, highest)));
}
