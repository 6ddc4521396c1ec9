/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vision/gradient.h"

#include "vision/kernels.h"

#include <string.h>

void
pursuit_gradient_init (void)
{
  static gsize done;

  if (g_once_init_enter (&done)) {
    pursuit_orc_init ();
    g_once_init_leave (&done, TRUE);
  }
}

static void
clear_border (gint16 *plane, ptrdiff_t stride, gint width, gint height)
{
  memset (plane, 0, width * sizeof *plane);
  memset (plane + (height - 1) * stride, 0, width * sizeof *plane);
  for (gint y = 1; y < height - 1; y++)
    plane[y * stride] = plane[y * stride + width - 1] = 0;
}

/* `row` starts one sample to the left of the output. It is taken in pieces that stay in cache, and
 * that end where `gx` is aligned. */
static void
sobel_row (const guint8 *row, ptrdiff_t stride, gint16 *gx, gint16 *gy, gint length)
{
  enum {
    PIECE = 2048,
    LANES = 8
  };
  _Alignas(64) gint16 sums[PIECE + LANES], slopes[PIECE + LANES];

  for (gint at = 0, count; at < length; at += count) {
    count = MIN (length - at, PIECE - (gint) ((guintptr) (gx + at) / sizeof *gx % LANES));
    pursuit_orc_sobel_columns (
        sums, slopes, row + at - stride, row + at, row + at + stride, count + 2);
    pursuit_orc_sobel_row (gx + at, gy + at, sums, slopes, count);
  }
}

void
pursuit_gradient_sobel (const guint8 *luma, ptrdiff_t luma_stride, gint16 *gx, gint16 *gy,
    ptrdiff_t stride, gint width, gint height)
{
  if (width <= 0 || height <= 0)
    return;

  /* Rows with no gap between them are one long row, which saves ORC's set-up on each. */
  const gboolean joined = luma_stride == width && stride == width;
  const gint rows = joined ? MIN (height - 2, 1) : height - 2;
  const gint length = (joined ? width * (height - 2) : width) - 2;

  for (gint y = 1; y <= rows; y++)
    sobel_row (
        luma + y * luma_stride, luma_stride, gx + y * stride + 1, gy + y * stride + 1, length);
  clear_border (gx, stride, width, height);
  clear_border (gy, stride, width, height);
}

static void
halve_row (const guint8 *upper, const guint8 *lower, guint8 *restrict out, gint width)
{
  for (gint x = 0; x < width; x++)
    out[x] = (upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) / 4;
}

void
pursuit_gradient_halve (const guint8 *in, ptrdiff_t in_stride, guint8 *out, ptrdiff_t out_stride,
    gint width, gint height)
{
  /* ORC steps along a row of pairs until it is aligned, which from an odd address it never is. */
  if (((guintptr) in | in_stride) % 2 != 0)
    for (gint y = 0; y < height; y++)
      halve_row (in + 2 * y * in_stride, in + (2 * y + 1) * in_stride, out + y * out_stride, width);
  else if (width > 0 && height > 0)
    pursuit_orc_halve (
        out, out_stride, in, 2 * in_stride, in + in_stride, 2 * in_stride, width, height);
}

typedef struct {
  const gint16 *gx, *gy;
  guint8 *marks;
  gint width, threshold;
  ptrdiff_t first, end; /* the samples that have all their neighbours */
} Ridges;

static gsize
mark_run (const Ridges *ridges, ptrdiff_t start, gint length)
{
  const ptrdiff_t at = MAX (start, ridges->first), end = MIN (start + length, ridges->end);
  const gint16 *gy = ridges->gy + MIN (at, end);
  guint16 count = 0;

  if (at < end)
    pursuit_orc_mark_ridges (ridges->marks + at, &count, ridges->gx + at - 1, gy - ridges->width,
        gy, gy + ridges->width, MAX (ridges->threshold, 1) - 1, end - at);
  return count;
}

/* Each pass marks one more run of every group, from a place that differs between groups. Gives up,
 * with fewer than `enough`, once it is plain that marking everything would be quicker. */
static gsize
mark_scattered_runs (const Ridges *ridges, gsize enough)
{
  enum {
    RUN = 64,
    RUNS_A_GROUP = 32,
    MAX_PASSES = 8
  };
  gsize total = 0;

  for (guint pass = 0; total < enough && total * MAX_PASSES >= enough * pass; pass++) {
    for (guint32 group = 0; (ptrdiff_t) group * RUNS_A_GROUP * RUN < ridges->end; group++) {
      const guint run =
          ((group * 2654435761U >> 16) + pass * RUNS_A_GROUP / MAX_PASSES) % RUNS_A_GROUP;

      total += mark_run (ridges, ((ptrdiff_t) group * RUNS_A_GROUP + run) * RUN, RUN);
    }
  }
  return total;
}

gsize
pursuit_gradient_mark_ridges (const gint16 *gx, const gint16 *gy, guint8 *marks, gint width,
    gint height, gint threshold, gsize enough)
{
  enum {
    RUN = 1 << 14 /* samples a call, so that the kernel's 16-bit count cannot overflow */
  };
  const ptrdiff_t size = (ptrdiff_t) width * height;
  const Ridges ridges = { gx, gy, marks, width, threshold, width + 1, size - width - 1 };
  gsize total = 0;

  memset (marks, 0, size);
  if (width < 3 || height < 3)
    return 0;
  if (enough > 0 && (total = mark_scattered_runs (&ridges, enough)) >= enough)
    return total;

  total = 0;
  for (ptrdiff_t at = 0; at < ridges.end; at += RUN)
    total += mark_run (&ridges, at, RUN);
  return total;
}
