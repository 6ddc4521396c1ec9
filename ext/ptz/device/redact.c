/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Taking the password out of a URI. No parser is trusted here: the URIs that end up in messages are
 * mostly the malformed ones, and people type passwords without escaping them. */
#include "device.h"

#include <string.h>

#define SCHEME_CHARACTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "+-."

/* The length of "scheme://"; 0 if there is none. */
static gsize
scheme_length (const gchar *uri)
{
  const gsize name = strspn (uri, SCHEME_CHARACTERS);

  return g_str_has_prefix (uri + name, "://") ? name + strlen ("://") : 0;
}

/* Where a user name and password were typed without the host, what looks like a port is secret. */
static void
cut_false_port (GString *text, gsize start)
{
  const gchar *host = text->str + start;
  const gchar *colon = host + strcspn (host, *host == '[' ? "]" : ":/?");

  colon += *colon == ']';
  if (*colon != ':')
    return;

  const gchar *after = colon + 1 + strspn (colon + 1, G_CSET_DIGITS);
  const gboolean is_port =
      after > colon + 1 && (*after == '/' || (*after == '?' && strchr (after, '=')));
  if (*after && !is_port)
    g_string_append (g_string_truncate (text, colon + 1 - text->str), "...");
}

/* Other programs take passwords as options, so people try that here. */
static void
cut_secret_options (GString *text)
{
  static const gchar *const words[] = { "pass", "pw", "secret", "auth", "key" };
  g_autofree gchar *lower = g_ascii_strdown (text->str, text->len);

  for (const gchar *option = lower; (option = strpbrk (option, "?&;")); option++) {
    const gsize length = 1 + strcspn (option + 1, "=?&;");

    for (gsize i = 0; option[length] == '=' && i < G_N_ELEMENTS (words); i++) {
      if (g_strstr_len (option, length, words[i])) {
        g_string_truncate (text, option + length + 1 - lower);
        return;
      }
    }
  }
}

gchar *
ptz_uri_redact (const gchar *uri)
{
  if (!uri)
    return NULL;

  GString *text = g_string_new (uri);
  const gsize start = scheme_length (uri);
  const gchar *at = strrchr (uri + start, '@');
  const gchar *colon = uri + start;

  /* People who escape the password sometimes escape the colon before it too. */
  while (at && colon < at && *colon != ':' && g_ascii_strncasecmp (colon, "%3a", 3) != 0)
    colon++;
  if (at)
    g_string_erase (text, colon - uri, at - colon);
  cut_false_port (text, at ? (gsize) (colon + 1 - uri) : start);
  cut_secret_options (text);
  return g_string_free (text, FALSE);
}
