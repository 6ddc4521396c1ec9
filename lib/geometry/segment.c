/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "geometry/segment.h"

#define MIN_COUNT 2.5       /* two points fit any line, and so bear none out */
#define MIN_DISPERSION 1e-3 /* points within a tenth of the length give no direction */
#define MIN_SINE 0.25       /* lines that meet at under 15 degrees make no corner */
#define MAX_INDEPENDENT 8.0 /* the points of one edge share their errors beyond this many */

/* In sigmas. The first takes in a line that is a little off, and the last shuts out clutter. */
static const gdouble cutoffs[] = { 10, 5, 4 };

typedef struct {
  gdouble weight, along, offset, along_along, along_offset, offset_offset;
} Moments;

/* Under Tukey's weights about the line offset = start + slope * along. */
static Moments
weigh (
    const PursuitSegmentPoint *points, guint n_points, gdouble start, gdouble slope, gdouble cutoff)
{
  const gdouble per_cutoff = 1 / cutoff;
  Moments sums = { 0 };

  for (guint i = 0; i < n_points; i++) {
    const gdouble along = points[i].along, offset = points[i].offset;
    const gdouble closeness = 1 - pursuit_square ((offset - start - slope * along) * per_cutoff);
    const gdouble weight = pursuit_square (MAX (closeness, 0));

    sums.weight += weight;
    sums.along += weight * along;
    sums.offset += weight * offset;
    sums.along_along += weight * along * along;
    sums.along_offset += weight * along * offset;
    sums.offset_offset += weight * offset * offset;
  }
  return sums;
}

gboolean
pursuit_segment_fit (
    PursuitSegment *segment, const PursuitSegmentPoint *points, guint n_points, gdouble sigma)
{
  const PursuitVec2 normal = pursuit_segment_normal (segment->from, segment->to);
  gdouble start = 0, slope = 0, scatter = 0;

  for (guint round = 0; round < G_N_ELEMENTS (cutoffs); round++) {
    const Moments sums = weigh (points, n_points, start, slope, cutoffs[round] * sigma);

    if (sums.weight < MIN_COUNT)
      return FALSE;
    segment->count = sums.weight;
    segment->middle = sums.along / sums.weight;
    segment->dispersion = sums.along_along / sums.weight - pursuit_square (segment->middle);
    if (segment->dispersion < MIN_DISPERSION)
      return FALSE;

    const gdouble offset = sums.offset / sums.weight;
    slope = (sums.along_offset / sums.weight - segment->middle * offset) / segment->dispersion;
    start = offset - slope * segment->middle;
    scatter = sums.offset_offset / sums.weight - pursuit_square (offset) -
        pursuit_square (slope) * segment->dispersion;
  }

  /* `sigma` stands in for the two degrees of freedom that the line took. */
  segment->variance = (segment->count * scatter + 2 * pursuit_square (sigma)) / segment->count;
  segment->from = pursuit_vec2_add (segment->from, pursuit_vec2_scale (normal, start));
  segment->to = pursuit_vec2_add (segment->to, pursuit_vec2_scale (normal, start + slope));
  return TRUE;
}

/* Of the line's sideways place, where it passes `pixel`. */
static gdouble
variance_at (const PursuitSegment *segment, PursuitVec2 pixel)
{
  const PursuitVec2 run = pursuit_vec2_sub (segment->to, segment->from);
  const gdouble along =
      pursuit_vec2_dot (pursuit_vec2_sub (pixel, segment->from), run) / pursuit_vec2_dot (run, run);

  return segment->variance / MIN (segment->count, MAX_INDEPENDENT) *
      (1 + pursuit_square (along - segment->middle) / segment->dispersion);
}

gboolean
pursuit_segment_intersect (const PursuitSegment *a, const PursuitSegment *b, PursuitCorner *corner)
{
  const PursuitVec2 across_a = pursuit_segment_normal (a->from, a->to);
  const PursuitVec2 across_b = pursuit_segment_normal (b->from, b->to);
  const gdouble sine = across_a.x * across_b.y - across_a.y * across_b.x;

  if (fabs (sine) < MIN_SINE)
    return FALSE;

  /* How the corner moves when each line moves sideways by a pixel. */
  const PursuitVec2 by_a = { across_b.y / sine, -across_b.x / sine };
  const PursuitVec2 by_b = { -across_a.y / sine, across_a.x / sine };
  corner->pixel = pursuit_vec2_add (pursuit_vec2_scale (by_a, pursuit_vec2_dot (across_a, a->from)),
      pursuit_vec2_scale (by_b, pursuit_vec2_dot (across_b, b->from)));

  const gdouble of_a = variance_at (a, corner->pixel), of_b = variance_at (b, corner->pixel);
  corner->covariance = (PursuitCov2){
    .xx = of_a * by_a.x * by_a.x + of_b * by_b.x * by_b.x,
    .xy = of_a * by_a.x * by_a.y + of_b * by_b.x * by_b.y,
    .yy = of_a * by_a.y * by_a.y + of_b * by_b.y * by_b.y,
  };
  return TRUE;
}
