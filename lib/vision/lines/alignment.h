/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One try at laying a model onto the picture, from a guess, and how well that came out. */
#pragma once

#include "geometry/posefit.h"
#include "vision/lines/scan.h"
#include "vision/lines/texture.h"
#include "vision/lines/tracer.h"

/* What has been learned of a model's looks. */
typedef struct {
  PursuitContour contour;
  PursuitTexture texture;
} PursuitModelAppearance;

/* What an alignment works on. */
typedef struct {
  const PursuitSearch *search;
  const PursuitModelAppearance *appearance;
  PursuitEdgePyramid *pyramid;
  PursuitTracer *tracer;
  PursuitVec3 axis; /* about which the model is round, or zero */
} PursuitSituation;

/* How the picture is supposed to be blurred. */
typedef struct {
  gint softness;    /* levels above the finest at which the edges are sharp again */
  gdouble exposure; /* the share of the move since the last frame that is smeared */
} PursuitBlur;

typedef struct {
  PursuitPlacement placement;
  PursuitBlur blur;
  gdouble edges; /* 0 to 1: the share of the contour that is borne out, beyond chance */
  PursuitTextureSupport texture;
  gdouble confidence; /* 0 to 1, from both; 0 if the alignment failed and nothing else is set */

  gint level;    /* of the pyramid, at which the edges were last measured */
  gdouble reach; /* and the samples that were searched to either side */
  guint n_sites; /* one for each of the contour's marks, and then the texture's */
  PursuitContour contour;
  PursuitSite sites[PURSUIT_MAX_SITES];
  PursuitScan scans[PURSUIT_MAX_MARKS];
  PursuitTextureMatches matches;
  PursuitVec3 free_axis; /* as in PursuitFigure */
  PursuitPoseFit fit;
} PursuitAlignment;

/* Makes `contour` suit `placement` to within `turn`, as in pursuit_contour_suits(). */
void pursuit_situation_mark (const PursuitSituation *situation, const PursuitPlacement *placement,
    gdouble turn, PursuitContour *contour);

/* Works from coarse to fine, starting at the level that suits a guess `reach` pixels off. */
void pursuit_align (PursuitAlignment *alignment, const PursuitSituation *situation,
    const PursuitPose *guess, gdouble reach, PursuitBlur blur);

/* The share of the contour that is borne out where it runs the worst way, over that of the whole.
 * It is near 0 for a model that lies on a few parallel lines. */
gdouble pursuit_alignment_balance (const PursuitAlignment *alignment);

/* Makes `revised` the situation's appearance, as the alignment has shown it now. */
void pursuit_alignment_teach (const PursuitAlignment *alignment, const PursuitSituation *situation,
    guint n_patch_tries, PursuitModelAppearance *revised);

/* Gives the figure its placement, sites, segments and corners. */
void pursuit_alignment_describe (
    const PursuitAlignment *alignment, const PursuitCamera *camera, PursuitFigure *figure);
