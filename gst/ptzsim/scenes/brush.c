/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Each side of a polygon leaves, in the cells that it crosses, the change of coverage from one
 * pixel to the next. A running sum along the row then gives the coverage itself. */
#include "brush.h"

#include <string.h>

#define N_BORDERS 4
#define MAX_CLIPPED (SIM_MAX_CORNERS + 2 * N_BORDERS)
#define MIN_DEPTH 1e-9
#define INVISIBLE 1e-3F /* an opacity that changes no pixel */

/* Y, U and V, each multiplied by the opacity, which comes last. */
typedef gfloat Paint __attribute__ ((vector_size (16), aligned (4)));
enum {
  OPACITY = 3
};

/* In these coordinates, pixel (0, 0) spans 0 to 1. */
typedef struct {
  PursuitVec2 top, bottom;
  Paint paint; /* gained on crossing it to the right */
} Side;

struct _SimBrush {
  GArray *sides;
  GArray *cells; /* of Paint, over the coat's bounds; all zero between coats */
};

typedef struct {
  gint left, top, width, height;
} Bounds;

SimBrush *
sim_brush_new (void)
{
  SimBrush *brush = g_new (SimBrush, 1);

  brush->sides = g_array_new (FALSE, FALSE, sizeof (Side));
  brush->cells = g_array_new (FALSE, TRUE, sizeof (Paint));
  return brush;
}

void
sim_brush_free (SimBrush *brush)
{
  g_array_unref (brush->sides);
  g_array_unref (brush->cells);
  g_free (brush);
}

/* BT.601, in the video range. */
static Paint
mix_paint (SimColour colour, gdouble opacity)
{
  const gdouble luma = 0.299 * colour.red + 0.587 * colour.green + 0.114 * colour.blue;
  const Paint solid = { 16 + luma * 219 / 255, 128 + (colour.blue - luma) / 1.772 * 224 / 255,
    128 + (colour.red - luma) / 1.402 * 224 / 255, 1 };

  return solid * (gfloat) opacity;
}

/* Keeps the part on the side that `normal` points to. */
static guint
clip (PursuitVec3 *corners, guint count, PursuitVec3 normal)
{
  PursuitVec3 kept[MAX_CLIPPED];
  guint n_kept = 0;

  for (guint i = 0; i < count && n_kept + 2 <= MAX_CLIPPED; i++) {
    const PursuitVec3 from = corners[i], to = corners[(i + 1) % count];
    const gdouble here = pursuit_vec3_dot (normal, from), there = pursuit_vec3_dot (normal, to);

    if (here >= 0)
      kept[n_kept++] = from;
    if ((here >= 0) != (there >= 0))
      kept[n_kept++] = pursuit_vec3_add (
          from, pursuit_vec3_scale (pursuit_vec3_sub (to, from), here / (here - there)));
  }
  memcpy (corners, kept, n_kept * sizeof *kept);
  return n_kept;
}

static guint
project (const SimCanvas *canvas, const PursuitVec3 *corners, guint count, PursuitVec2 *points)
{
  const PursuitVec3 borders[N_BORDERS] = { { 1, 0, 0.5 }, { 0, 1, 0.5 },
    { -1, 0, canvas->width - 0.5 }, { 0, -1, canvas->height - 0.5 } };
  PursuitVec3 clipped[MAX_CLIPPED];

  memcpy (clipped, corners, count * sizeof *corners);
  for (gint i = 0; i < N_BORDERS; i++)
    count = clip (clipped, count, borders[i]);
  for (guint i = 0; i < count; i++) {
    const gdouble depth = MAX (clipped[i].z, MIN_DEPTH);

    points[i] = (PursuitVec2){ CLAMP (clipped[i].x / depth + 0.5, 0, canvas->width),
      CLAMP (clipped[i].y / depth + 0.5, 0, canvas->height) };
  }
  return count;
}

void
sim_brush_add (SimBrush *brush, const SimCanvas *canvas, const PursuitVec3 *corners,
    guint n_corners, SimColour colour, gdouble opacity)
{
  g_return_if_fail (n_corners <= SIM_MAX_CORNERS);

  PursuitVec2 points[MAX_CLIPPED];
  const guint count = project (canvas, corners, n_corners, points);
  gdouble clockwise = 0;

  for (guint i = 0; i < count; i++)
    clockwise += points[i].x * points[(i + 1) % count].y - points[i].y * points[(i + 1) % count].x;

  const Paint paint = mix_paint (colour, clockwise > 0 ? opacity : -opacity);
  for (guint i = 0; i < count; i++) {
    const PursuitVec2 from = points[i], to = points[(i + 1) % count];
    const Side side = from.y < to.y ? (Side){ from, to, -paint } : (Side){ to, from, paint };

    if (from.y != to.y)
      g_array_append_val (brush->sides, side);
  }
}

