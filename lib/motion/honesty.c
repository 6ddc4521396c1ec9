/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "motion/honesty.h"

/* Square pixels. Scatter beyond this is more likely a shaking camera than a poor measurement. */
#define MAX_EXCESS 0.25

/* The scatter is itself an estimate, and an ellipse drawn from one holds less than it should. */
#define SCATTER_MARGIN 1.2

/* The ellipse that should hold all but this share of the errors, as a chi-square. */
#define OUTSIDE_SHARE 0.05
#define ELLIPSE 5.991

/* Each error outside the ellipse widens the scale and each one inside narrows it, in the ratio that
 * settles at that share whatever the errors' distribution. */
#define SCALE_GAIN 0.3
#define MIN_SCALE 0.1
#define MAX_SCALE 10.0
#define LEAST_SHARE 0.5

/* Upsets come in bursts, as during a saccade, and are soon forgotten. */
#define UPSET_GAIN 0.3

static PursuitCov2
rescaled (PursuitCov2 covariance, gdouble factor, gdouble variance)
{
  return (PursuitCov2){ factor * covariance.xx + variance, factor * covariance.xy,
    factor * covariance.yy + variance };
}

PursuitCov2
pursuit_honesty_of_measurement (
    PursuitHonesty *honesty, PursuitCov2 claim, gdouble drift, gdouble scatter)
{
  const gdouble excess = SCATTER_MARGIN * scatter - (claim.xx + claim.yy) / 2;

  honesty->scatter = scatter;
  honesty->bias = MAX (-excess, 0) + drift;
  return rescaled (claim, 1, CLAMP (excess, 0, MAX_EXCESS) + drift);
}

/* The scale is learnt on misses, which hold the measurement's scatter too. That part is known, so
 * the prediction bears all of the correction, within reason. */
static gdouble
factor_for (const PursuitHonesty *honesty, PursuitCov2 spread)
{
  const gdouble scale = honesty->scale, variance = (spread.xx + spread.yy) / 2;

  if (!(variance > 0) || scale >= 1)
    return scale;
  return MAX (scale - (1 - scale) * honesty->scatter / variance, LEAST_SHARE * scale);
}

PursuitCov2
pursuit_honesty_of_prediction (const PursuitHonesty *honesty, PursuitCov2 spread)
{
  return rescaled (spread, factor_for (honesty, spread), honesty->bias);
}

PursuitOutlook
pursuit_honesty_promise (PursuitHonesty *honesty, const PursuitSearch *next)
{
  honesty->promise = (PursuitOutlook){ next->expected.centre, next->spread.centre };
  return (PursuitOutlook){ next->expected.centre,
    rescaled (next->spread.centre, factor_for (honesty, next->spread.centre),
        honesty->bias + honesty->upset) };
}

void
pursuit_honesty_review (PursuitHonesty *honesty, const PursuitSearch *search, PursuitVec2 measured)
{
  const PursuitVec2 upset = pursuit_vec2_sub (search->expected.centre, honesty->promise.centre);
  const PursuitVec2 miss = pursuit_vec2_sub (measured, search->expected.centre);
  const PursuitCov2 c = rescaled (honesty->promise.covariance, 1, honesty->scatter);
  const gboolean is_outside =
      miss.x * miss.x * c.yy - 2 * miss.x * miss.y * c.xy + miss.y * miss.y * c.xx >
      ELLIPSE * honesty->scale * (c.xx * c.yy - c.xy * c.xy);
  const gdouble scale = honesty->scale * exp (SCALE_GAIN * (is_outside - OUTSIDE_SHARE));

  honesty->scale = CLAMP (scale, MIN_SCALE, MAX_SCALE);
  honesty->upset += UPSET_GAIN * (pursuit_vec2_dot (upset, upset) / 2 - honesty->upset);
}
