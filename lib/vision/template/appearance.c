/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vision/template/appearance.h"

#include "vision/template/arrays.h"

#define SIDE PURSUIT_MAP_SIDE
#define CELLS PURSUIT_MAP_CELLS

#define TARGET_CELLS 8.5   /* the geometric mean of its sides */
#define MAX_ELONGATION 4.0 /* in cells; a longer target is seen through oblong cells */

/* A frame's share of the memory. Early frames share it evenly, but for the first, which counts as
 * several because its box alone is known to be right. For that reason too it is learned again
 * once in so many frames. */
#define FILTER_RATE 0.015
#define PALETTE_RATE 0.03
#define FIRST_WEIGHT 5.0
#define REMINDER_PERIOD (gint) 10

/* Steps towards the best filter: from nothing, and then once in so many frames. */
#define FIRST_ITERATIONS 24
#define ITERATIONS 3
#define REFINING_PERIOD (gint) 3

/* The colours of the box's core are set against those of a larger box. Both are in box sides. */
#define CORE 0.8
#define HALO 1.6
/* The contrast is squared, so that colour counts only where it is telling, and weighted by this. */
#define COLOUR_WEIGHT 2.0f

/* The further the pattern's match falls below this, the more the colours place the target. A rigid
 * one is then placed by its pattern alone, and does not creep towards its most colourful part. */
#define RIGID_PATTERN 0.85
#define COLOUR_PULL 1.0

#define MIN_IDEAL 0.05 /* a filter that answers its own target less than this saw nothing there */

struct PursuitAppearance {
  PursuitVec2 cells;
  PursuitFilter *filter;
  PursuitPalette palette;
  PursuitSpectra first;
  gfloat usual_contrast;
  guint lessons;

  PursuitDescriber *describer;
  PursuitTransform *transform;
  PursuitGlance glances[2];
  gfloat contrasts[2];
  gint kept; /* the other glance is the latest */
};

PursuitAppearance *
pursuit_appearance_new (gdouble elongation)
{
  PursuitAppearance *self = g_new0 (PursuitAppearance, 1);
  const gdouble stretch = sqrt (CLAMP (elongation, 1 / MAX_ELONGATION, MAX_ELONGATION));

  self->cells = (PursuitVec2){ TARGET_CELLS * stretch, TARGET_CELLS / stretch };
  self->filter = pursuit_filter_new (self->cells);
  self->describer = pursuit_describer_new ();
  self->transform = pursuit_transform_new ();
  return self;
}

void
pursuit_appearance_free (PursuitAppearance *self)
{
  pursuit_filter_free (self->filter);
  pursuit_describer_free (self->describer);
  pursuit_transform_free (self->transform);
  g_free (self);
}

PursuitVec2
pursuit_appearance_get_cells (const PursuitAppearance *self)
{
  return self->cells;
}

static PursuitVec2
cell_size (const PursuitAppearance *self, PursuitBox box)
{
  return (PursuitVec2){ box.width / self->cells.x, box.height / self->cells.y };
}

PursuitVec2
pursuit_appearance_get_extent (const PursuitAppearance *self, PursuitBox box)
{
  return pursuit_vec2_scale (cell_size (self, box), SIDE);
}

static PursuitGlance *
read_glance (PursuitAppearance *self, const PursuitSource *source, PursuitBox box)
{
  PursuitGlance *glance = &self->glances[!self->kept];

  pursuit_glance_read (glance, source, pursuit_box_centre (box), cell_size (self, box));
  return glance;
}

/* How much more of the target's colours a box around each cell holds than its surroundings do. */
static void
map_colour_contrast (const PursuitAppearance *self, const PursuitGlance *glance, gfloat *contrast)
{
  gfloat halo[CELLS];

  pursuit_map_blur (glance->likelihood, pursuit_vec2_scale (self->cells, CORE), contrast);
  pursuit_map_blur (glance->likelihood, pursuit_vec2_scale (self->cells, HALO), halo);
  pursuit_array_mix (contrast, 1, halo, -1, CELLS);
}

void
pursuit_appearance_begin (PursuitAppearance *self, const PursuitSource *source, PursuitBox box)
{
  PursuitGlance *glance = read_glance (self, source, box);
  gfloat contrast[CELLS];

  pursuit_palette_learn (&self->palette, &glance->swatch, PURSUIT_GLANCE_MIDDLE, self->cells, 1);
  pursuit_glance_describe (glance, self->describer, &self->palette, PURSUIT_TAPER_BELL);
  self->first = glance->spectra;
  self->lessons = 0;
  map_colour_contrast (self, glance, contrast);
  self->usual_contrast = contrast[CELLS / 2 + SIDE / 2];
  pursuit_filter_remember (self->filter, &self->first, PURSUIT_GLANCE_MIDDLE, 1);
  pursuit_filter_refine (self->filter, FIRST_ITERATIONS);
}

static inline gfloat
colour_score (const PursuitAppearance *self, gfloat contrast)
{
  const gfloat credited = MIN (contrast, self->usual_contrast);

  return COLOUR_WEIGHT * credited * fabsf (credited);
}

