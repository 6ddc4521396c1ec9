/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* OpenCV's ways of doing our low-level jobs, on one thread. Their outputs are reused. */
#pragma once

#include <glib.h>

G_BEGIN_DECLS

typedef struct {
  guint8 *pixels; /* rows have no padding */
  gint width, height;
} Picture;

void opencv_init (void);
void opencv_gradients (const Picture *picture);
void opencv_edges (const Picture *picture);
void opencv_blobs (const Picture *picture);

G_END_DECLS
