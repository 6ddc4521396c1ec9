/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "geometry/bearing.h"

PursuitMat3
pursuit_bearing_rotation (PursuitBearing head)
{
  const gdouble sp = sin (head.pan * PURSUIT_DEGREE), cp = cos (head.pan * PURSUIT_DEGREE);
  const gdouble st = sin (head.tilt * PURSUIT_DEGREE), ct = cos (head.tilt * PURSUIT_DEGREE);

  return (PursuitMat3){ { { cp, sp * st, sp * ct }, { 0, ct, -st }, { -sp, cp * st, cp * ct } } };
}

PursuitBearing
pursuit_bearing_from_ray (PursuitBearing head, PursuitVec3 ray)
{
  const PursuitMat3 tilt = pursuit_bearing_rotation ((PursuitBearing){ 0, head.tilt });
  const PursuitVec3 level = pursuit_mat3_apply (&tilt, ray);

  return (PursuitBearing){
    head.pan + atan2 (level.x, level.z) / PURSUIT_DEGREE,
    atan2 (-level.y, sqrt (level.x * level.x + level.z * level.z)) / PURSUIT_DEGREE,
  };
}

PursuitVec3
pursuit_bearing_to_ray (PursuitBearing head, PursuitBearing bearing)
{
  const PursuitMat3 untilt = pursuit_bearing_rotation ((PursuitBearing){ 0, -head.tilt });
  const gdouble pan = (bearing.pan - head.pan) * PURSUIT_DEGREE,
                tilt = bearing.tilt * PURSUIT_DEGREE;

  return pursuit_mat3_apply (
      &untilt, (PursuitVec3){ sin (pan) * cos (tilt), -sin (tilt), cos (pan) * cos (tilt) });
}
