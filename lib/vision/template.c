/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The template method: follows anything from its looks in a box. */
#include "base/error.h"
#include "vision/method.h"
#include "vision/template/appearance.h"
#include "vision/template/ladder.h"

#define MIN_SIDE 4.0 /* pixels */
#define MAX_TILES 12

typedef struct {
  PursuitAppearance *appearance;
  PursuitLadder *scale, *aspect;
  PursuitVec2 centre, size;
  gdouble usual_score;
  guint next_tile, sweeps;

  gboolean has_lesson;
  gdouble scale_rungs, aspect_rungs, score;
} Template;

#define PITCH 0.05

static gpointer
template_start (const PursuitSearch *search, const PursuitImage *image,
    const PursuitEdges *edges G_GNUC_UNUSED, GError **error)
{
  const PursuitBox box = search->target.start.box;
  const PursuitRect seen = pursuit_box_clip (box, image->width, image->height);
  const PursuitSource source = { image, { 0, 0, image->width, image->height } };

  if (MIN (seen.width, seen.height) < MIN_SIDE) {
    g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_SETTING,
        "The box covers %dx%d pixels of the picture, and a template needs at least %gx%g. Choose "
        "a larger box.",
        seen.width, seen.height, MIN_SIDE, MIN_SIDE);
    return NULL;
  }

  Template *self = g_new0 (Template, 1);
  self->centre = pursuit_box_centre (box);
  self->size = (PursuitVec2){ box.width, box.height };
  self->appearance = pursuit_appearance_new (&source, self->centre, self->size);
  const PursuitVec2 cells =
      pursuit_vec2_scale (pursuit_appearance_get_cells (self->appearance), 0.75);
  self->scale = pursuit_ladder_new (cells, (PursuitVec2){ PITCH, PITCH });
  self->aspect = pursuit_ladder_new (cells, (PursuitVec2){ PITCH, -PITCH });
  pursuit_ladder_measure (self->scale, &source, self->centre, self->size);
  pursuit_ladder_learn (self->scale, 0, 1);
  pursuit_ladder_measure (self->aspect, &source, self->centre, self->size);
  pursuit_ladder_learn (self->aspect, 0, 1);
  self->usual_score =
      0.7 * pursuit_appearance_match (self->appearance, &source, self->centre, self->size).score;
  return self;
}

static PursuitMatch
match_around (Template *self, const PursuitSource *source, PursuitVec2 centre)
{
  const PursuitMatch match =
      pursuit_appearance_match (self->appearance, source, centre, self->size);
  const gdouble moved = pursuit_vec2_length (pursuit_vec2_sub (match.centre, centre));

  if (moved < 0.3 * sqrt (self->size.x * self->size.y))
    return match;
  return pursuit_appearance_match (self->appearance, source, match.centre, self->size);
}

static PursuitMatch
scan_window (Template *self, const PursuitSource *source)
{
  const PursuitRect window = source->window;
  const PursuitVec2 extent = pursuit_appearance_get_extent (self->appearance, self->size);
  const PursuitVec2 pitch = pursuit_vec2_sub (extent, self->size);
  const gint columns = fmax (ceil ((window.width - self->size.x) / pitch.x - 0.2), 1);
  const gint rows = fmax (ceil ((window.height - self->size.y) / pitch.y - 0.2), 1);
  PursuitMatch best = { .centre = self->centre };

  for (gint i = 0; i < MIN (columns * rows, MAX_TILES); i++) {
    const gint tile = self->next_tile++ % (columns * rows), column = tile % columns,
               row = tile / columns;
    const PursuitVec2 centre = { window.x + window.width / 2.0 +
          (column - (columns - 1) / 2.0) * pitch.x,
      window.y + window.height / 2.0 + (row - (rows - 1) / 2.0) * pitch.y };
    const PursuitMatch match =
        pursuit_appearance_scan (self->appearance, source, centre, self->size);

    if (match.score > best.score)
      best = match;
  }
  return best;
}

