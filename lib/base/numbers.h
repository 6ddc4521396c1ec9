/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Lists of numbers, as users type them into properties. */
#pragma once

#include <glib.h>

/* Reads exactly `count` finite numbers, separated by commas or white space, in any locale.
 * `form` shows the user what was expected, such as "x,y,width,height". */
gboolean pursuit_numbers_parse (
    const gchar *text, const gchar *form, gdouble *numbers, guint count, GError **error);

/* How many words there are between the separators. */
gsize pursuit_numbers_count (const gchar *text);

/* Whether `text` is meant as a list of numbers, perhaps with a slip, rather than a file's name. */
gboolean pursuit_numbers_match (const gchar *text);
