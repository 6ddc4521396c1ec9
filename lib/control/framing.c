/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control/framing.h"

#define OFFSET_ITERATIONS 4
#define MAX_HALF_ANGLE 80.0 /* degrees: keeps a tangent finite */
#define LEAST_SHARE 1e-3
#define MAX_FILL 0.9 /* of the picture, by the target and its distance from the aim together */

static gdouble
angle_across (gdouble pixels, gdouble focal_length)
{
  return 2 * atan (pixels / (2 * focal_length)) / PURSUIT_DEGREE;
}

static gdouble
pixels_across (gdouble angle, gdouble focal_length)
{
  return 2 * focal_length * tan (fmin (angle / 2, MAX_HALF_ANGLE) * PURSUIT_DEGREE);
}

PursuitBearing
pursuit_framing_field (const PursuitCamera *camera)
{
  return (PursuitBearing){
    angle_across (camera->width, camera->fx),
    angle_across (camera->height, camera->fy),
  };
}

PursuitVec3
pursuit_framing_aim_ray (const PursuitCamera *camera, PursuitVec2 aim)
{
  return pursuit_camera_unproject (
      camera, (PursuitVec2){ aim.x * camera->width - 0.5, aim.y * camera->height - 0.5 });
}

PursuitBearing
pursuit_framing_offset (PursuitBearing target, PursuitVec3 ray)
{
  PursuitBearing head = target;

  for (gint i = 0; i < OFFSET_ITERATIONS; i++) {
    const PursuitBearing seen = pursuit_bearing_from_ray (head, ray);

    head.pan += target.pan - seen.pan;
    head.tilt += target.tilt - seen.tilt;
  }
  return (PursuitBearing){ head.pan - target.pan, head.tilt - target.tilt };
}

gdouble
pursuit_framing_share (const PursuitCamera *camera, PursuitBearing size)
{
  return fmax (LEAST_SHARE,
      fmax (pixels_across (size.pan, camera->fx) / camera->width,
          pixels_across (size.tilt, camera->fy) / camera->height));
}

gdouble
pursuit_framing_zoom (
    const PursuitCamera *camera, PursuitBearing size, PursuitBearing error, gdouble share)
{
  const PursuitBearing reach = {
    size.pan + 2 * fabs (error.pan),
    size.tilt + 2 * fabs (error.tilt),
  };

  return log2 (fmin (share / pursuit_framing_share (camera, size),
      fmax (share, MAX_FILL) / pursuit_framing_share (camera, reach)));
}
