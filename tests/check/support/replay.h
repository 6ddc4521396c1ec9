/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Running a launch line to its end, as a user would, and reading its log. */
#pragma once

#include "support/footage.h"

#include <gst/gst.h>

/* A CSV file with a header and no quoted fields. */
typedef struct {
  gchar *text;
  guint n_rows;
  GPtrArray *lines; /* of GStrv, the header first */
} Log;

Log *log_load (const gchar *path);

/* Loads a file of tests/data. */
Log *log_load_reference (const gchar *name);

void log_free (Log *log);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Log, log_free)

const gchar *log_text (const Log *log, guint row, const gchar *column);

/* NaN for an empty field. */
gdouble log_number (const Log *log, guint row, const gchar *column);

gboolean log_state_is (const Log *log, guint row, const gchar *state);

GstElement *replay_parse (const gchar *format, ...) G_GNUC_PRINTF (1, 2);

/* Plays to the end, failing on any error, and takes the pipeline. Gives the log of its pursuitlog
 * named "log", or NULL if it has none. */
Log *replay_pipeline (GstElement *pipeline);

#define replay(...) replay_pipeline (replay_parse (__VA_ARGS__))

/* Plays to the first error, failing if there is none, and takes the pipeline. Gives its text. */
gchar *replay_pipeline_to_error (GstElement *pipeline);

#define replay_to_error(...) replay_pipeline_to_error (replay_parse (__VA_ARGS__))
