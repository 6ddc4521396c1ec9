/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "device/onvif/auth.h"

#include <string.h>

#define WSS "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-"
#define SHA1_SIZE 20

gchar *
onvif_username_token (
    const gchar *user, const gchar *password, const guint8 nonce[ONVIF_NONCE_SIZE], gint64 time)
{
  g_autoptr (GDateTime) moment = g_date_time_new_from_unix_utc (time);
  g_autofree gchar *created =
      moment ? g_date_time_format (moment, "%Y-%m-%dT%H:%M:%SZ") : g_strdup ("");
  g_autoptr (GChecksum) sum = g_checksum_new (G_CHECKSUM_SHA1);
  guint8 digest[SHA1_SIZE];
  gsize size = sizeof digest;

  g_checksum_update (sum, nonce, ONVIF_NONCE_SIZE);
  g_checksum_update (sum, (const guchar *) created, -1);
  g_checksum_update (sum, (const guchar *) password, -1);
  g_checksum_get_digest (sum, digest, &size);

  g_autofree gchar *digest_text = g_base64_encode (digest, size);
  g_autofree gchar *nonce_text = g_base64_encode (nonce, ONVIF_NONCE_SIZE);
  return g_markup_printf_escaped (
      "<wsse:Security s:mustUnderstand=\"true\" xmlns:wsse=\"" WSS "wssecurity-secext-1.0.xsd\""
      " xmlns:wsu=\"" WSS "wssecurity-utility-1.0.xsd\"><wsse:UsernameToken>"
      "<wsse:Username>%s</wsse:Username>"
      "<wsse:Password Type=\"" WSS "username-token-profile-1.0#PasswordDigest\">%s</wsse:Password>"
      "<wsse:Nonce EncodingType=\"" WSS "soap-message-security-1.0#Base64Binary\">%s</wsse:Nonce>"
      "<wsu:Created>%s</wsu:Created></wsse:UsernameToken></wsse:Security>",
      user, digest_text, nonce_text, created);
}

/* Reads a token or a quoted string, and moves past it. Control characters are dropped, as the value
 * goes back out in a header. */
static gchar *
read_value (const gchar **text)
{
  GString *value = g_string_new (NULL);
  const gboolean quoted = **text == '"';
  const gchar *at = *text + quoted;

  for (; *at && !strchr (quoted ? "\"" : ", \t", *at); at++) {
    at += quoted && at[0] == '\\' && at[1];
    if (!g_ascii_iscntrl (*at))
      g_string_append_c (value, *at);
  }
  *text = at + (quoted && *at);
  return g_string_free (value, FALSE);
}

static gboolean
lists_plain_auth (const gchar *options)
{
  g_auto (GStrv) names = g_strsplit_set (options, ", ", -1);

  return g_strv_contains ((const gchar *const *) names, "auth");
}

#define KEEP(field, value) (g_strlcpy (field, value, sizeof (field)) < sizeof (field))

/* Gives FALSE for a parameter that we cannot meet. */
static gboolean
set_parameter (OnvifChallenge *challenge, const gchar *name, const gchar *value)
{
  static const gchar *const algorithms[] = { "md5", "md5-sess", "sha-256", "sha-256-sess", NULL };
  g_autofree gchar *lower = g_ascii_strdown (value, -1);

  challenge->has_opaque |= g_str_equal (name, "opaque");
  challenge->has_qop |= g_str_equal (name, "qop");
  challenge->is_stale |= g_str_equal (name, "stale") && g_str_equal (lower, "true");
  if (g_str_equal (name, "realm"))
    return KEEP (challenge->realm, value);
  if (g_str_equal (name, "nonce"))
    return KEEP (challenge->nonce, value);
  if (g_str_equal (name, "opaque"))
    return KEEP (challenge->opaque, value);
  if (g_str_equal (name, "algorithm"))
    return g_strv_contains (algorithms, lower) && KEEP (challenge->algorithm, value);
  return !g_str_equal (name, "qop") || lists_plain_auth (lower);
}

gboolean
onvif_challenge_parse (OnvifChallenge *challenge, const gchar *header)
{
  OnvifChallenge found = { 0 };
  gboolean usable = FALSE;

  for (const gchar *at = header; *(at += strspn (at, ", \t\r\n"));) {
    const gsize length = strcspn (at, "=, \t\r\n");
    g_autofree gchar *name = g_ascii_strdown (at, (gssize) length);

    at += length + strspn (at + length, " \t");
    if (*at == '=') {
      at += 1 + strspn (at + 1, " \t");
      g_autofree gchar *value = read_value (&at);
      usable &= set_parameter (&found, name, value);
    } else if (usable && *found.nonce) {
      break;
    } else {
      found = (OnvifChallenge){ 0 };
      usable = g_str_equal (name, "digest");
    }
  }
  if (usable && *found.nonce)
    *challenge = found;
  return usable && *found.nonce;
}

/* Of the parts, joined by colons. */
#define HASH(type, ...) hash_and_free (type, g_strjoin (":", __VA_ARGS__, NULL))

static gchar *
hash_and_free (GChecksumType type, gchar *text)
{
  gchar *hash = g_compute_checksum_for_string (type, text, -1);

  g_free (text);
  return hash;
}

static void
append_quoted (GString *header, const gchar *lead, const gchar *value)
{
  g_string_append_printf (header, "%s=\"", lead);
  for (; *value; value++)
    g_string_append_printf (header, "%s%c", strchr ("\"\\", *value) ? "\\" : "", *value);
  g_string_append_c (header, '"');
}

gchar *
onvif_challenge_answer (OnvifChallenge *challenge, const gchar *user, const gchar *password,
    const gchar *method, const gchar *path, const gchar *client_nonce)
{
  g_autofree gchar *algorithm = g_ascii_strdown (challenge->algorithm, -1);
  const GChecksumType type =
      g_str_has_prefix (algorithm, "sha") ? G_CHECKSUM_SHA256 : G_CHECKSUM_MD5;
  g_autofree gchar *count = g_strdup_printf ("%08x", ++challenge->n_uses);
  g_autofree gchar *identity = HASH (type, user, challenge->realm, password);
  g_autofree gchar *key = g_str_has_suffix (algorithm, "-sess")
      ? HASH (type, identity, challenge->nonce, client_nonce)
      : g_strdup (identity);
  g_autofree gchar *request = HASH (type, method, path);
  g_autofree gchar *response = challenge->has_qop
      ? HASH (type, key, challenge->nonce, count, client_nonce, "auth", request)
      : HASH (type, key, challenge->nonce, request);
  GString *header = g_string_new (NULL);

  append_quoted (header, "Digest username", user);
  append_quoted (header, ", realm", challenge->realm);
  append_quoted (header, ", nonce", challenge->nonce);
  append_quoted (header, ", uri", path);
  if (*algorithm)
    g_string_append_printf (header, ", algorithm=%s", challenge->algorithm);
  if (challenge->has_qop)
    g_string_append_printf (header, ", qop=auth, nc=%s, cnonce=\"%s\"", count, client_nonce);
  append_quoted (header, ", response", response);
  if (challenge->has_opaque)
    append_quoted (header, ", opaque", challenge->opaque);
  return g_string_free (header, FALSE);
}
