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

  for (gint y = 1; y <= rows && length > 0; y++) {
    const guint8 *row = luma + y * luma_stride;

    pursuit_orc_sobel (gx + y * stride + 1, gy + y * stride + 1, row - luma_stride, row,
        row + luma_stride, length);
  }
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

gsize
pursuit_gradient_mark_ridges (
    const gint16 *gx, const gint16 *gy, guint8 *marks, gint width, gint height, gint threshold)
{
  enum {
    RUN = 1 << 14
  }; /* samples a call, so that the kernel's 16-bit count cannot overflow */
  const ptrdiff_t size = (ptrdiff_t) width * height, end = size - width - 1;
  gsize total = 0;

  if (width < 3 || height < 3) {
    memset (marks, 0, size);
    return 0;
  }
  memset (marks, 0, width + 1);
  memset (marks + end, 0, width + 1);
  for (ptrdiff_t at = width + 1; at < end; at += RUN) {
    guint16 count;

    pursuit_orc_mark_ridges (marks + at, &count, gx + at - 1, gy + at - width, gy + at,
        gy + at + width, MAX (threshold, 1) - 1, MIN (RUN, end - at));
    total += count;
  }
  return total;
}
