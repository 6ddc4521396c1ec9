/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the fuzzers of the file readers share. */
#pragma once

#include <glib.h>

int LLVMFuzzerTestOneInput (const guint8 *data, gsize size);

/* Writes the input under `name` in a private folder, beside part.cao and part.init for it to
 * include. NULL for an input whose includes might leave that folder. */
const gchar *fuzz_write_file (const gchar *name, const guint8 *data, gsize size);

/* A reader gives a result or a printable error that names a file, and never both. */
void fuzz_check_outcome (gboolean loaded, const GError *error);

/* Loads a model and looks at it from outside and from within. */
void fuzz_model (const gchar *name, const guint8 *data, gsize size);