/* Two spare columns take the changes at and just past the right border. */
static Bounds
find_bounds (const GArray *sides)
{
  PursuitVec2 min = { INFINITY, INFINITY }, max = { 0, 0 };

  for (guint i = 0; i < sides->len; i++) {
    const Side *side = &g_array_index (sides, Side, i);

    min.x = MIN (min.x, MIN (side->top.x, side->bottom.x));
    max.x = MAX (max.x, MAX (side->top.x, side->bottom.x));
    min.y = MIN (min.y, side->top.y);
    max.y = MAX (max.y, side->bottom.y);
  }
  return (Bounds){ min.x, min.y, (gint) max.x + 2 - (gint) min.x, ceil (max.y) - (gint) min.y };
}

/* The piece of a side within one row, from column `left` to column `right`. */
static void
mark_row (Paint *cells, gdouble left, gdouble right, Paint paint)
{
  const gint first = left, last = right;

  for (gint column = first; column <= last; column++) {
    const gdouble from = MAX (left, column), to = MIN (right, column + 1);
    const gdouble share = first == last ? 1 : (to - from) / (right - left);
    const gdouble missed = (from + to) / 2 - column;

    cells[column] += paint * (gfloat) (share * (1 - missed));
    cells[column + 1] += paint * (gfloat) (share * missed);
  }
}

static void
mark_side (Paint *cells, const Bounds *bounds, const Side *side)
{
  const gdouble slope = (side->bottom.x - side->top.x) / (side->bottom.y - side->top.y);
  const gdouble min = MIN (side->top.x, side->bottom.x), max = MAX (side->top.x, side->bottom.x);
  gdouble x = side->top.x, y = side->top.y;

  for (gint row = y; row < side->bottom.y; row++) {
    const gdouble next_y = MIN (row + 1, side->bottom.y);
    const gdouble next_x = CLAMP (side->top.x + (next_y - side->top.y) * slope, min, max);

    mark_row (cells + (row - bounds->top) * bounds->width, MIN (x, next_x) - bounds->left,
        MAX (x, next_x) - bounds->left, side->paint * (gfloat) (next_y - y));
    x = next_x;
    y = next_y;
  }
}

static inline void
blend (guint8 *sample, Paint paint, gint plane)
{
  const gfloat level = *sample * (1 - paint[OPACITY]) + paint[plane] + 0.5F;

  *sample = CLAMP (level, 0, 255);
}

static void
paint_row (const SimCanvas *canvas, const Paint *cells, gint left, gint right, gint y)
{
  guint8 *const luma = canvas->planes[0] + y * canvas->strides[0];
  const gboolean has_chroma = canvas->planes[1] && y % 2 == 0;
  guint8 *const u = has_chroma ? canvas->planes[1] + y / 2 * canvas->strides[1] : NULL;
  guint8 *const v = has_chroma ? canvas->planes[2] + y / 2 * canvas->strides[2] : NULL;
  Paint paint = { 0 };

  for (gint x = left; x < right; x++) {
    paint += *cells++;
    if (paint[OPACITY] < INVISIBLE)
      continue;
    blend (&luma[x], paint, 0);
    if (has_chroma && x % 2 == 0) {
      blend (&u[x / 2], paint, 1);
      blend (&v[x / 2], paint, 2);
    }
  }
}

void
sim_brush_apply (SimBrush *brush, const SimCanvas *canvas)
{
  if (brush->sides->len == 0)
    return;

  const Bounds bounds = find_bounds (brush->sides);
  const guint n_cells = bounds.width * bounds.height;
  Paint *cells = (Paint *) g_array_set_size (brush->cells, MAX (n_cells, brush->cells->len))->data;

  for (guint i = 0; i < brush->sides->len; i++)
    mark_side (cells, &bounds, &g_array_index (brush->sides, Side, i));
  for (gint row = 0; row < bounds.height; row++, cells += bounds.width) {
    paint_row (canvas, cells, bounds.left, MIN (bounds.left + bounds.width, canvas->width),
        bounds.top + row);
    memset (cells, 0, bounds.width * sizeof *cells);
  }
  g_array_set_size (brush->sides, 0);
}
