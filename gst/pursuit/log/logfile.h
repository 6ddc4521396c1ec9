/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A file that only ever holds whole rows. */
#pragma once

#include <glib.h>

typedef struct _LogFile LogFile;

/* A `path` of NULL is standard output. An existing file is kept until there is a row to write, so
 * a run that fails to start loses nothing. */
LogFile *log_file_open (const gchar *path, GError **error);
void log_file_close (LogFile *file);

/* Whether `path` is another name for this file. */
gboolean log_file_is (const LogFile *file, const gchar *path);

/* Whether it still holds an earlier run, because nothing has been written yet. */
gboolean log_file_holds_old_rows (const LogFile *file);

/* Writes at once, unbuffered. If not all of it fits, none of it stays. */
gboolean log_file_write (LogFile *file, const GString *rows, GError **error);
