/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where a head must point, and how far it must zoom, to put a target at a place in the picture. */
#pragma once

#include "control/profile.h"
#include "geometry/bearing.h"

/* `axis` is pan or tilt. */
static inline gdouble
pursuit_bearing_along (PursuitBearing bearing, PursuitAxis axis)
{
  return axis == PURSUIT_AXIS_PAN ? bearing.pan : bearing.tilt;
}

/* The degrees in a pixel, at the picture's middle. */
static inline gdouble
pursuit_framing_pixel (const PursuitCamera *camera)
{
  return 1 / (camera->fx * PURSUIT_DEGREE);
}

/* Degrees across and down. */
PursuitBearing pursuit_framing_field (const PursuitCamera *camera);

/* `aim` is in shares of the picture's width and height. */
PursuitVec3 pursuit_framing_aim_ray (const PursuitCamera *camera, PursuitVec2 aim);

/* What to add to a target's bearing to get that of a head that sees it along `ray`. */
PursuitBearing pursuit_framing_offset (PursuitBearing target, PursuitVec3 ray);

/* The share of the picture that a target of `size` degrees fills, along its fuller side. */
gdouble pursuit_framing_share (const PursuitCamera *camera, PursuitBearing size);

/* The doublings of zoom that would have the target fill `share` of the picture, or fewer if those
 * would push it out while it is still `error` degrees from the aim. */
gdouble pursuit_framing_zoom (
    const PursuitCamera *camera, PursuitBearing size, PursuitBearing error, gdouble share);
