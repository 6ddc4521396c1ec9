/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Learns how the picture answers the head: how late, how much, and which way.
 *
 * A target moves smoothly, while a head changes speed in jerks whose times are known. So the jerk
 * of the target's place in the picture is regressed on the head's, at each possible delay. */
#pragma once

#include "control/odometry.h"

#define PURSUIT_RESPONSE_AXES 2     /* pan and tilt */
#define PURSUIT_RESPONSE_DELAYS 101 /* in steps of 10 ms */
#define PURSUIT_RESPONSE_SAMPLES 64

typedef struct {
  gdouble time;                          /* the frame's stamp, on the head's clock */
  gdouble offset[PURSUIT_RESPONSE_AXES]; /* the target's degrees from the picture's axis */
} PursuitResponseSample;

/* Fading sums over the frames in which the axis jerked, in square pixels. */
typedef struct {
  gdouble seconds;
  gdouble picture;
  gdouble head[PURSUIT_RESPONSE_DELAYS], product[PURSUIT_RESPONSE_DELAYS];
} PursuitResponseSums;

/* All zeros knows nothing. */
typedef struct {
  guint n_samples;
  PursuitResponseSample samples[PURSUIT_RESPONSE_SAMPLES];
  PursuitResponseSums sums[PURSUIT_RESPONSE_AXES];
} PursuitResponse;

typedef struct {
  gdouble delay;                        /* seconds */
  gdouble scale[PURSUIT_RESPONSE_AXES]; /* degrees in the picture to a reckoned one */
} PursuitResponseFit;

typedef enum {
  PURSUIT_SENSE_UNKNOWN,
  PURSUIT_SENSE_RIGHT,
  PURSUIT_SENSE_REVERSED,
} PursuitSense;

/* `pixel` is a pixel's width in degrees. */
void pursuit_response_add (PursuitResponse *response, const PursuitOdometry *odometry,
    const PursuitResponseSample *sample, gdouble pixel);

/* The next sample is of another target. */
void pursuit_response_interrupt (PursuitResponse *response);

/* Changes `fit` if, and only if, another explains the picture clearly better. */
gboolean pursuit_response_improve (const PursuitResponse *response, PursuitResponseFit *fit);

/* Which way the evidence says that the axis turns, and, unless unknown, at what delay. */
PursuitSense pursuit_response_sense (
    const PursuitResponse *response, PursuitAxis axis, gdouble *delay);
