/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vision/lines/alignment.h"

#include "geometry/projection.h"

#include <string.h>

#define MIN_REACH 4.0        /* samples */
#define LEVEL_REACH 7.0      /* samples: a longer search is made at a coarser level */
#define MIN_MODEL_SAMPLES 48 /* a level at which the model is no wider is the coarsest to use */
#define SETTLED_TRAVEL 1.5   /* samples: after a longer move the picture is searched again */
#define MAX_REPEATS 2
#define FINE_TURN 0.04 /* radians of view over which marks are kept, at the last level */
#define COARSE_TURN 0.2
#define MIN_FACING 0.06   /* as in PursuitStroke */
#define TOLERANCE 2.5     /* samples beyond which an edge lends no support */
#define MIN_MARKS 12.0    /* fewer cannot bear a pose out, however well they fit */
#define UNSEEN_SHARE 0.5  /* how much a mark outside the window counts against the fit */
#define FULL_EXTENT 400.0 /* pixels of contour */
#define FULL_EXTENT_SHARE 0.75
#define SOFTNESS_COST 0.85    /* of the support, for each level: a coarse fit passes more easily */
#define FULL_TEXTURE 12.0     /* trusted patches that weigh as much as the whole contour */
#define SMEAR_SIGMA 0.1       /* of the smear along a site */
#define MIN_ROLLING_PATCHES 2 /* that tell how a round model turns about its axis */

/* 1 at no residual, falling to 0 at the tolerance. Its integral is about one tolerance. */
static gdouble
closeness (const PursuitAlignment *alignment, gdouble residual)
{
  const gdouble near = 1 - pursuit_square (residual / (TOLERANCE * (1 << alignment->level)));

  return near > 0 ? near * near : 0;
}

static gdouble
support_at (const PursuitAlignment *alignment, guint mark)
{
  return alignment->sites[mark].merits[alignment->fit.choices[mark]] *
      closeness (alignment, alignment->fit.residuals[mark]);
}

/* In clutter any pose finds some edges. The candidates that were passed over tell how many. */
static gdouble
edge_support (const PursuitAlignment *alignment)
{
  gdouble wanted = 0, found = 0, others = 0;

  for (guint i = 0; i < alignment->contour.n_marks; i++) {
    const PursuitScan *scan = &alignment->scans[i];
    const gfloat *merits = alignment->sites[i].merits;
    const gdouble support = support_at (alignment, i);

    if (scan->in_picture)
      wanted += alignment->contour.marks[i].look.trust * (scan->seen ? 1 : UNSEEN_SHARE);
    found += support;
    others -= support;
    for (gint k = 0; k < PURSUIT_MAX_CANDIDATES; k++)
      others += merits[k];
  }
  wanted = MAX (wanted, MIN_MARKS);

  const gdouble chance = MIN (others / wanted * TOLERANCE / (2 * alignment->reach), 0.5);
  return MAX (found / wanted - chance, 0) / (1 - chance);
}

/* Clutter mimics a short contour with ease, as when most of it is outside the picture. So one that
 * is much shorter than the last counts for less. */
static gdouble
extent_of (const PursuitContour *contour, const PursuitContour *known)
{
  const gdouble enough = MIN (FULL_EXTENT_SHARE * known->length, FULL_EXTENT);

  return contour->length < enough ? contour->length / enough : 1;
}

static void
judge (PursuitAlignment *alignment, const PursuitSituation *situation)
{
  const PursuitTextureSupport texture = pursuit_texture_support (&situation->appearance->texture,
      &alignment->matches, alignment->sites, alignment->fit.residuals);
  const gdouble per_patch = 1 / MAX (texture.sought, FULL_TEXTURE);

  alignment->edges = edge_support (alignment) *
      pow (SOFTNESS_COST, alignment->level - situation->pyramid->finest) *
      extent_of (&alignment->contour, &situation->appearance->contour);
  alignment->texture = texture;
  alignment->confidence =
      (alignment->edges + texture.agreeing * per_patch) / (1 + texture.sought * per_patch);
}

static gboolean
place (PursuitAlignment *alignment, const PursuitSearch *search, const PursuitPose *pose)
{
  return pursuit_placement_from_pose (
      &alignment->placement, search->target.model, &search->camera, pose);
}

/* The far border of a face seen edge-on may not be in view at all, and would take up with the
 * background. It is used only where no texture tells the tilt. */
