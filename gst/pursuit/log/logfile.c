/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "logfile.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

struct _LogFile {
  gchar *path;
  gint descriptor;
  gboolean regular; /* a file of our own, which can be cut to length */
  off_t length;     /* of the whole rows */
};

static gboolean
fail (GError **error, const gchar *action, const gchar *path)
{
  const gint cause = errno;

  g_set_error (error, G_FILE_ERROR, g_file_error_from_errno (cause),
      "Cannot %s the log \"%s\": %s.", action, path ? path : "standard output", g_strerror (cause));
  return FALSE;
}

LogFile *
log_file_open (const gchar *path, GError **error)
{
  const gint descriptor = path ? open (path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666) : STDOUT_FILENO;
  struct stat status;

  if (descriptor < 0) {
    fail (error, "open", path);
    return NULL;
  }

  LogFile *file = g_new0 (LogFile, 1);
  file->path = g_strdup (path);
  file->descriptor = descriptor;
  file->regular = path && fstat (descriptor, &status) == 0 && S_ISREG (status.st_mode);
  return file;
}

void
log_file_close (LogFile *file)
{
  if (file->path)
    close (file->descriptor);
  g_free (file->path);
  g_free (file);
}

gboolean
log_file_is (const LogFile *file, const gchar *path)
{
  struct stat ours, theirs;

  return fstat (file->descriptor, &ours) == 0 && stat (path, &theirs) == 0 &&
      ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino;
}

gboolean
log_file_holds_old_rows (const LogFile *file)
{
  struct stat status;

  return file->regular && file->length == 0 && fstat (file->descriptor, &status) == 0 &&
      status.st_size > 0;
}

static gboolean
cut_to_whole_rows (const LogFile *file)
{
  return !file->regular ||
      (ftruncate (file->descriptor, file->length) == 0 &&
          lseek (file->descriptor, file->length, SEEK_SET) >= 0);
}

gboolean
log_file_write (LogFile *file, const GString *rows, GError **error)
{
  if (file->length == 0 && !cut_to_whole_rows (file))
    return fail (error, "replace", file->path);

  for (gsize done = 0; done < rows->len;) {
    const gssize written = write (file->descriptor, rows->str + done, rows->len - done);

    if (written < 0 && errno != EINTR) {
      fail (error, "write", file->path);
      cut_to_whole_rows (file);
      return FALSE;
    }
    done += MAX (written, 0);
  }
  file->length += rows->len;
  return TRUE;
}
