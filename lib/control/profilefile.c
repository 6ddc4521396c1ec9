/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control/profile.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gstdio.h>
#include <unistd.h>

#define MAX_FILE_BYTES 65536

gboolean
pursuit_profile_load (PursuitProfile *profile, const gchar *source, GError **error)
{
  const PursuitProfile *builtin = pursuit_profile_builtin (source);

  if (builtin) {
    *profile = *builtin;
    return TRUE;
  }
  if (!g_file_test (source, G_FILE_TEST_EXISTS)) {
    g_autofree gchar *names = pursuit_profile_builtin_names ();

    g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_NOT_FOUND,
        "The profile \"%s\" is neither a file nor one of %s.", source, names);
    return FALSE;
  }

  g_autofree gchar *text = pursuit_text_load (source, MAX_FILE_BYTES, error);
  if (!text)
    return FALSE;
  if (!pursuit_profile_parse (profile, text, error)) {
    g_prefix_error (error, "%s: ", source);
    return FALSE;
  }
  return TRUE;
}

gboolean
pursuit_profile_check_destination (const gchar *path, GError **error)
{
  g_autofree gchar *folder = g_path_get_dirname (path);
  const gchar *problem = NULL;

  if (g_file_test (path, G_FILE_TEST_EXISTS) && !g_file_test (path, G_FILE_TEST_IS_REGULAR))
    problem = "it is not a regular file";
  else if (!g_file_test (folder, G_FILE_TEST_IS_DIR))
    problem = "its folder does not exist";
  else if (g_access (folder, W_OK) != 0)
    problem = "its folder cannot be written to";
  if (problem)
    g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_NOT_FOUND, "Cannot write a profile to %s: %s.",
        path, problem);
  return !problem;
}

gboolean
pursuit_profile_save (const PursuitProfile *profile, const gchar *path, GError **error)
{
  g_autofree gchar *text = pursuit_profile_to_text (profile);
  g_autoptr (GError) failure = NULL;

  if (!pursuit_profile_check_destination (path, error))
    return FALSE;
  if (!g_file_set_contents_full (path, text, -1,
          G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, 0666, &failure)) {
    g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_FAILED, "Cannot write a profile to %s: %s.",
        path, failure->message);
    return FALSE;
  }
  return TRUE;
}
