/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Any text is refused with a message, or gives a profile that saves, reloads and moves sanely. */
#include "base/text.h"
#include "control/headmodel.h"

#include <math.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput (const uint8_t *data, size_t size);

static void
exercise (const PursuitProfile *profile)
{
  PursuitHeadModel model;

  pursuit_head_model_init (&model, profile, 0);
  pursuit_head_model_command (&model, 0, (gdouble[]){ 30, -30, 1 });
  pursuit_head_model_command (&model, 1, (gdouble[]){ -30, 2, -1 });
  pursuit_head_model_advance (&model, 20);
  for (gint i = 0; i < PURSUIT_N_AXES; i++)
    g_assert_true (isfinite (model.position[i]) && isfinite (model.speed[i]));
  g_assert_true (isfinite (pursuit_profile_zoom_to_counts (profile, 1)));
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  g_autoptr (GError) error = NULL;
  g_autofree gchar *text = pursuit_text_decode (data, size, &error);
  PursuitProfile profile;

  if (!text || !pursuit_profile_parse (&profile, text, &error)) {
    g_assert_nonnull (error);
    return 0;
  }
  exercise (&profile);

  g_autofree gchar *saved = pursuit_profile_to_text (&profile);
  pursuit_profile_parse (&profile, saved, &error);
  g_assert_no_error (error);
  return 0;
}