static void
template_measure (gpointer state, const PursuitSearch *search, const PursuitImage *image,
    const PursuitEdges *edges G_GNUC_UNUSED, PursuitFeatures *features)
{
  Template *self = state;
  const PursuitSource source = { image, search->window };
  const gboolean held = search->previous.state <= PURSUIT_STATE_TRACKING;
  const gboolean lost = search->previous.state == PURSUIT_STATE_LOST;

  if (self->has_lesson && held) {
    pursuit_appearance_learn (self->appearance, self->centre);
    pursuit_ladder_learn (self->scale, self->scale_rungs, 0.025);
    pursuit_ladder_learn (self->aspect, self->aspect_rungs, 0.025);
    self->usual_score += 0.05 * (self->score - self->usual_score);
  }
  self->has_lesson = FALSE;

  const PursuitVec2 extent = pursuit_appearance_get_extent (self->appearance, self->size);
  features->needs.planes = 0;
  features->needs.margin = pursuit_vec2_scale (pursuit_vec2_sub (extent, self->size), 0.5);
  features->needs.max_subsample = 1 << (gint) fmax (log2 (sqrt (extent.x * extent.y) / 160), 0);
  if (pursuit_rect_is_empty (search->window))
    return;

  PursuitMatch match = { 0 };
  PursuitVec2 expected = search->expected.centre;
  if (held && search->previous.state)
    expected = pursuit_vec2_add (
        self->centre, pursuit_vec2_scale (pursuit_vec2_sub (expected, self->centre), 1));
  if (!lost)
    match = match_around (self, &source, expected);
  gboolean far = FALSE;
  if (match.score < 0.45 * self->usual_score) {
    const PursuitMatch candidate = scan_window (self, &source);
    match = pursuit_appearance_match (self->appearance, &source, candidate.centre, self->size);
    far = TRUE;
  }
  const gdouble quality = match.score / fmax (self->usual_score, 0.01);
  const gboolean verified = quality > 0.7 && match.rival < 0.7 * match.score;
  features->region.confidence = CLAMP (quality, 0, 1);
  if (far ? !verified : quality < (held ? 0.45 : 0.55))
    return;

  const PursuitClimb scale =
      pursuit_ladder_measure (self->scale, &source, match.centre, self->size);
  const PursuitClimb aspect =
      pursuit_ladder_measure (self->aspect, &source, match.centre, self->size);
  self->scale_rungs = scale.rungs * 0.7 * CLAMP (scale.agreement / 0.4, 0, 1);
  self->aspect_rungs = aspect.rungs * 0.3 * CLAMP (aspect.agreement / 0.4, 0, 1);
  self->size.x = CLAMP (self->size.x * exp (PITCH * (self->scale_rungs + self->aspect_rungs)),
      MIN_SIDE, 2 * image->width);
  self->size.y = CLAMP (self->size.y * exp (PITCH * (self->scale_rungs - self->aspect_rungs)),
      MIN_SIDE, 2 * image->height);
  self->centre = match.centre;
  self->score = match.score;
  self->has_lesson = quality > 0.55;

  const gdouble k = 0.1 / pursuit_square (fmin (match.shape + 0.1, 1));
  features->region = (PursuitRegion){
    .found = TRUE,
    .verified = verified,
    .confidence = CLAMP (quality, 0, 1),
    .box = pursuit_box_around (self->centre, self->size.x, self->size.y),
    .centre = self->centre,
    .covariance = { k * match.width.xx + 0.01, k * match.width.xy, k * match.width.yy + 0.01 },
    .scale_variance = 1e-4,
  };
}

static void
template_free (gpointer state)
{
  Template *self = state;

  pursuit_appearance_free (self->appearance);
  pursuit_ladder_free (self->scale);
  pursuit_ladder_free (self->aspect);
  g_free (self);
}

const PursuitMethod pursuit_method_template = {
  .name = "template",
  .description = "Match the looks of whatever is in the box",
  .start = template_start,
  .measure = template_measure,
  .free = template_free,
};
