/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "panorama.h"

#include "geometry/bearing.h"

/* The mapping is exact at the corners of tiles this wide, and within 0.05 pixels between them. */
#define TILE 16
#define FRACTION_BITS 16
#define ONE (1 << FRACTION_BITS)

/* One plane of the panorama, and of the view. */
typedef struct {
  const PursuitCamera *camera;
  const PursuitMat3 *rotation;
  gint shift; /* of pixels to its samples */
  const guint8 *texels;
  gint width, height;
  guint8 *out;
  ptrdiff_t out_stride;
  gint out_width, out_height;
} Warp;

SimCanvas
sim_panorama_new (void)
{
  SimCanvas panorama = { .width = SIM_PANORAMA_WIDTH, .height = SIM_PANORAMA_HEIGHT };

  for (gint i = 0; i < 3; i++) {
    panorama.strides[i] = panorama.width >> (i > 0);
    panorama.planes[i] = g_malloc0 (panorama.strides[i] * (panorama.height >> (i > 0)));
  }
  return panorama;
}

void
sim_panorama_clear (SimCanvas *panorama)
{
  for (gint i = 0; i < 3; i++)
    g_clear_pointer (&panorama->planes[i], g_free);
}

/* The texel that a sample of the view looks at. */
static PursuitVec2
look_up (const Warp *warp, gint x, gint y)
{
  const PursuitVec3 ray =
      pursuit_camera_unproject (warp->camera, (PursuitVec2){ x << warp->shift, y << warp->shift });
  const PursuitBearing bearing =
      pursuit_bearing_from_ray ((PursuitBearing){ 0, 0 }, pursuit_mat3_apply (warp->rotation, ray));
  const gdouble degree = warp->width / 360.0;

  return (PursuitVec2){ warp->width / 2.0 + bearing.pan * degree,
    warp->height / 2.0 - bearing.tilt * degree };
}

static inline guint8
interpolate (const guint8 *row, ptrdiff_t stride, gint left, gint right, gint u, gint v)
{
  const gint across = (u >> (FRACTION_BITS - 8)) & 255, down = (v >> (FRACTION_BITS - 8)) & 255;
  const gint upper = (row[left] << 8) + (row[right] - row[left]) * across;
  const gint lower =
      (row[stride + left] << 8) + (row[stride + right] - row[stride + left]) * across;

  return ((upper << 8) + (lower - upper) * down + (1 << 15)) >> 16;
}

/* `from` and `to` are the texels at a tile's two sides. */
static void
sample_run (const Warp *warp, guint8 *restrict out, gint count, PursuitVec2 from, PursuitVec2 to)
{
  const guint8 *texels = warp->texels;
  const gint width = warp->width, last_row = warp->height - 2;
  const gint du = (to.x - from.x) * ONE / TILE, dv = (to.y - from.y) * ONE / TILE;
  gint u = from.x * ONE, v = from.y * ONE;

  if (MIN (from.x, to.x) >= 0 && MAX (from.x, to.x) < width - 1 && MIN (from.y, to.y) >= 0 &&
      MAX (from.y, to.y) < last_row) {
    for (gint x = 0; x < count; x++, u += du, v += dv)
      out[x] = interpolate (
          texels + (v >> FRACTION_BITS) * width + (u >> FRACTION_BITS), width, 0, 1, u, v);
    return;
  }
  for (gint x = 0; x < count; x++, u += du, v += dv) {
    const gint column = ((u >> FRACTION_BITS) + width) % width, held = CLAMP (v, 0, last_row * ONE);

    out[x] = interpolate (
        texels + (held >> FRACTION_BITS) * width, width, column, (column + 1) % width, u, held);
  }
}

static PursuitVec2
between (PursuitVec2 a, PursuitVec2 b, gdouble share)
{
  return pursuit_vec2_add (a, pursuit_vec2_scale (pursuit_vec2_sub (b, a), share));
}

/* The same texel, on the same side of the seam as `neighbour`. */
static PursuitVec2
unwrap (const Warp *warp, PursuitVec2 texel, PursuitVec2 neighbour)
{
  const gdouble apart = texel.x - neighbour.x;

  if (fabs (apart) > warp->width / 2.0)
    texel.x -= copysign (warp->width, apart);
  return texel;
}

static void
warp_band (const Warp *warp, gint top)
{
  const gint n_rows = MIN (TILE, warp->out_height - top);
  PursuitVec2 upper = look_up (warp, 0, top), lower = look_up (warp, 0, top + TILE);

  for (gint left = 0; left < warp->out_width; left += TILE) {
    const PursuitVec2 corners[] = { upper, unwrap (warp, lower, upper) };
    upper = look_up (warp, left + TILE, top);
    lower = look_up (warp, left + TILE, top + TILE);
    const PursuitVec2 ends[] = { unwrap (warp, upper, corners[0]),
      unwrap (warp, lower, corners[0]) };

    for (gint row = 0; row < n_rows; row++)
      sample_run (warp, warp->out + (top + row) * warp->out_stride + left,
          MIN (TILE, warp->out_width - left), between (corners[0], corners[1], 1.0 * row / TILE),
          between (ends[0], ends[1], 1.0 * row / TILE));
  }
}

void
sim_panorama_view (const SimCanvas *panorama, const PursuitCamera *camera,
    const PursuitMat3 *rotation, const SimCanvas *view)
{
  for (gint i = 0; i < 3 && view->planes[i]; i++) {
    const gint shift = i > 0;
    const Warp warp = { camera, rotation, shift, panorama->planes[i], panorama->width >> shift,
      panorama->height >> shift, view->planes[i], view->strides[i], (view->width + shift) >> shift,
      (view->height + shift) >> shift };

    for (gint top = 0; top < warp.out_height; top += TILE)
      warp_band (&warp, top);
  }
}
