/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/text.h"
#include "support/samples.h"
#include "support/scratch.h"

#include <sys/stat.h>

static void
assert_decodes (const gchar *bytes, gsize size, const gchar *expected)
{
  g_autofree gchar *text = pursuit_text_decode (bytes, size, NULL);

  ck_assert_str_eq (GST_STR_NULL (text), expected);
}

GST_START_TEST (test_every_encoding_gives_the_same_text)
{
  const gchar *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE" };
  const gchar *const marked = "\ufeffGröße 5 €\r\nend\r";

  for (guint i = 0; i < 2 * G_N_ELEMENTS (encodings); i++) {
    const gchar *text = i % 2 ? marked : g_utf8_next_char (marked);
    gsize size;
    g_autofree gchar *bytes = g_convert (text, -1, encodings[i / 2], "UTF-8", NULL, &size, NULL);

    assert_decodes (bytes, size, "Größe 5 €\nend\n");
  }
}
GST_END_TEST;

GST_START_TEST (test_other_bytes_are_read_as_a_code_page)
{
  assert_decodes ("5 \x80 \xb0", 5, "5 € °");
  assert_decodes ("a\x81\xe9", 3, "a\xc2\x81é");
}
GST_END_TEST;

GST_START_TEST (test_unseen_characters_are_made_plain)
{
  const gchar *const pasted = "1\u00a0\u22122\r\r\n\ufeff3\x1a";

  assert_decodes (pasted, strlen (pasted) + 1, "1 -2\n3");
  assert_decodes (NULL, 0, "");
}
GST_END_TEST;

GST_START_TEST (test_what_is_not_text_is_refused)
{
  g_autoptr (GError) binary = NULL, cut = NULL;

  fail_if (pursuit_text_load (scratch_write ("picture", "abc\0def", 7), 100, &binary));
  assert_error_says (binary, "picture", "binary");
  fail_if (pursuit_text_load (scratch_write ("wide",
                                  "\xff\xfeV\0"
                                  "1",
                                  5),
      100, &cut));
  assert_error_says (cut, "wide", "cut short");
}
GST_END_TEST;

GST_START_TEST (test_only_regular_files_within_the_limit_are_read)
{
  const gchar *const ten_bytes = scratch_write ("folder/ten", "0123456789", -1);
  const gchar *const refusals[][2] = {
    { scratch_path ("absent"), "No such file" },
    { scratch_path ("folder"), "is a folder" },
    { scratch_path ("fifo"), "pipe" },
    { ten_bytes, "the limit is 9" },
  };

  fail_unless (mkfifo (scratch_path ("fifo"), 0600) == 0);
  for (gsize i = 0; i < G_N_ELEMENTS (refusals); i++) {
    g_autoptr (GError) error = NULL;

    fail_if (pursuit_text_load (refusals[i][0], 9, &error));
    assert_error_says (error, refusals[i][0], refusals[i][1]);
  }

  g_autofree gchar *text = pursuit_text_load (ten_bytes, 10, NULL);
  ck_assert_str_eq (text, "0123456789");
}
GST_END_TEST;

CHECK_MAIN (text)
{
  tcase_add_test (tests, test_every_encoding_gives_the_same_text);
  tcase_add_test (tests, test_other_bytes_are_read_as_a_code_page);
  tcase_add_test (tests, test_unseen_characters_are_made_plain);
  tcase_add_test (tests, test_what_is_not_text_is_refused);
  tcase_add_test (tests, test_only_regular_files_within_the_limit_are_read);
}
