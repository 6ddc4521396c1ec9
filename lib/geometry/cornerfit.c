/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "geometry/cornerfit.h"

#include "base/linalg.h"

#include <string.h>

enum {
  ORDER = 3,
  ROUNDS = 3,
};

#define SHARING 2.0 /* each line serves two corners, which therefore count it twice */

/* The inverse of the corner's covariance, once that is widened by `miss`. */
static PursuitCov2
weight_of (const PursuitCorner *corner, PursuitVec2 miss)
{
  const PursuitCov2 own = corner->covariance;
  const gdouble xx = SHARING * own.xx + miss.x * miss.x, yy = SHARING * own.yy + miss.y * miss.y;
  const gdouble xy = SHARING * own.xy, determinant = xx * yy - xy * xy;

  return (PursuitCov2){ yy / determinant, -xy / determinant, xx / determinant };
}

static void
add_corner (
    gdouble *matrix, gdouble *vector, PursuitVec2 pixel, PursuitVec2 nominal, PursuitCov2 weight)
{
  const PursuitVec2 slopes[ORDER] = { { 1, 0 }, { 0, 1 }, nominal };

  for (gint row = 0; row < ORDER; row++) {
    const PursuitVec2 weighted = { weight.xx * slopes[row].x + weight.xy * slopes[row].y,
      weight.xy * slopes[row].x + weight.yy * slopes[row].y };

    for (gint column = 0; column < ORDER; column++)
      matrix[column * ORDER + row] += pursuit_vec2_dot (weighted, slopes[column]);
    vector[row] += pursuit_vec2_dot (weighted, pixel);
  }
}

static PursuitVec2
miss_of (const PursuitCornerFit *fit, PursuitVec2 pixel, PursuitVec2 nominal)
{
  return pursuit_vec2_sub (
      pixel, pursuit_vec2_add (fit->centre, pursuit_vec2_scale (nominal, fit->scale)));
}

/* A corner's own covariance knows nothing of a line that sits neatly on the wrong edge. So after
 * the first round each is widened by its disagreement with the others. */
gboolean
pursuit_corner_fit (PursuitCornerFit *fit, const PursuitCorner *corners, const PursuitVec2 *nominal,
    guint n_corners)
{
  if (n_corners < 2)
    return FALSE;

  for (gint round = 0; round < ROUNDS; round++) {
    gdouble matrix[ORDER * ORDER] = { 0 }, vector[ORDER] = { 0 };

    for (guint i = 0; i < n_corners; i++) {
      const PursuitVec2 miss =
          round > 0 ? miss_of (fit, corners[i].pixel, nominal[i]) : (PursuitVec2){ 0, 0 };

      add_corner (matrix, vector, corners[i].pixel, nominal[i], weight_of (&corners[i], miss));
    }
    memcpy (fit->covariance, matrix, sizeof matrix);
    if (!pursuit_linalg_solve (ORDER, matrix, vector) || !(vector[2] > 0))
      return FALSE;
    fit->centre = (PursuitVec2){ vector[0], vector[1] };
    fit->scale = vector[2];
  }

  if (!pursuit_linalg_invert (ORDER, fit->covariance))
    return FALSE;
  for (gint k = 0; k < ORDER; k++) {
    fit->covariance[k * ORDER + 2] /= fit->scale;
    fit->covariance[2 * ORDER + k] /= fit->scale;
  }
  return TRUE;
}
