/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sobel gradients and subsampling, on ORC. */
#pragma once

#include <glib.h>
#include <stddef.h>

/* Compiles the kernels. Call it before any other function here; further calls do nothing. */
void pursuit_gradient_init (void);

/* Both 3x3 Sobel planes, positive where the picture brightens to the right and downwards. A ramp
 * of one level a pixel gives 8. The outermost rows and columns are 0. Strides are in samples. */
void pursuit_gradient_sobel (const guint8 *luma, ptrdiff_t luma_stride, gint16 *gx, gint16 *gy,
    ptrdiff_t stride, gint width, gint height);

/* Averages 2x2 blocks. `width` and `height` are those of the output. */
void pursuit_gradient_halve (const guint8 *in, ptrdiff_t in_stride, guint8 *out,
    ptrdiff_t out_stride, gint width, gint height);

/* Sets `marks` to 1 where the larger of the two gradients reaches `threshold` and peaks along its
 * own axis, and to 0 elsewhere. Gives the number of marks. The planes' rows have no padding.
 * With `enough` above 0, only short runs scattered over the planes are marked, if that many marks
 * are soon found in them. */
gsize pursuit_gradient_mark_ridges (const gint16 *gx, const gint16 *gy, guint8 *marks, gint width,
    gint height, gint threshold, gsize enough);