void
pursuit_situation_mark (const PursuitSituation *situation, const PursuitPlacement *placement,
    gdouble turn, PursuitContour *contour)
{
  const PursuitModelAppearance *appearance = situation->appearance;

  pursuit_tracer_provide (situation->tracer, contour, situation->search, placement, turn,
      &appearance->contour,
      appearance->texture.n_entries >= PURSUIT_TELLING_TEXTURE ? MIN_FACING : 0);
}

/* Searches about the present placement and moves that to the best fit. */
static gboolean
run_pass (PursuitAlignment *alignment, const PursuitSituation *situation, gint level, gdouble reach)
{
  const PursuitSearch *search = situation->search;
  const PursuitPose *pose = &alignment->placement.pose;
  const PursuitContour *contour = &alignment->contour;
  const gint step = 1 << level;
  const PursuitVec2 smear = pursuit_vec2_scale (
      pursuit_vec2_sub (alignment->placement.centre, search->previous.placement.centre),
      alignment->blur.exposure);

  alignment->level = level;
  alignment->reach = CLAMP (reach / step, MIN_REACH, PURSUIT_SCAN_MAX_REACH);
  pursuit_scan_contour (contour, &search->camera, pose,
      pursuit_edge_pyramid_get (situation->pyramid, level, PURSUIT_PLANE_GRADIENTS),
      alignment->reach, smear, alignment->sites, alignment->scans);
  alignment->n_sites = pursuit_texture_match (&situation->appearance->texture, &search->camera,
      pose, situation->pyramid, reach, &alignment->matches, alignment->sites, contour->n_marks);

  for (guint i = 0; i < alignment->n_sites; i++) {
    PursuitSite *site = &alignment->sites[i];

    site->sigma = MAX (site->sigma, SMEAR_SIGMA * fabs (pursuit_vec2_dot (smear, site->normal)));
  }
  alignment->free_axis = alignment->n_sites < contour->n_marks + 2 * MIN_ROLLING_PATCHES
      ? situation->axis
      : (PursuitVec3){ 0 };
  return pursuit_pose_fit (&alignment->fit, search, pose, alignment->sites, alignment->n_sites,
             (PursuitFitSettings){ .reach = MIN (reach, alignment->reach * step),
                 .free_axis = alignment->free_axis }) &&
      place (alignment, search, &alignment->fit.pose);
}

void
pursuit_align (PursuitAlignment *alignment, const PursuitSituation *situation,
    const PursuitPose *guess, gdouble reach, PursuitBlur blur)
{
  const PursuitEdgePyramid *pyramid = situation->pyramid;

  alignment->confidence = 0;
  alignment->blur = blur;
  if (!place (alignment, situation->search, guess))
    return;
  alignment->contour.n_marks = 0;

  const PursuitBox box = alignment->placement.box;
  const gint coarsest =
      pursuit_edge_pyramid_level_for (pyramid, MAX (box.width, box.height), MIN_MODEL_SAMPLES);
  const gint last = MAX (MIN (pyramid->finest + blur.softness, coarsest - 1), pyramid->finest);
  gint level = CLAMP (pursuit_edge_pyramid_level_for (pyramid, reach, LEVEL_REACH), last, coarsest);
  for (gint repeats = 0; level >= last;) {
    pursuit_situation_mark (situation, &alignment->placement,
        level > last ? COARSE_TURN : FINE_TURN, &alignment->contour);
    if (!run_pass (alignment, situation, level, reach))
      return;

    const gint step = 1 << level;
    if (alignment->fit.travel > SETTLED_TRAVEL * step && repeats++ < MAX_REPEATS) {
      reach = MIN (reach, MIN_REACH * step);
    } else {
      reach = MIN (reach, SETTLED_TRAVEL * step);
      level--;
    }
  }
  judge (alignment, situation);
}

gdouble
pursuit_alignment_balance (const PursuitAlignment *alignment)
{
  static const PursuitVec2 ways[] = { { 1, 0 }, { 0, 1 }, { G_SQRT2 / 2, G_SQRT2 / 2 },
    { G_SQRT2 / 2, -G_SQRT2 / 2 } };
  const guint n_ways = G_N_ELEMENTS (ways);
  gdouble least = 1, mean = 0;

  for (guint k = 0; k < n_ways; k++) {
    gdouble wanted = 1, found = 0;

    for (guint i = 0; i < alignment->contour.n_marks; i++) {
      const gdouble weight =
          pursuit_square (pursuit_square (pursuit_vec2_dot (alignment->sites[i].normal, ways[k])));

      wanted += weight;
      found += weight * support_at (alignment, i);
    }
    least = MIN (least, found / wanted);
    mean += found / wanted / n_ways;
  }
  return mean > 0 ? least / mean : 0;
}

