/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/samples.h"

#include "support/scratch.h"

#include <locale.h>

#define MARK "\ufeff"

static const struct {
  const gchar *start, *line_end, *encoding;
  gboolean trimmed, upper_case_name;
  const gchar *locale;
} ways[N_WAYS_TO_SAVE] = {
  { "", "\n", .encoding = "UTF-8" },
  { "", "\r\n", .encoding = "UTF-8" },
  { "", "\r", .encoding = "UTF-8" },
  { MARK, "\r\n", .encoding = "UTF-8" },
  { MARK, "\r\n", .encoding = "UTF-16LE" },
  { "", "\n", .encoding = "UTF-16BE" },
  { MARK, "\n", .encoding = "UTF-32LE" },
  { "", "\r\n", .encoding = "WINDOWS-1252" },
  { "\n\n", " \n\n  \n", .encoding = "UTF-8" },
  { "  ", "\t\n  ", .encoding = "UTF-8" },
  { "", "\n", "UTF-8", .trimmed = TRUE },
  { "", "\n", "UTF-8", .upper_case_name = TRUE },
  { "", "\n", "UTF-8", .locale = "de_DE.UTF-8" },
};

gchar *
sample_text (const gchar *name)
{
  g_autofree gchar *path =
      g_build_filename (g_getenv ("PURSUIT_SOURCE_DIR"), "tests", "fuzz", "seeds", name, NULL);
  gchar *text = NULL;

  fail_unless (g_file_get_contents (path, &text, NULL, NULL), "Cannot read %s", path);
  return text;
}

const gchar *
sample_save (const gchar *name, const gchar *text, guint way)
{
  g_autoptr (GString) changed = g_string_new (text);
  gsize size;

  g_string_replace (changed, "\n", ways[way].line_end, 0);
  g_string_prepend (changed, ways[way].start);
  if (ways[way].trimmed)
    g_strchomp (changed->str);
  if (ways[way].locale) {
    fail_unless (setlocale (LC_ALL, ways[way].locale) != NULL,
        "The locale %s is missing; ./run test generates it", ways[way].locale);
    ck_assert_str_eq (localeconv ()->decimal_point, ",");
  }

  g_autofree gchar *upper_case = g_ascii_strup (name, -1);
  g_autofree gchar *bytes =
      g_convert (changed->str, -1, ways[way].encoding, "UTF-8", NULL, &size, NULL);
  fail_unless (bytes != NULL);
  return scratch_write (ways[way].upper_case_name ? upper_case : name, bytes, size);
}