/* The best cell of `among` that is not in `excluded`, or -1. */
static gint
find_best (const gfloat *scores, PursuitRect among, PursuitRect excluded)
{
  gfloat highest = -INFINITY;
  gint best = -1;

  for (gint y = among.y; y < among.y + among.height; y++) {
    const gboolean is_level = y >= excluded.y && y < excluded.y + excluded.height;

    for (gint x = among.x; x < among.x + among.width; x++) {
      if (scores[y * SIDE + x] > highest &&
          !(is_level && x >= excluded.x && x < excluded.x + excluded.width)) {
        best = y * SIDE + x;
        highest = scores[best];
      }
    }
  }
  return best;
}

/* How far up the slope of the colours' contrast a match at cell `at` is moved, in cells. */
static PursuitVec2
colour_pull (const PursuitAppearance *self, const gfloat *contrast, gint at, gdouble pattern)
{
  const gint column = at % SIDE, row = at / SIDE;
  const gdouble strength = COLOUR_PULL * fmax (RIGID_PATTERN - pattern, 0);
  const gfloat across = contrast[at + (column < SIDE - 1)] - contrast[at - (column > 0)];
  const gfloat down = contrast[at + SIDE * (row < SIDE - 1)] - contrast[at - SIDE * (row > 0)];

  return (PursuitVec2){ strength * self->cells.x * across, strength * self->cells.y * down };
}

PursuitMatch
pursuit_appearance_match (
    PursuitAppearance *self, const PursuitSource *source, PursuitBox box, PursuitTaper taper)
{
  PursuitGlance *glance = read_glance (self, source, box);
  const PursuitRect visible = glance->swatch.visible;
  const PursuitPeak ideal = pursuit_filter_get_ideal (self->filter);
  const gfloat gain = 1 / fmax (ideal.height, MIN_IDEAL);
  PursuitSpectrum response;
  gfloat scores[CELLS], contrast[CELLS];

  if (pursuit_rect_is_empty (visible))
    return (PursuitMatch){ .box = box };

  pursuit_glance_describe (glance, self->describer, &self->palette, taper);
  pursuit_filter_respond (self->filter, &glance->spectra, &response);
  pursuit_transform_inverse (self->transform, &response, scores);
  map_colour_contrast (self, glance, contrast);
  for (gint i = 0; i < CELLS; i++)
    scores[i] = gain * scores[i] + glance->weights[i] * colour_score (self, contrast[i]);

  const gint best = find_best (scores, visible, (PursuitRect){ 0 });
  const gint column = best % SIDE, row = best / SIDE;
  const PursuitPeak peak = pursuit_spectrum_climb (&response, (PursuitVec2){ column, row });
  const gdouble pattern = gain * peak.height;
  const PursuitVec2 place = pursuit_vec2_add (
      pursuit_vec2_sub (peak.place, ideal.place), colour_pull (self, contrast, best, pattern));
  const PursuitBox taken = pursuit_box_around (peak.place, self->cells.x, self->cells.y);
  for (gint i = 0; i < CELLS; i++)
    scores[i] /= MAX (glance->weights[i], (gfloat) 0.5);
  const gint rival = find_best (scores, visible, pursuit_box_clip (taken, SIDE, SIDE));
  const PursuitVec2 cell = glance->cell;
  self->contrasts[!self->kept] = contrast[best];

  return (PursuitMatch){
    .box = pursuit_box_around (pursuit_glance_to_frame (glance, place), box.width, box.height),
    .width = { peak.width.xx * cell.x * cell.x, peak.width.xy * cell.x * cell.y,
        peak.width.yy * cell.y * cell.y },
    .pattern = pattern,
    .colour = contrast[best],
    .score = pattern + colour_score (self, contrast[best]),
    .rival = rival < 0 ? 0 : scores[rival],
  };
}

void
pursuit_appearance_keep (PursuitAppearance *self)
{
  self->kept = !self->kept;
}

void
pursuit_appearance_learn (PursuitAppearance *self, PursuitVec2 centre)
{
  const PursuitGlance *glance = &self->glances[self->kept];
  const PursuitVec2 place = pursuit_glance_from_frame (glance, centre);
  const gdouble even_share = 1 / (++self->lessons + FIRST_WEIGHT);

  pursuit_palette_learn (
      &self->palette, &glance->swatch, place, self->cells, fmax (PALETTE_RATE, even_share));
  pursuit_filter_remember (self->filter, &glance->spectra, place, fmax (FILTER_RATE, even_share));
  self->usual_contrast +=
      fmax (PALETTE_RATE, even_share) * (self->contrasts[self->kept] - self->usual_contrast);
  if (self->lessons % REMINDER_PERIOD == 0)
    pursuit_filter_remember (self->filter, &self->first, PURSUIT_GLANCE_MIDDLE, FILTER_RATE);
  if (self->lessons % REFINING_PERIOD == 0 || even_share > 0.06)
    pursuit_filter_refine (self->filter, ITERATIONS);
}