void
pursuit_alignment_teach (const PursuitAlignment *alignment, const PursuitSituation *situation,
    guint n_patch_tries, PursuitModelAppearance *revised)
{
  const PursuitPoseFit *fit = &alignment->fit;

  revised->contour = alignment->contour;
  for (guint i = 0; i < revised->contour.n_marks; i++) {
    const PursuitScan *scan = &alignment->scans[i];

    if (scan->seen)
      pursuit_look_learn (&revised->contour.marks[i].look,
          closeness (alignment, fit->residuals[i]) > 0 ? scan->contrasts[fit->choices[i]] : 0);
  }

  revised->texture = situation->appearance->texture;
  pursuit_texture_revise (&revised->texture, situation->search, &fit->pose, &alignment->matches,
      alignment->sites, fit->residuals);
  pursuit_texture_extend (&revised->texture, situation->search, &alignment->placement,
      situation->pyramid, n_patch_tries);
}

static gboolean
fit_side (const PursuitAlignment *alignment, const PursuitCamera *camera, const PursuitSide *side,
    PursuitSegment *segment)
{
  const PursuitVec3 from = pursuit_pose_apply (&alignment->fit.pose, side->from);
  const PursuitVec3 to = pursuit_pose_apply (&alignment->fit.pose, side->to);
  PursuitSegmentPoint points[PURSUIT_MAX_MARKS];
  guint n_points = 0;

  if (from.z < PURSUIT_MIN_DEPTH || to.z < PURSUIT_MIN_DEPTH)
    return FALSE;
  for (guint i = side->first; i < side->first + side->count; i++)
    if (alignment->sites[i].merits[0] > 0)
      points[n_points++] =
          (PursuitSegmentPoint){ alignment->contour.marks[i].along, alignment->fit.residuals[i] };

  segment->from = pursuit_camera_project (camera, from);
  segment->to = pursuit_camera_project (camera, to);
  return pursuit_segment_fit (segment, points, n_points, alignment->sites[side->first].sigma);
}

/* The end that two sides share, or NULL. */
static const PursuitVec3 *
junction (const PursuitSide *a, const PursuitSide *b, gdouble tolerance)
{
  for (gint i = 0; i < 4; i++) {
    const PursuitVec3 *end = i & 1 ? &a->to : &a->from;
    const PursuitVec3 gap = pursuit_vec3_sub (*end, i & 2 ? b->to : b->from);

    if (pursuit_vec3_dot (gap, gap) < tolerance * tolerance)
      return end;
  }
  return NULL;
}

void
pursuit_alignment_describe (
    const PursuitAlignment *alignment, const PursuitCamera *camera, PursuitFigure *figure)
{
  const PursuitContour *contour = &alignment->contour;
  const gdouble tolerance = contour->spacing / 100;
  const PursuitSide *sides[PURSUIT_MAX_SEGMENTS];
  guint n_segments = 0;

  figure->placement = alignment->placement;
  figure->free_axis = alignment->free_axis;
  figure->n_sites = alignment->n_sites;
  memcpy (figure->sites, alignment->sites, alignment->n_sites * sizeof *figure->sites);

  for (guint i = 0; i < contour->n_sides; i++)
    if (fit_side (alignment, camera, &contour->sides[i], &figure->segments[n_segments]))
      sides[n_segments++] = &contour->sides[i];
  figure->n_segments = n_segments;

  for (guint a = 0; a < n_segments; a++) {
    for (guint b = 0; b < a && figure->n_corners < PURSUIT_MAX_CORNERS; b++) {
      const PursuitVec3 *point = junction (sides[a], sides[b], tolerance);
      PursuitCorner *corner = &figure->corners[figure->n_corners];

      if (point && pursuit_segment_intersect (&figure->segments[a], &figure->segments[b], corner)) {
        corner->point = *point;
        figure->n_corners++;
      }
    }
  }
}
