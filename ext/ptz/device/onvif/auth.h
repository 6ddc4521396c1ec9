/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* ONVIF's two ways of proving a password. No I/O.
 *
 * libcurl has HTTP Digest, but keeps a nonce for each transfer and opens with an empty POST. A stop
 * on a fresh connection would pay a round trip for that, and some cameras refuse it outright. */
#pragma once

#include <glib.h>

#define ONVIF_NONCE_SIZE 16 /* bytes; longer ones are refused by some cameras */

/* WS-Security's UsernameToken, as XML. `time` is in seconds since 1970, by the camera's clock. */
gchar *onvif_username_token (
    const gchar *user, const gchar *password, const guint8 nonce[ONVIF_NONCE_SIZE], gint64 time);

typedef struct {
  gchar realm[256], nonce[256], opaque[256];
  gchar algorithm[16]; /* empty if not named */
  gboolean has_opaque, has_qop, is_stale;
  guint n_uses;
} OnvifChallenge;

/* Reads the first Digest challenge that can be met from the value of a WWW-Authenticate header. */
gboolean onvif_challenge_parse (OnvifChallenge *challenge, const gchar *header);

/* The value of an Authorization header. */
gchar *onvif_challenge_answer (OnvifChallenge *challenge, const gchar *user, const gchar *password,
    const gchar *method, const gchar *path, const gchar *client_nonce);
