/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sample files, and the many ways in which people save the same text. */
#pragma once

#include "support/check.h"

#define N_WAYS_TO_SAVE 13

/* The text of a file under tests/fuzz/seeds, such as "cao/bracket.cao". */
gchar *sample_text (const gchar *name);

/* Writes `text` as a scratch file in one of the ways, and gives its path. Way 0 changes nothing.
 * The last also leaves the process in a locale with decimal commas. */
const gchar *sample_save (const gchar *name, const gchar *text, guint way);

/* The error is set, and its message has both `place` and `cause` in it. */
#define assert_error_says(error, place, cause) \
  G_STMT_START \
  { \
    fail_unless ((error) != NULL, "No error says \"%s\"", cause); \
    assert_contains ((error)->message, place); \
    assert_contains ((error)->message, cause); \
  } \
  G_STMT_END
