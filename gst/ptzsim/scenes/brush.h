/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Fills polygons with exact area coverage, so that an edge lies where the geometry puts it. */
#pragma once

#include "geometry/vector.h"

#include <stddef.h>

#define SIM_MAX_CORNERS 32

/* 4:2:0, each chroma sample on the top left of its four pixels. Grey has no chroma planes. */
typedef struct {
  gint width, height;
  guint8 *planes[3];
  ptrdiff_t strides[3];
} SimCanvas;

/* From 0 to 255. */
typedef struct {
  gdouble red, green, blue;
} SimColour;

static inline SimColour
sim_colour_shaded (SimColour colour, gdouble light)
{
  return (SimColour){ MIN (colour.red * light, 255), MIN (colour.green * light, 255),
    MIN (colour.blue * light, 255) };
}

typedef struct _SimBrush SimBrush;

SimBrush *sim_brush_new (void);
void sim_brush_free (SimBrush *brush);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SimBrush, sim_brush_free)

/* Adds a convex polygon to the coat. Corner (x, y, z) is the pixel (x / z, y / z), and may lie off
 * the canvas or behind the camera. Where polygons overlap, their opacities add up to 1 at most. */
void sim_brush_add (SimBrush *brush, const SimCanvas *canvas, const PursuitVec3 *corners,
    guint n_corners, SimColour colour, gdouble opacity);

/* Lays the coat on the canvas. Nothing shows through between polygons that share a side. */
void sim_brush_apply (SimBrush *brush, const SimCanvas *canvas);
