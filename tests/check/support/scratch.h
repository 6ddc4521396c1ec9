/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Files that a test makes, in a folder that is removed when the test's process ends. */
#pragma once

#include <glib.h>

/* The path, which stays valid, of a file that need not exist. */
const gchar *scratch_path (const gchar *name);

/* Writes a file, and its folders, and gives its path. A negative `size` means a string. */
const gchar *scratch_write (const gchar *name, gconstpointer contents, gssize size);
