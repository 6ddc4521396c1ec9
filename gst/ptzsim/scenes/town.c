/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Lengths are degrees of pan and tilt, as seen from the middle of the square. */
#include "town.h"

#include <string.h>

#define FOOT (-2.0)    /* the tilt at which the buildings meet the paving */
#define LOWEST (-51.0) /* just past the panorama's last row */
#define GRAIN 9        /* grey levels from the darkest fleck of a surface to the lightest */
#define GRAIN_PERIOD 16381

typedef struct {
  const SimCanvas *panorama;
  SimBrush *brush;
  GRand *dice;
  gdouble scale; /* of buildings and trees: 1 for a skyline at 20 degrees */
} Town;

static gdouble
roll (const Town *town, gdouble min, gdouble max)
{
  return g_rand_double_range (town->dice, min, max);
}

static SimColour
pick (const Town *town, const SimColour *colours, gsize count)
{
  const SimColour colour = colours[g_rand_int_range (town->dice, 0, count)];

  return sim_colour_shaded (colour, roll (town, 0.85, 1.1));
}

static PursuitVec3
at (gdouble pan, gdouble tilt)
{
  return (PursuitVec3){ SIM_PANORAMA_WIDTH / 2.0 + pan * SIM_PANORAMA_DEGREE,
    SIM_PANORAMA_HEIGHT / 2.0 - tilt * SIM_PANORAMA_DEGREE, 1 };
}

static void
fill (const Town *town, const PursuitVec3 *corners, guint count, SimColour colour, gdouble opacity)
{
  sim_brush_add (town->brush, town->panorama, corners, count, colour, opacity);
  sim_brush_apply (town->brush, town->panorama);
}

static void
fill_block (
    const Town *town, gdouble left, gdouble bottom, gdouble width, gdouble height, SimColour colour)
{
  const PursuitVec3 corners[] = { at (left, bottom), at (left + width, bottom),
    at (left + width, bottom + height), at (left, bottom + height) };

  fill (town, corners, G_N_ELEMENTS (corners), colour, 1);
}

static void
fill_blob (
    const Town *town, PursuitVec2 centre, PursuitVec2 radii, SimColour colour, gdouble opacity)
{
  PursuitVec3 corners[SIM_MAX_CORNERS / 2];
  const gsize count = G_N_ELEMENTS (corners);

  for (gsize i = 0; i < count; i++) {
    const gdouble angle = 2 * G_PI * i / count;

    corners[i] = at (centre.x + radii.x * cos (angle), centre.y + radii.y * sin (angle));
  }
  fill (town, corners, count, colour, opacity);
}

/* A sky that pales towards the horizon, over the dark of the paving's joints. */
static void
paint_wash (const SimCanvas *panorama)
{
  static const gdouble zenith[] = { 125, 175, 98 }, haze[] = { 205, 143, 118 },
                       joints[] = { 78, 124, 131 };

  for (gint i = 0; i < 3; i++) {
    const gint height = panorama->height >> (i > 0);

    for (gint y = 0; y < height; y++) {
      const gdouble lowness = 2.0 * y / height;

      memset (panorama->planes[i] + y * panorama->strides[i],
          lowness < 1 ? zenith[i] + (haze[i] - zenith[i]) * lowness : joints[i],
          panorama->strides[i]);
    }
  }
}

static void
paint_cloud (const Town *town, gdouble pan)
{
  const gdouble tilt = roll (town, 14 * town->scale, 42);

  for (gint i = 0; i < 6; i++)
    fill_blob (town, (PursuitVec2){ pan + roll (town, -4, 4), tilt + roll (town, -0.7, 0.7) },
        (PursuitVec2){ roll (town, 2, 4), roll (town, 0.5, 1.3) }, (SimColour){ 245, 245, 250 },
        0.4);
}

/* Rings of slabs, which grow as they come nearer. */
static void
paint_paving (const Town *town)
{
  static const SimColour stones[] = { { 150, 143, 134 }, { 136, 132, 130 }, { 156, 138, 120 } };

  for (gdouble top = FOOT; top > LOWEST;) {
    const gdouble depth = MIN (-0.16 * top, 4), joint = 0.05 * depth;

    for (gdouble left = -180 - roll (town, 0, depth); left < 180;) {
      const gdouble width = sqrt (depth) * roll (town, 2.5, 5);

      fill_block (town, left, top - depth, width - 2 * joint, depth - joint,
          pick (town, stones, G_N_ELEMENTS (stones)));
      left += width;
    }
    top -= depth;
  }
}

