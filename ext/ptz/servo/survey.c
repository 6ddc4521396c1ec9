/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "servo/survey.h"

#include "base/error.h"
#include "control/framing.h"
#include "gst/shell/results.h"

#define USUAL_INTERVAL (1 / 30.0) /* seconds between frames, until the predictor knows better */

static gboolean
is_healthy (const PursuitObservation *observation, const PtzServoOrders *orders)
{
  const PursuitForecast *forecast = observation->forecast;
  const PursuitBearing sigma = pursuit_forecast_sight (forecast, forecast->time).sigma;
  const gdouble width = pursuit_framing_field (&observation->search->camera).pan;

  return forecast->found && fmax (sigma.pan, sigma.tilt) <= orders->max_sigma * width &&
      (orders->max_condition == 0 || forecast->health.condition <= orders->max_condition);
}

static gboolean
report_missing (const gchar *element, GError **error)
{
  g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_SETTING,
      "The frames have not been through %s. Put pursuit, or its five elements, before ptzservo.",
      element);
  return FALSE;
}

gboolean
ptz_survey_read (PtzSurvey *survey, GstBuffer *buffer, const PtzServoOrders *orders, gboolean fresh,
    GError **error)
{
  PursuitServoFrame *frame = &survey->frame;
  const GstPursuitStageMeta *meta;
  gpointer position = NULL;

  *frame = (PursuitServoFrame){ .interval = USUAL_INTERVAL, .observations = survey->observations };
  survey->has_strangers = FALSE;
  while ((meta = gst_pursuit_buffer_iterate_stage_meta (buffer, &position))) {
    PursuitObservation observation = {
      .search = gst_pursuit_get_search (meta),
      .measurement = gst_pursuit_get_measurement (meta),
      .forecast = gst_pursuit_get_forecast (meta),
    };

    if (!observation.search)
      continue;
    frame->search = observation.search;
    frame->time = observation.search->time;
    if (observation.search->target.serial == 0) {
      if (!gst_pursuit_buffer_get_track (buffer, 0))
        return report_missing ("motionpredict", error);
      continue;
    }
    if (!observation.forecast || !observation.measurement)
      return report_missing ("motionpredict", error);
    if (observation.forecast->health.delay > 0)
      frame->interval = observation.forecast->health.delay;

    if (*orders->targets &&
        !g_strv_contains (
            (const gchar *const *) orders->targets, observation.search->target.name)) {
      survey->has_strangers = TRUE;
    } else if (frame->n_observations < G_N_ELEMENTS (survey->observations)) {
      observation.healthy = fresh && is_healthy (&observation, orders);
      survey->observations[frame->n_observations++] = observation;
    }
  }
  return frame->search || report_missing ("roiselect", error);
}
