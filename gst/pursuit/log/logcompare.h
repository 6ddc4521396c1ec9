/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Holding a replay to a saved log. */
#pragma once

#include "logreader.h"

typedef struct {
  gdouble pixels, metres, degrees;
} LogTolerances;

/* Compares a row with the saved one at `index`: frame, target, state, box, centre and pose, as far
 * as the saved log has those columns. Gives the first difference in words, or NULL. */
gchar *log_compare_row (
    const SavedLog *saved, guint index, const LogRow *row, const LogTolerances *tolerances);

/* The same, for a replay that ends after `n_rows` rows. */
gchar *log_compare_end (const SavedLog *saved, guint n_rows);