static void
paint_storey (const Town *town, gdouble left, gdouble floor_tilt, gdouble bay, gint n_bays)
{
  static const SimColour panes[] = { { 52, 66, 84 }, { 74, 96, 120 }, { 40, 46, 56 },
    { 120, 146, 168 }, { 196, 176, 124 } };

  for (gint i = 0; i < n_bays; i++) {
    const gdouble middle = left + (i + 0.5) * bay;

    fill_block (town, middle - 0.3 * bay, floor_tilt + 0.24 * bay, 0.6 * bay, 0.88 * bay,
        (SimColour){ 214, 208, 196 });
    fill_block (town, middle - 0.24 * bay, floor_tilt + 0.32 * bay, 0.48 * bay, 0.74 * bay,
        pick (town, panes, G_N_ELEMENTS (panes)));
  }
}

/* Gives its width. */
static gdouble
paint_building (const Town *town, gdouble left)
{
  static const SimColour walls[] = { { 190, 122, 92 }, { 212, 186, 140 }, { 150, 162, 170 },
    { 168, 96, 82 }, { 196, 192, 180 }, { 138, 156, 132 } };
  static const SimColour shops[] = { { 40, 78, 70 }, { 120, 44, 44 }, { 44, 56, 96 },
    { 206, 160, 60 }, { 58, 54, 52 } };
  const gdouble bay = town->scale * roll (town, 2, 2.7), storey = 1.4 * bay;
  const gint n_bays = g_rand_int_range (town->dice, 3, 7);
  const gint n_storeys = g_rand_int_range (town->dice, 3, 7);
  const gdouble width = n_bays * bay, eaves = FOOT + n_storeys * storey;
  const SimColour wall = pick (town, walls, G_N_ELEMENTS (walls));
  const PursuitVec3 roof[] = { at (left, eaves), at (left + width, eaves),
    at (left + width - 0.5 * bay, eaves + 0.7 * bay), at (left + 0.5 * bay, eaves + 0.7 * bay) };

  fill_block (town, left, FOOT, width, eaves - FOOT, wall);
  fill (town, roof, G_N_ELEMENTS (roof), sim_colour_shaded (wall, 0.5), 1);
  for (gint i = 1; i < n_storeys; i++)
    paint_storey (town, left, FOOT + i * storey, bay, n_bays);
  for (gint i = 0; i < n_bays; i++)
    fill_block (town, left + (i + 0.12) * bay, FOOT, 0.76 * bay, roll (town, 0.6, 0.85) * storey,
        pick (town, shops, G_N_ELEMENTS (shops)));
  return width;
}

static void
paint_tree (const Town *town, gdouble pan)
{
  static const SimColour leaves[] = { { 62, 104, 52 }, { 84, 126, 58 }, { 48, 84, 48 } };
  const gdouble size = town->scale * roll (town, 1.8, 3), root = FOOT - 0.3 * size;

  fill_block (town, pan - 0.08 * size, root, 0.16 * size, 2 * size, (SimColour){ 74, 56, 42 });
  for (gint i = 0; i < 28; i++) {
    const gdouble angle = roll (town, 0, 2 * G_PI), reach = size * sqrt (roll (town, 0, 0.7));
    const gdouble radius = size * roll (town, 0.2, 0.4);

    fill_blob (town,
        (PursuitVec2){ pan + reach * cos (angle), root + 2.4 * size + reach * sin (angle) },
        (PursuitVec2){ radius, radius }, pick (town, leaves, G_N_ELEMENTS (leaves)), 1);
  }
}

/* Flecks two texels wide, which turn with the scene as noise does not. */
static void
add_grain (const Town *town)
{
  const SimCanvas *panorama = town->panorama;
  g_autofree gint8 *flecks = g_malloc (GRAIN_PERIOD + SIM_PANORAMA_WIDTH + 1);

  for (gint i = 0; i < GRAIN_PERIOD + SIM_PANORAMA_WIDTH; i += 2)
    flecks[i] = flecks[i + 1] = g_rand_int_range (town->dice, 0, GRAIN) - GRAIN / 2;
  for (gint y = at (0, 20 * town->scale).y; y + 1 < panorama->height; y += 2) {
    const gint8 *fleck = flecks + g_rand_int_range (town->dice, 0, GRAIN_PERIOD);
    guint8 *upper = panorama->planes[0] + y * panorama->strides[0];
    guint8 *lower = upper + panorama->strides[0];

    /* The video range leaves room at both ends. */
    for (gint x = 0; x < SIM_PANORAMA_WIDTH; x++) {
      upper[x] += fleck[x];
      lower[x] += fleck[x];
    }
  }
}

void
sim_town_paint (const SimCanvas *panorama, gdouble skyline, GRand *dice)
{
  g_autoptr (SimBrush) brush = sim_brush_new ();
  const Town town = { panorama, brush, dice, skyline / 20 };

  paint_wash (panorama);
  for (gint pan = -170; pan <= 170; pan += 12)
    paint_cloud (&town, pan);
  paint_paving (&town);
  for (gdouble pan = -180; pan < 180;)
    pan += paint_building (&town, pan);
  for (gdouble pan = -175; pan < 175;) {
    paint_tree (&town, pan);
    pan += town.scale * roll (&town, 8, 30);
  }
  add_grain (&town);
}
