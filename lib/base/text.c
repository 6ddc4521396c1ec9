/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/text.h"

#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define UTF8_MARK "\xef\xbb\xbf"
#define DOS_END_OF_FILE '\x1a'

typedef struct {
  const gchar *name;
  gsize width;    /* bytes in a code unit */
  gsize low_byte; /* the least significant of them */
} WideEncoding;

/* UTF-32LE's mark begins with UTF-16LE's, so the wider come first. */
static const WideEncoding wide_encodings[] = {
  { "UTF-32LE", 4, 0 },
  { "UTF-32BE", 4, 3 },
  { "UTF-16LE", 2, 0 },
  { "UTF-16BE", 2, 1 },
};

/* What other systems, pasting from a web page, or joining files leave in text, unseen. */
static const struct {
  const gchar *written, *meant;
} lookalikes[] = {
  { UTF8_MARK, "" },
  { "\u200b", "" },   /* zero-width space */
  { "\u00a0", " " },  /* no-break space */
  { "\u202f", " " },  /* narrow no-break space */
  { "\u2212", "-" },  /* minus sign */
  { "\r\r\n", "\n" }, /* converted to CRLF twice */
  { "\r\n", "\n" },
  { "\r", "\n" },
};

static GBytes *
fail_to_read (const gchar *path, const gchar *cause, GError **error)
{
  g_autofree gchar *name = g_filename_display_name (path);

  g_set_error (
      error, PURSUIT_ERROR, PURSUIT_ERROR_NOT_FOUND, "Cannot read \"%s\": %s.", name, cause);
  return NULL;
}

static GBytes *
read_bytes (const gchar *path, gsize size, GError **error)
{
  /* Not blocking, in case a pipe has just taken the file's place. */
  const gint descriptor = open (path, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);

  if (descriptor < 0)
    return fail_to_read (path, g_strerror (errno), error);

  g_autofree guint8 *data = g_malloc (size + 1);
  gsize filled = 0;
  gssize count;
  do {
    count = read (descriptor, data + filled, size - filled);
    filled += MAX (count, 0);
  } while (count > 0 || (count < 0 && errno == EINTR));
  const gint cause = errno;
  close (descriptor);

  if (count < 0)
    return fail_to_read (path, g_strerror (cause), error);
  return g_bytes_new_take (g_steal_pointer (&data), filled);
}

GBytes *
pursuit_bytes_load (const gchar *path, gsize max_bytes, GError **error)
{
  struct stat status;

  /* Look before opening, because merely opening a device can reset it. */
  if (stat (path, &status) != 0)
    return fail_to_read (path, g_strerror (errno), error);
  if (S_ISDIR (status.st_mode))
    return fail_to_read (path, "it is a folder, not a file", error);
  if (!S_ISREG (status.st_mode))
    return fail_to_read (path, "it is a device, pipe or socket, not a file", error);
  if ((guint64) status.st_size > max_bytes) {
    g_autofree gchar *name = g_filename_display_name (path);

    g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_LIMIT,
        "%s: The file has %" G_GUINT64_FORMAT " bytes; the limit is %" G_GSIZE_FORMAT ".", name,
        (guint64) status.st_size, max_bytes);
    return NULL;
  }
  return read_bytes (path, status.st_size, error);
}

static guint32
code_unit (const WideEncoding *encoding, const guint8 *bytes)
{
  guint32 unit = 0;

  for (gsize i = 0; i < encoding->width; i++)
    unit |= (guint32) bytes[i ^ encoding->low_byte] << (8 * i);
  return unit;
}

/* Every format read here begins with an ASCII character, which betrays a wide encoding as surely
 * as a mark does. */
static const WideEncoding *
find_wide_encoding (const guint8 *bytes, gsize size)
{
  for (gsize i = 0; i < G_N_ELEMENTS (wide_encodings); i++) {
    const WideEncoding *encoding = &wide_encodings[i];
    const guint32 first = size >= encoding->width ? code_unit (encoding, bytes) : 0;

    if (first == 0xfeff || (first > 0 && first < 0x80))
      return encoding;
  }
  return NULL;
}

static gchar *
convert_to_utf8 (const gchar *data, gsize size, gsize *length, GError **error)
{
  const WideEncoding *wide = find_wide_encoding ((const guint8 *) data, size);

  if (wide) {
    gchar *text = g_convert (data, size, "UTF-8", wide->name, NULL, length, NULL);

    if (!text)
      g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_MALFORMED,
          "The file begins as %s text, but is damaged or cut short.", wide->name);
    return text;
  }

  /* A mark means nothing after the conversion, and would become three letters in a code page. */
  if (size >= strlen (UTF8_MARK) && memcmp (data, UTF8_MARK, strlen (UTF8_MARK)) == 0) {
    data += strlen (UTF8_MARK);
    size -= strlen (UTF8_MARK);
  }
  while (size > 0 && data[size - 1] == '\0')
    size--;
  *length = size;
  if (size == 0 || g_utf8_validate_len (data, size, NULL))
    return g_strndup (size ? data : "", size);

  /* Windows-1252 leaves five bytes undefined, which other code pages use; Latin-1 takes any. */
  gchar *text = g_convert (data, size, "UTF-8", "WINDOWS-1252", NULL, length, NULL);
  return text ? text : g_convert (data, size, "UTF-8", "ISO-8859-1", NULL, length, error);
}

/* Copies one character or lookalike, which never grows. */
static void
copy_plainly (const gchar **from, gchar **to)
{
  for (gsize i = 0; (**from == '\r' || **from & 0x80) && i < G_N_ELEMENTS (lookalikes); i++) {
    const gsize length = strlen (lookalikes[i].written);

    if (strncmp (*from, lookalikes[i].written, length) == 0) {
      *from += length;
      if (*lookalikes[i].meant)
        *(*to)++ = *lookalikes[i].meant;
      return;
    }
  }
  *(*to)++ = *(*from)++;
}

static void
make_plain (gchar *text)
{
  gchar *to = text;

  for (const gchar *from = text; *from;)
    copy_plainly (&from, &to);
  *to = '\0';
}

gchar *
pursuit_text_decode (gconstpointer data, gsize size, GError **error)
{
  gsize length;
  g_autofree gchar *text = convert_to_utf8 (data, size, &length, error);

  if (!text)
    return NULL;
  while (length > 0 && (text[length - 1] == '\0' || text[length - 1] == DOS_END_OF_FILE))
    text[--length] = '\0';
  if (strlen (text) != length) {
    g_set_error_literal (error, PURSUIT_ERROR, PURSUIT_ERROR_MALFORMED,
        "The file holds binary data where text was expected.");
    return NULL;
  }
  make_plain (text);
  return g_steal_pointer (&text);
}

gchar *
pursuit_text_load (const gchar *path, gsize max_bytes, GError **error)
{
  g_autoptr (GBytes) bytes = pursuit_bytes_load (path, max_bytes, error);

  if (!bytes)
    return NULL;

  gchar *text =
      pursuit_text_decode (g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), error);
  if (!text) {
    g_autofree gchar *name = g_filename_display_name (path);

    g_prefix_error (error, "%s: ", name);
  }
  return text;
}
