/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reading a saved log back, also after a spreadsheet has saved it again. */
#pragma once

#include "logrow.h"

typedef struct {
  GArray *rows;        /* of LogRow */
  GStringChunk *texts; /* their names and states */
  gboolean has_column[LOG_N_COLUMNS];
} SavedLog;

/* Takes CSV with commas, semicolons or tabs, and JSON Lines. */
SavedLog *saved_log_parse (const gchar *text, GError **error);
SavedLog *saved_log_load (const gchar *path, GError **error);
void saved_log_free (SavedLog *log);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (SavedLog, saved_log_free)
