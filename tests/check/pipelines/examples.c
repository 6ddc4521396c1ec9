/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/check.h"

static gchar *
run_example (const gchar *name, const gchar *argument)
{
  g_autofree gchar *path = g_build_filename (EXAMPLES_DIR, name, NULL);
  const gchar *arguments[] = { path, argument, NULL };
  gchar *output = NULL;
  gint status;

  fail_unless (g_spawn_sync (
      NULL, (gchar **) arguments, NULL, G_SPAWN_DEFAULT, NULL, NULL, &output, NULL, &status, NULL));
  fail_unless (g_spawn_check_wait_status (status, NULL), "%s failed: %s", name, output);
  return output;
}

static gdouble
number_after (const gchar *text, const gchar *words)
{
  assert_contains (text, words);
  return g_ascii_strtod (strstr (text, words) + strlen (words), NULL);
}

GST_START_TEST (test_chase_keeps_its_range_and_its_path)
{
  g_autofree gchar *output = run_example ("chase", __i__ ? "1" : "4");

  assert_within (number_after (output, "range within "), 0.01, 3);
  assert_within (number_after (output, "path within "), 0.01, 0.5);
}
GST_END_TEST;

GST_START_TEST (test_reach_touches_the_dot_under_resolution_control)
{
  g_autofree gchar *output = run_example ("reach", NULL);

  assert_within (number_after (output, "touched at "), 0.2, 2);
  assert_within (number_after (output, " s, "), 0, 2);
}
GST_END_TEST;

GST_START_TEST (test_reach_holds_back_at_fixed_resolution)
{
  g_autofree gchar *output = run_example ("reach", "budget=0");

  assert_contains (output, "held back");
}
GST_END_TEST;

CHECK_MAIN (examples)
{
  tcase_add_loop_test (tests, test_chase_keeps_its_range_and_its_path, 0, 2);
  tcase_add_test (tests, test_reach_touches_the_dot_under_resolution_control);
  tcase_add_test (tests, test_reach_holds_back_at_fixed_resolution);
}
