/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* ViSP's footage, where meson found it. A sequence is named by its files' path up to the number. */
#pragma once

#include <glib.h>

#define CUBE_SEQUENCE "mbt/cube/image"
#define MIRE_SEQUENCE "mire-2/image."

/* Parts of a launch line that is a printf() format. */
#define FOOTAGE_SOURCE(sequence, properties) \
  "multifilesrc location=" VISP_DIR "/" sequence "%%04d" VISP_SUFFIX " " properties \
  " caps=" VISP_MEDIA ",framerate=30/1 ! " VISP_DECODER
#define CUBE_SOURCE FOOTAGE_SOURCE (CUBE_SEQUENCE, "")
#define MIRE_SOURCE FOOTAGE_SOURCE (MIRE_SEQUENCE, "index=1")
#define CUBE_TARGET \
  "model=" VISP_DIR "/mbt/cube.cao pose=" VISP_DIR "/mbt/cube.0.pos camera=" VISP_DIR \
  "/mbt/cube.xml"

/* Reads a grey frame of `size` pixels. */
void footage_read (const gchar *sequence, gint number, guint8 *pixels, gsize size);
