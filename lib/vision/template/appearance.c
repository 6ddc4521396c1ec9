/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vision/template/appearance.h"

#include "base/vectorize.h"
#include "vision/gradient.h"
#include "vision/template/arrays.h"
#include "vision/template/filter.h"
#include "vision/template/palette.h"

#include <string.h>

#define SIDE PURSUIT_MAP_SIDE
#define CELLS PURSUIT_MAP_CELLS
#define MIDDLE (SIDE / 2)
#define PATCH_SIDE (SIDE * PURSUIT_CELL)

#define TARGET_CELLS 9.5   /* the geometric mean of its sides */
#define MAX_ELONGATION 4.0 /* in cells; a longer target is seen through oblong cells */

#define FILTER_RATE 0.015
#define PALETTE_RATE 0.03
#define FIRST_ITERATIONS 40
#define ITERATIONS 2

#define COLOUR_SHARE 0.5

enum {
  BRIGHTNESS = PURSUIT_ORIENTATIONS,
  BLUE,
  RED,
  LIKELIHOOD
};

struct PursuitAppearance {
  PursuitVec2 cells;
  PursuitFilter *filter;
  PursuitPalette palette;
  guint lessons;
  PursuitSpectra first;

  PursuitOrientations *orientations;
  PursuitTransform *transform;
  gfloat bell[SIDE], plateau[SIDE];

  /* The patch last read. */
  PursuitVec2 centre, cell; /* in pixels */
  guint8 luma[PATCH_SIDE * PATCH_SIDE];
  PursuitSwatch swatch;
  gfloat maps[PURSUIT_CHANNELS][CELLS];
  PursuitSpectra spectra;
};

static PursuitVec2
to_pixels (const PursuitAppearance *self, PursuitVec2 place)
{
  return (PursuitVec2){ self->centre.x + (place.x - MIDDLE) * self->cell.x,
    self->centre.y + (place.y - MIDDLE) * self->cell.y };
}

static PursuitVec2
to_cells (const PursuitAppearance *self, PursuitVec2 pixel)
{
  return (PursuitVec2){ MIDDLE + (pixel.x - self->centre.x) / self->cell.x,
    MIDDLE + (pixel.y - self->centre.y) / self->cell.y };
}

static void
read_patch (
    PursuitAppearance *self, const PursuitSource *source, PursuitVec2 centre, PursuitVec2 size)
{
  const gdouble corner = 0.5 / PURSUIT_CELL - 0.5; /* a cell's first sample, from its middle */
  PursuitSwatch *swatch = &self->swatch;

  self->centre = centre;
  self->cell = (PursuitVec2){ size.x / self->cells.x, size.y / self->cells.y };

  const PursuitPatch fine = { to_pixels (self, (PursuitVec2){ corner, corner }),
    pursuit_vec2_scale (self->cell, 1.0 / PURSUIT_CELL), PATCH_SIDE, PATCH_SIDE };
  const PursuitPatch coarse = pursuit_patch_halve (&fine), cells = pursuit_patch_halve (&coarse);

  pursuit_patch_read_luma (&fine, source, self->luma, PATCH_SIDE);
  pursuit_gradient_halve (
      self->luma, PATCH_SIDE, swatch->luma, coarse.width, coarse.width, coarse.height);
  pursuit_patch_read_chroma (&coarse, source, swatch->blue, swatch->red);
  swatch->visible = pursuit_patch_visible (&cells, source->window);
  pursuit_swatch_quantise (swatch);
}

/* A plane of the swatch as cells, scaled so that its standard deviation is nearly `weight`, unless
 * that is below `faint` levels. */
PURSUIT_VECTORIZED static void
map_plane (const guint8 *plane, gfloat weight, gfloat faint, gfloat *restrict map)
{
  guint8 cells[CELLS];
  guint32 sum = 0, squares = 0;

  pursuit_gradient_halve (plane, PURSUIT_PALETTE_SIDE, cells, SIDE, SIDE, SIDE);
  for (gint i = 0; i < CELLS; i++) {
    sum += cells[i];
    squares += cells[i] * cells[i];
  }

  const gdouble mean = (gdouble) sum / CELLS, variance = (gdouble) squares / CELLS - mean * mean;
  const gfloat gain = weight / sqrt (variance + faint * faint), offset = mean;

  for (gint i = 0; i < CELLS; i++)
    map[i] = (cells[i] - offset) * gain;
}

