/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The one place that reads a user's files, however an editor saved them. */
#pragma once

#include <glib.h>

/* A regular file's bytes. Folders, devices, pipes and files over `max_bytes` are refused unread.
 * Errors name the file. */
GBytes *pursuit_bytes_load (const gchar *path, gsize max_bytes, GError **error);

/* UTF-8 with LF line ends, from UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or else
 * from Windows-1252, and from LF, CRLF or CR. No-break spaces and minus signs become ASCII.
 * Free with g_free(). */
gchar *pursuit_text_decode (gconstpointer data, gsize size, GError **error);

/* Loads a file and decodes it. Errors name the file. */
gchar *pursuit_text_load (const gchar *path, gsize max_bytes, GError **error);
