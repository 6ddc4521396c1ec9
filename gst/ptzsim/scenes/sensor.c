/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sensor.h"

#include "base/vectorize.h"

#include <string.h>

#define REACH 32 /* pixels: the longest smear to either side */
#define MAX_TAPS (2 * REACH + 1)
#define FULL_WEIGHT 256    /* of all taps together, so that a sum fits 16 bits */
#define NOISE_PERIOD 65536 /* samples, from which each row takes a run at random */

struct _SimSensor {
  GRand *dice;
  gint8 *noise;
  guint8 *sharp; /* the picture, with its edges repeated for REACH pixels to the left and right */
  guint16 *sums;
};

typedef struct {
  gint x, y;
  guint16 weight;
} Tap;

SimSensor *
sim_sensor_new (gint width, gint height, gdouble noise, guint32 seed)
{
  SimSensor *sensor = g_new (SimSensor, 1);

  sensor->dice = g_rand_new_with_seed (seed);
  sensor->noise = g_malloc (NOISE_PERIOD + width);
  sensor->sharp = g_malloc_n (width + 2 * REACH, height);
  sensor->sums = g_new (guint16, width);
  for (gint i = 0; i < NOISE_PERIOD + width; i++) {
    const gdouble radius = sqrt (-2 * log (1 - g_rand_double (sensor->dice)));
    const glong level = lround (noise * radius * cos (2 * G_PI * g_rand_double (sensor->dice)));

    sensor->noise[i] = CLAMP (level, G_MININT8, G_MAXINT8);
  }
  return sensor;
}

void
sim_sensor_free (SimSensor *sensor)
{
  g_rand_free (sensor->dice);
  g_free (sensor->noise);
  g_free (sensor->sharp);
  g_free (sensor->sums);
  g_free (sensor);
}

/* One tap for each pixel along the longer direction, in pairs so that nothing shifts. */
static gint
lay_taps (PursuitVec2 travel, Tap *taps)
{
  const gdouble longer = MAX (fabs (travel.x), fabs (travel.y));
  const gdouble length = MIN (longer, 2 * REACH);
  gint count = 1;

  taps[0] = (Tap){ 0, 0, FULL_WEIGHT };
  for (gint step = 1; step - 0.5 < length / 2; step++) {
    const guint16 weight = FULL_WEIGHT * MIN (length / 2 - (step - 0.5), 1) / length;
    const gint x = lround (travel.x * step / longer), y = lround (travel.y * step / longer);

    taps[count++] = (Tap){ x, y, weight };
    taps[count++] = (Tap){ -x, -y, weight };
    taps[0].weight -= 2 * weight;
  }
  return count;
}

PURSUIT_VECTORIZED static void
accumulate (guint16 *restrict sums, const guint8 *restrict row, guint16 weight, gint width)
{
  for (gint x = 0; x < width; x++)
    sums[x] += row[x] * weight;
}

void
sim_sensor_smear (SimSensor *sensor, const SimCanvas *picture, PursuitVec2 travel)
{
  const gint width = picture->width, stride = width + 2 * REACH;
  guint16 *restrict sums = sensor->sums;
  Tap taps[MAX_TAPS];
  const gint n_taps = lay_taps (travel, taps);

  if (n_taps == 1)
    return;
  for (gint y = 0; y < picture->height; y++) {
    const guint8 *row = picture->planes[0] + y * picture->strides[0];
    guint8 *padded = sensor->sharp + y * stride;

    memset (padded, row[0], REACH);
    memcpy (padded + REACH, row, width);
    memset (padded + REACH + width, row[width - 1], REACH);
  }
  for (gint y = 0; y < picture->height; y++) {
    guint8 *restrict row = picture->planes[0] + y * picture->strides[0];

    memset (sums, 0, width * sizeof *sums);
    for (const Tap *tap = taps; tap < taps + n_taps; tap++)
      accumulate (sums,
          sensor->sharp + CLAMP (y + tap->y, 0, picture->height - 1) * stride + REACH + tap->x,
          tap->weight, width);
    for (gint x = 0; x < width; x++)
      row[x] = (guint16) (sums[x] + FULL_WEIGHT / 2) / FULL_WEIGHT;
  }
}

PURSUIT_VECTORIZED static void
add_row (guint8 *restrict row, const gint8 *restrict noise, gint width)
{
  for (gint x = 0; x < width; x++) {
    const gint16 level = row[x] + noise[x];
    const gint16 positive = MAX (level, 0);

    row[x] = MIN (positive, 255);
  }
}

void
sim_sensor_add_noise (SimSensor *sensor, const SimCanvas *picture)
{
  for (gint y = 0; y < picture->height; y++)
    add_row (picture->planes[0] + y * picture->strides[0],
        sensor->noise + g_rand_int_range (sensor->dice, 0, NOISE_PERIOD), picture->width);
}