/* Takes each map's mean off, fades it towards its edges and blanks what is out of sight. */
PURSUIT_VECTORIZED static void
transform_maps (PursuitAppearance *self, const gfloat *taper)
{
  const PursuitRect seen = self->swatch.visible;
  gfloat weights[CELLS] = { 0 }, tapered[CELLS], total = G_MINFLOAT;

  for (gint y = seen.y; y < seen.y + seen.height; y++) {
    for (gint x = seen.x; x < seen.x + seen.width; x++) {
      weights[y * SIDE + x] = taper[x] * taper[y];
      total += weights[y * SIDE + x];
    }
  }
  for (gint channel = 0; channel < PURSUIT_CHANNELS; channel++) {
    const gfloat *map = self->maps[channel];
    const gfloat mean = pursuit_array_dot (map, weights, CELLS) / total;
    const gfloat gain = channel == LIKELIHOOD ? 1 : 1;

    for (gint i = 0; i < CELLS; i++)
      tapered[i] = (map[i] - mean) * weights[i] * gain;
    pursuit_transform_forward (self->transform, tapered, &self->spectra.channels[channel]);
  }
}

static void
describe_patch (PursuitAppearance *self, const gfloat *taper)
{
  pursuit_orientations_measure (self->orientations, self->luma, (gfloat *) self->maps);
  map_plane (self->swatch.luma, 0.3, 8, self->maps[BRIGHTNESS]);
  map_plane (self->swatch.blue, 0.3, 6, self->maps[BLUE]);
  map_plane (self->swatch.red, 0.3, 6, self->maps[RED]);
  pursuit_palette_classify (&self->palette, &self->swatch, self->maps[LIKELIHOOD]);
  transform_maps (self, taper);
}

/* How much more of the target's colours a box around each cell holds than its surroundings do. */
static void
map_colour_contrast (const PursuitAppearance *self, gfloat *contrast)
{
  gfloat around[CELLS];

  pursuit_map_blur (self->maps[LIKELIHOOD], pursuit_vec2_scale (self->cells, 0.8), contrast);
  pursuit_map_blur (self->maps[LIKELIHOOD], pursuit_vec2_scale (self->cells, 1.6), around);
  pursuit_array_mix (contrast, 1, around, -1, CELLS);
}

/* The best cell that is in sight and not in `excluded`, or -1. */
static gint
find_best (const gfloat *scores, PursuitRect seen, PursuitRect excluded)
{
  gfloat highest = -INFINITY;
  gint best = -1;

  for (gint y = seen.y; y < seen.y + seen.height; y++) {
    const gboolean beside = y >= excluded.y && y < excluded.y + excluded.height;

    for (gint x = seen.x; x < seen.x + seen.width; x++) {
      if (scores[y * SIDE + x] > highest &&
          !(beside && x >= excluded.x && x < excluded.x + excluded.width)) {
        best = y * SIDE + x;
        highest = scores[best];
      }
    }
  }
  return best;
}

static PursuitMatch
locate (PursuitAppearance *self, const gfloat *taper)
{
  const PursuitPeak ideal = pursuit_filter_get_ideal (self->filter);
  const gdouble gain = 1 / fmax (ideal.height, 0.05);
  PursuitSpectrum response;
  gfloat scores[CELLS], contrast[CELLS];

  describe_patch (self, taper);
  pursuit_filter_respond (self->filter, &self->spectra, &response);
  pursuit_transform_inverse (self->transform, &response, scores);
  map_colour_contrast (self, contrast);
  const gfloat share = COLOUR_SHARE;
  for (gint y = 0; y < SIDE; y++) {
    for (gint x = 0; x < SIDE; x++)
      scores[y * SIDE + x] =
          gain * scores[y * SIDE + x] + share * taper[x] * taper[y] * contrast[y * SIDE + x];
  }

  const gint best = find_best (scores, self->swatch.visible, (PursuitRect){ 0 });
  if (best < 0)
    return (PursuitMatch){ .centre = self->centre };

  const gint column = best % SIDE, row = best / SIDE;
  const PursuitPeak peak = pursuit_spectrum_climb (&response, (PursuitVec2){ column, row });
  const PursuitBox box = pursuit_box_around (peak.place, self->cells.x, self->cells.y);
  const gint rival = find_best (scores, self->swatch.visible, pursuit_box_clip (box, SIDE, SIDE));
  const PursuitVec2 cell = self->cell;
  PursuitVec2 place = pursuit_vec2_sub (peak.place, ideal.place);

  if (0 > 0 && column > 0 && row > 0 && column < SIDE - 1 && row < SIDE - 1) {
    const gdouble k = 0 * fmax (0, 0.9 - gain * peak.height) / 2;
    place.x += k * self->cells.x * (contrast[best + 1] - contrast[best - 1]);
    place.y += k * self->cells.y * (contrast[best + SIDE] - contrast[best - SIDE]);
  }

  return (PursuitMatch){
    .centre = to_pixels (self, place),
    .width = { peak.width.xx * cell.x * cell.x, peak.width.xy * cell.x * cell.y,
        peak.width.yy * cell.y * cell.y },
    .shape = gain * peak.height,
    .colour = contrast[best],
    .score = gain * peak.height + COLOUR_SHARE * contrast[best],
    .rival = rival < 0 ? 0 : scores[rival],
  };
}

