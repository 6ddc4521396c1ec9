/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vision/edges.h"

#include "vision/gradient.h"
#include "vision/luma.h"

#include <stdlib.h>
#include <string.h>

/* The adaptive threshold's range: steps of 3 and of 40 grey levels. */
#define MIN_THRESHOLD 12
#define MAX_THRESHOLD 160
#define THRESHOLD_SAMPLES 400

/* Takes the lowest quartile of Gaussian noise's gradients to 3.4 of their standard deviations. */
#define THRESHOLD_PER_QUARTILE 5

/* A larger window has so many more ridges than are kept that finding a few for each will do. */
#define MAX_FULLY_MARKED 1000000 /* samples */
#define RIDGES_A_POINT 4

#define BLOCK_WORDS 8 /* marks are counted in blocks of this many 64-bit words */
#define BLOCK_SIZE (BLOCK_WORDS * sizeof (guint64))

typedef struct {
  PursuitEdges edges;
  guint8 *memory;
  gsize capacity;
} Storage;

typedef struct {
  guint8 *luma, *scratch, *marks;
  gint16 *gx, *gy;
  PursuitEdgePoint *points;
} Planes;

PursuitEdges *
pursuit_edges_new (void)
{
  pursuit_gradient_init ();
  return (PursuitEdges *) g_new0 (Storage, 1);
}

void
pursuit_edges_free (PursuitEdges *edges)
{
  g_free (((Storage *) edges)->memory);
  g_free (edges);
}

static gsize
cache_lines (gsize size)
{
  return (size + 63) & ~(gsize) 63;
}

static gpointer
reserve (PursuitEdges *edges, gsize size)
{
  Storage *storage = (Storage *) edges;

  if (size > storage->capacity) {
    g_free (storage->memory);
    storage->capacity = size + size / 2;
    storage->memory = g_malloc (storage->capacity);
  }
  return storage->memory;
}

static Planes
reserve_planes (PursuitEdges *edges, PursuitPlanes planes)
{
  const PursuitGrid *grid = &edges->grid;
  const gsize samples = (gsize) grid->width * grid->height;
  const gsize bytes = cache_lines (samples + BLOCK_SIZE);
  const gsize scratch = cache_lines (pursuit_luma_scratch_size (grid));
  const gsize gradient = planes & PURSUIT_PLANE_GRADIENTS ? 2 * bytes : 0;
  const gsize marks = planes & PURSUIT_PLANE_POINTS ? bytes : 0;
  const gsize points = MIN (edges->settings.max_points, marks) * sizeof (PursuitEdgePoint);

  Planes memory = { .luma = reserve (edges, bytes + scratch + 2 * gradient + marks + points) };
  memory.scratch = memory.luma + bytes;
  memory.gx = (gint16 *) (memory.scratch + scratch);
  memory.gy = (gint16 *) (memory.scratch + scratch + gradient);
  memory.marks = memory.scratch + scratch + 2 * gradient;
  memory.points = (PursuitEdgePoint *) (memory.marks + marks);
  return memory;
}

/* Even a cluttered window is flat in its quietest quarter, so that is taken to show the noise. */
static gint
adapt_threshold (const PursuitEdges *edges)
{
  enum {
    BINS = MAX_THRESHOLD / THRESHOLD_PER_QUARTILE + 1
  };
  const PursuitGrid *grid = &edges->grid;
  const gint pitch = 1 + sqrt ((gdouble) grid->width * grid->height / THRESHOLD_SAMPLES);
  guint histogram[BINS] = { 0 }, total = 0;

  for (gint y = 1; y < grid->height - 1; y += pitch) {
    for (gint x = 1; x < grid->width - 1; x += pitch, total++) {
      const gint across = abs (edges->gx[y * grid->stride + x]);
      const gint down = abs (edges->gy[y * grid->stride + x]);

      histogram[MIN (MAX (across, down), BINS - 1)]++;
    }
  }

  gint quartile = 0;
  for (guint below = histogram[0]; 4 * below < total; below += histogram[quartile])
    quartile++;
  return MAX (quartile * THRESHOLD_PER_QUARTILE, MIN_THRESHOLD);
}

/* The edge lies at the top of a parabola through the larger gradient, along that one's axis. */
static PursuitEdgePoint
locate_point (const PursuitEdges *edges, guint32 index)
{
  const gfloat gx = edges->gx[index], gy = edges->gy[index];
  const gboolean upright = fabsf (gx) >= fabsf (gy);
  const gint16 *peak = (upright ? edges->gx : edges->gy) + index;
  const ptrdiff_t along = upright ? 1 : edges->grid.stride;
  const gint before = abs (peak[-along]), after = abs (peak[along]);

  /* The border's zeros are no measurement, and would pull the point inwards. */
  const guint32 width = edges->grid.width, x = index % width, y = index / width;
  const gboolean inner =
      upright ? x > 1 && x + 2 < width : y > 1 && (gint) y + 2 < edges->grid.height;
  const gfloat shift = inner ? 0.5F * (after - before) / (2 * abs (*peak) - before - after) : 0;

  const PursuitVec2 sample = { x + (upright ? shift : 0), y + (upright ? 0 : shift) };
  const PursuitVec2 pixel = pursuit_grid_to_frame (&edges->grid, sample);
  const gfloat magnitude = sqrtf (gx * gx + gy * gy);
  return (PursuitEdgePoint){ pixel.x, pixel.y, gx / magnitude, gy / magnitude, magnitude };
}

