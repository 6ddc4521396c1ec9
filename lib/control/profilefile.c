/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "control/profile.h"

#include "base/error.h"

gboolean
pursuit_profile_load (PursuitProfile *profile, const gchar *source, GError **error)
{
  const PursuitProfile *builtin = pursuit_profile_builtin (source);

  if (!builtin) {
    g_autofree gchar *names = pursuit_profile_builtin_names ();

    g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_NOT_FOUND,
        "There is no profile \"%s\". The built-in ones are %s.", source, names);
    return FALSE;
  }
  *profile = *builtin;
  return TRUE;
}
