/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Rectangles in the picture. (0, 0) is the centre of the top-left pixel. */
#pragma once

#include "geometry/vector.h"

/* Whole pixels: columns x to x + width - 1. */
typedef struct {
  gint x, y, width, height;
} PursuitRect;

/* The same, to a fraction of a pixel: its left side lies at x - 0.5. */
typedef struct {
  gdouble x, y, width, height;
} PursuitBox;

static inline PursuitVec2
pursuit_box_centre (PursuitBox box)
{
  return (PursuitVec2){ box.x + (box.width - 1) / 2, box.y + (box.height - 1) / 2 };
}

static inline PursuitBox
pursuit_box_around (PursuitVec2 centre, gdouble width, gdouble height)
{
  return (PursuitBox){ centre.x - (width - 1) / 2, centre.y - (height - 1) / 2, width, height };
}

/* About the same centre. */
static inline PursuitBox
pursuit_box_scale (PursuitBox box, gdouble factor)
{
  return pursuit_box_around (pursuit_box_centre (box), factor * box.width, factor * box.height);
}

/* The distance between the centres, over the geometric mean of the sides of `a`. */
static inline gdouble
pursuit_box_sizes_apart (PursuitBox a, PursuitBox b)
{
  return pursuit_vec2_length (pursuit_vec2_sub (pursuit_box_centre (a), pursuit_box_centre (b))) /
      sqrt (a.width * a.height);
}

/* The shared area as a fraction of the joint area. */
static inline gdouble
pursuit_box_overlap (PursuitBox a, PursuitBox b)
{
  const gdouble width = MIN (a.x + a.width, b.x + b.width) - MAX (a.x, b.x);
  const gdouble height = MIN (a.y + a.height, b.y + b.height) - MAX (a.y, b.y);

  if (width <= 0 || height <= 0)
    return 0;
  return width * height / (a.width * a.height + b.width * b.height - width * height);
}

/* The pixels of a picture that the box touches; empty if it touches none. */
static inline PursuitRect
pursuit_box_clip (PursuitBox box, gint width, gint height)
{
  const gint left = fmin (fmax (floor (box.x), 0), width);
  const gint top = fmin (fmax (floor (box.y), 0), height);
  const gint right = fmin (fmax (ceil (box.x + box.width), left), width);
  const gint bottom = fmin (fmax (ceil (box.y + box.height), top), height);

  return (PursuitRect){ left, top, right - left, bottom - top };
}

/* The pixels of `window` that the box touches. */
static inline PursuitRect
pursuit_box_within (PursuitBox box, PursuitRect window)
{
  const PursuitRect part =
      pursuit_box_clip ((PursuitBox){ box.x - window.x, box.y - window.y, box.width, box.height },
          window.width, window.height);

  return (PursuitRect){ window.x + part.x, window.y + part.y, part.width, part.height };
}

static inline gboolean
pursuit_rect_is_empty (PursuitRect rect)
{
  return rect.width <= 0 || rect.height <= 0;
}

static inline gboolean
pursuit_box_contains (PursuitBox box, PursuitVec2 point)
{
  const PursuitVec2 offset = pursuit_vec2_sub (point, pursuit_box_centre (box));

  return fabs (offset.x) <= box.width / 2 && fabs (offset.y) <= box.height / 2;
}