/* Of `total` marks in `wanted` equal strata, the one drawn from stratum `index`. The draw is a
 * fixed sequence, so that replay is exact. */
static guint64
draw_mark (guint64 index, guint64 wanted, guint64 total)
{
  const guint32 random = (guint32) (index + 1) * 2654435761U;
  const guint64 first = index * total / wanted, end = (index + 1) * total / wanted;

  return first + ((end - first) * random >> 32);
}

/* Moves `at` over groups of `n_words` words, for as long as they end before the mark `drawn`. */
G_ALWAYS_INLINE static inline void
pass_marks (const guint8 *marks, gint n_words, guint64 drawn, guint32 *at, guint64 *passed)
{
  for (;; *at += n_words * sizeof (guint64)) {
    guint64 word, sums = 0;

    for (gint i = 0; i < n_words; i++) {
      memcpy (&word, marks + *at + i * sizeof word, sizeof word);
      sums += word;
    }

    const guint count = sums * G_GUINT64_CONSTANT (0x0101010101010101) >> 56;
    if (*passed + count > drawn)
      return;
    *passed += count;
  }
}

static guint
sample_points (
    const PursuitEdges *edges, const guint8 *marks, gsize total, PursuitEdgePoint *points)
{
  const guint wanted = MIN (edges->settings.max_points, total);
  guint64 passed = 0;
  guint32 at = 0;

  for (guint i = 0; i < wanted; i++) {
    const guint64 drawn = wanted == total ? i : draw_mark (i, wanted, total);
    guint64 word;

    pass_marks (marks, BLOCK_WORDS, drawn, &at, &passed);
    pass_marks (marks, 1, drawn, &at, &passed);
    memcpy (&word, marks + at, sizeof word);
    word = GUINT64_FROM_LE (word);
    for (guint64 skipped = passed; skipped < drawn; skipped++)
      word &= word - 1;
    points[i] = locate_point (edges, at + __builtin_ctzll (word) / 8);
  }
  return wanted;
}

void
pursuit_edges_detect (PursuitEdges *edges, const PursuitImage *image, PursuitRect window,
    gint subsample, PursuitPlanes planes, const PursuitEdgeSettings *settings)
{
  const PursuitGrid grid = pursuit_grid_for_window (window, subsample);

  *edges = (PursuitEdges){ .grid = grid, .settings = *settings };
  if (planes == 0)
    return;
  if (planes & PURSUIT_PLANE_POINTS)
    planes |= PURSUIT_PLANE_GRADIENTS;

  const Planes memory = reserve_planes (edges, planes);
  pursuit_luma_read (image, &grid, memory.luma, memory.scratch);
  edges->luma = memory.luma;
  if (!(planes & PURSUIT_PLANE_GRADIENTS))
    return;

  pursuit_gradient_sobel (
      memory.luma, grid.stride, memory.gx, memory.gy, grid.stride, grid.width, grid.height);
  edges->gx = memory.gx;
  edges->gy = memory.gy;
  edges->threshold = settings->threshold > 0 ? settings->threshold : adapt_threshold (edges);
  if (!(planes & PURSUIT_PLANE_POINTS))
    return;

  const gsize enough = (gsize) grid.width * grid.height > MAX_FULLY_MARKED
      ? (gsize) RIDGES_A_POINT * settings->max_points
      : 0;
  const gsize total = pursuit_gradient_mark_ridges (
      memory.gx, memory.gy, memory.marks, grid.width, grid.height, edges->threshold, enough);
  memset (memory.marks + grid.height * grid.stride, 0, BLOCK_SIZE);
  edges->n_points = sample_points (edges, memory.marks, total, memory.points);
  edges->points = memory.points;
}

void
pursuit_edges_crop (PursuitEdges *edges, const PursuitEdges *whole, PursuitRect window)
{
  PursuitEdgePoint *points = reserve (edges, (whole->n_points + 1) * sizeof *points);
  const ptrdiff_t offset = window.y * whole->grid.stride + window.x;

  *edges = *whole;
  edges->grid = pursuit_grid_for_window (window, 1);
  edges->grid.stride = whole->grid.stride;
  edges->luma += offset;
  edges->gx += offset;
  edges->gy += offset;
  edges->points = points;
  edges->n_points = 0;
  for (guint i = 0; i < whole->n_points; i++) {
    const PursuitEdgePoint point = whole->points[i];

    if (point.x >= window.x && point.x <= window.x + window.width - 1 && point.y >= window.y &&
        point.y <= window.y + window.height - 1)
      points[edges->n_points++] = point;
  }
}
