/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/cards.h"

#define GROUND_SEED 1000
#define GROUND_GRAIN 9.0 /* pixels */
#define CARD_GRAINS 6    /* across a card */
#define NOISE_LEVELS 6

/* Luma and the two colour differences, all about 0. */
typedef PursuitVec3 Paint;

static gdouble
knot (guint seed, gint x, gint y)
{
  guint32 hash = (guint32) x * 0x9e3779b1u + (guint32) y * 0x85ebca6bu + seed * 0xc2b2ae35u;

  hash = (hash ^ hash >> 15) * 0x2c1b3c6du;
  hash = (hash ^ hash >> 12) * 0x297a2d39u;
  return (hash >> 8) / (gdouble) (1 << 23) - 1;
}

/* Smooth noise from -1 to 1, with a grain of 1. */
static gdouble
pattern (guint seed, PursuitVec2 at)
{
  const gint x = floor (at.x), y = floor (at.y);
  const gdouble right = at.x - x, down = at.y - y;

  return (1 - down) * ((1 - right) * knot (seed, x, y) + right * knot (seed, x + 1, y)) +
      down * ((1 - right) * knot (seed, x, y + 1) + right * knot (seed, x + 1, y + 1));
}

static Paint
paint_card (const Card *card, PursuitVec2 offset)
{
  const gdouble x = CARD_GRAINS * offset.x / card->box.width, cosine = cos (card->turn);
  const gdouble y = CARD_GRAINS * offset.y / card->box.height, sine = sin (card->turn);
  const PursuitVec2 at = { cosine * x + sine * y, cosine * y - sine * x };
  const gdouble shade =
      card->likeness * pattern (1, at) + (1 - card->likeness) * pattern (card->seed, at);

  return (Paint){ card->seed ? 100 * shade : 0, card->blue, card->red };
}

static Paint
paint_pixel (const Card *cards, guint count, PursuitVec2 pixel)
{
  Paint paint = { 80 * pattern (GROUND_SEED, pursuit_vec2_scale (pixel, 1 / GROUND_GRAIN)), 0, 0 };

  for (const Card *card = cards; card < cards + count; card++) {
    const PursuitVec2 offset = pursuit_vec2_sub (pixel, pursuit_box_centre (card->box));
    const gdouble across = (card->box.width + 1) / 2 - fabs (offset.x);
    const gdouble down = (card->box.height + 1) / 2 - fabs (offset.y);

    if (across > 0 && down > 0) {
      const Paint change = pursuit_vec3_sub (paint_card (card, offset), paint);

      paint =
          pursuit_vec3_add (paint, pursuit_vec3_scale (change, MIN (across, 1) * MIN (down, 1)));
    }
  }
  return paint;
}

static void
store (const GstVideoInfo *info, guint8 *data, gint x, gint y, Paint paint)
{
  const gdouble yuv[] = { paint.x, paint.y, paint.z };
  const gdouble rgb[] = { paint.x + 1.6 * paint.z, paint.x - 0.39 * paint.y - 0.81 * paint.z,
    paint.x + 2.02 * paint.y };

  for (guint c = 0; c < MIN (GST_VIDEO_INFO_N_COMPONENTS (info), 3); c++) {
    const gint level = 128.5 + (GST_VIDEO_INFO_IS_RGB (info) ? rgb : yuv)[c];
    const gsize row = y >> GST_VIDEO_FORMAT_INFO_H_SUB (info->finfo, c);
    const gsize column = x >> GST_VIDEO_FORMAT_INFO_W_SUB (info->finfo, c);

    data[GST_VIDEO_INFO_COMP_OFFSET (info, c) + row * GST_VIDEO_INFO_COMP_STRIDE (info, c) +
        column * GST_VIDEO_INFO_COMP_PSTRIDE (info, c)] = CLAMP (level, 0, 255);
  }
}

GstBuffer *
cards_draw (const GstVideoInfo *info, const Card *cards, guint count, GRand *noise)
{
  const guint grain_seed = noise ? g_rand_int (noise) : 0;
  guint8 *data = g_malloc0 (info->size);

  for (gint y = 0; y < info->height; y++) {
    for (gint x = 0; x < info->width; x++) {
      Paint paint = paint_pixel (cards, count, (PursuitVec2){ x, y });

      if (noise)
        paint.x += NOISE_LEVELS * knot (grain_seed, x, y);
      store (info, data, x, y, paint);
    }
  }
  return gst_buffer_new_wrapped (data, info->size);
}
