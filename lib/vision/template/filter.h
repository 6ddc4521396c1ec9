/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A correlation filter that answers the target with a sharp peak and its surroundings with nothing.
 *
 * It is the least-squares fit to every map learned, with old ones fading, under a penalty that
 * grows with the distance from the target's centre. So the maps can be far larger than the target,
 * and the background in them teaches the filter what to ignore. */
#pragma once

#include "vision/template/orientations.h"
#include "vision/template/spectrum.h"

/* The maps, after one for each orientation. */
enum {
  PURSUIT_CHANNEL_BRIGHTNESS = PURSUIT_ORIENTATIONS,
  PURSUIT_CHANNEL_BLUE,
  PURSUIT_CHANNEL_RED,
  PURSUIT_CHANNEL_LIKELIHOOD,
  PURSUIT_CHANNELS,
};

/* How many come before the colours. */
#define PURSUIT_GREY_CHANNELS PURSUIT_CHANNEL_BLUE

typedef struct {
  PursuitSpectrum channels[PURSUIT_CHANNELS];
} PursuitSpectra;

typedef struct PursuitFilter PursuitFilter;

/* `size` is the target's, in cells. */
PursuitFilter *pursuit_filter_new (PursuitVec2 size);
void pursuit_filter_free (PursuitFilter *self);

/* Takes in maps with the target at `place`. `rate` is their share of all that is remembered. */
void pursuit_filter_remember (
    PursuitFilter *self, const PursuitSpectra *maps, PursuitVec2 place, gdouble rate);

/* Brings the filter closer to the best one for what it remembers. */
void pursuit_filter_refine (PursuitFilter *self, gint iterations);

/* Uses the first `channels` maps. */
void pursuit_filter_respond (const PursuitFilter *self, const PursuitSpectra *maps, gint channels,
    PursuitSpectrum *response);

/* The answer to the mean of the maps learned, with the target at the origin. Its place is the
 * filter's bias, which would add up to a drift if it were not taken off each measurement. */
PursuitPeak pursuit_filter_get_ideal (const PursuitFilter *self, gint channels);
