/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The input is a path, and after a line feed a homography. */
#include "motion/path.h"

#include <stdint.h>
#include <string.h>

int LLVMFuzzerTestOneInput (const uint8_t *data, size_t size);

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  g_autofree gchar *text = g_strndup (size ? (const gchar *) data : "", size);
  gchar *homography = strchr (text, '\n');
  g_autoptr (GError) error = NULL;
  PursuitPath path;

  if (homography)
    *homography++ = '\0';
  if (!pursuit_path_parse (&path, text, homography, &error)) {
    g_assert (error != NULL);
    return 0;
  }

  const PursuitVec2 pixels[] = { { 0, 0 }, { 320, 240 }, { -1e4, 7 } };
  gdouble hint = NAN;
  for (gsize i = 0; i < G_N_ELEMENTS (pixels); i++) {
    const PursuitVec2 place = pursuit_path_from_pixel (&path, pixels[i], hint);
    const PursuitVec2 pixel = pursuit_path_to_pixel (&path, place);

    g_assert (isfinite (place.x + place.y + pixel.x + pixel.y));
    hint = place.x;
  }
  return 0;
}