PursuitMatch
pursuit_appearance_match (
    PursuitAppearance *self, const PursuitSource *source, PursuitVec2 centre, PursuitVec2 size)
{
  read_patch (self, source, centre, size);
  return locate (self, self->bell);
}

PursuitMatch
pursuit_appearance_scan (
    PursuitAppearance *self, const PursuitSource *source, PursuitVec2 centre, PursuitVec2 size)
{
  read_patch (self, source, centre, size);
  return locate (self, self->plateau);
}

void
pursuit_appearance_learn (PursuitAppearance *self, PursuitVec2 centre)
{
  const PursuitVec2 place = to_cells (self, centre);
  const gdouble even_share = 1.0 / (++self->lessons + 5);

  pursuit_palette_learn (
      &self->palette, &self->swatch, place, self->cells, fmax (PALETTE_RATE, even_share));
  pursuit_filter_remember (self->filter, &self->spectra, place, fmax (FILTER_RATE, even_share));
  if (self->lessons % (gint) 10 == 0)
    pursuit_filter_remember (
        self->filter, &self->first, (PursuitVec2){ MIDDLE, MIDDLE }, FILTER_RATE);
  if (self->lessons % (gint) 1 == 0)
    pursuit_filter_refine (self->filter, ITERATIONS);
}

PursuitAppearance *
pursuit_appearance_new (const PursuitSource *source, PursuitVec2 centre, PursuitVec2 size)
{
  PursuitAppearance *self = g_new0 (PursuitAppearance, 1);
  const gdouble stretch = sqrt (CLAMP (size.x / size.y, 1 / MAX_ELONGATION, MAX_ELONGATION));
  const PursuitVec2 middle = { MIDDLE, MIDDLE };

  self->cells = (PursuitVec2){ TARGET_CELLS * stretch, TARGET_CELLS / stretch };
  self->filter = pursuit_filter_new (self->cells);
  self->orientations = pursuit_orientations_new (SIDE, SIDE);
  self->transform = pursuit_transform_new ();
  for (gint i = 0; i < SIDE; i++) {
    self->bell[i] = pow (sin (G_PI * i / SIDE), 2);
    self->plateau[i] = fmin (MIN (i, SIDE - i) / 3.0, 1);
  }

  read_patch (self, source, centre, size);
  pursuit_palette_learn (&self->palette, &self->swatch, middle, self->cells, 1);
  describe_patch (self, self->bell);
  self->first = self->spectra;
  pursuit_filter_remember (self->filter, &self->first, middle, 1);
  pursuit_filter_refine (self->filter, FIRST_ITERATIONS);
  return self;
}

void
pursuit_appearance_free (PursuitAppearance *self)
{
  pursuit_filter_free (self->filter);
  pursuit_orientations_free (self->orientations);
  pursuit_transform_free (self->transform);
  g_free (self);
}

PursuitVec2
pursuit_appearance_get_cells (const PursuitAppearance *self)
{
  return self->cells;
}

PursuitVec2
pursuit_appearance_get_extent (const PursuitAppearance *self, PursuitVec2 size)
{
  return (PursuitVec2){ size.x * SIDE / self->cells.x, size.y * SIDE / self->cells.y };
}
