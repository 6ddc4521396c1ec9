/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/numbers.h"

#include "base/error.h"

#include <math.h>
#include <string.h>

#define SEPARATORS ", \t\r\n"

gboolean
pursuit_numbers_parse (
    const gchar *text, const gchar *form, gdouble *numbers, guint count, GError **error)
{
  guint found = 0;

  for (const gchar *at = text + strspn (text, SEPARATORS); *at; at += strspn (at, SEPARATORS)) {
    const gsize length = strcspn (at, SEPARATORS);
    gchar *end;
    const gdouble value = g_ascii_strtod (at, &end);

    if (end != at + length || !isfinite (value)) {
      g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_SETTING,
          "\"%.*s\" is not a number; expected %s.", (gint) length, at, form);
      return FALSE;
    }
    if (found < count)
      numbers[found] = value;
    found++;
    at = end;
  }
  if (found != count) {
    g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_SETTING, "Found %u numbers; expected %u: %s.",
        found, count, form);
    return FALSE;
  }
  return TRUE;
}

gsize
pursuit_numbers_count (const gchar *text)
{
  gsize count = 0;

  for (text += strspn (text, SEPARATORS); *text; text += strspn (text, SEPARATORS)) {
    text += strcspn (text, SEPARATORS);
    count++;
  }
  return count;
}

gboolean
pursuit_numbers_match (const gchar *text)
{
  const gchar *first = text + strspn (text, SEPARATORS "[(");
  gchar *end;

  g_ascii_strtod (first, &end);
  return end > first && *end && strchr (SEPARATORS ";", *end) &&
      !g_file_test (text, G_FILE_TEST_EXISTS) &&
      (*end == ',' || text[strspn (text, SEPARATORS "0123456789.+-eE;[]()")] == '\0');
}
