/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/check.h"
#include "support/replay.h"
#include "support/scratch.h"

#include <signal.h>
#include <sys/resource.h>

#define BALL(frames) \
  "videotestsrc pattern=ball num-buffers=" #frames " ! pursuit method=centroid box=135,95,50,50 "
#define HEADER \
  "frame,time,target,state,confidence,x,y,width,height,cx,cy,sigma,tx,ty,tz,rx,ry,rz,next_cx," \
  "next_cy,roi_x,roi_y,roi_width,roi_height,subsample,true_cx,true_cy"

static gchar *
read_file (const gchar *path)
{
  gchar *text;

  fail_unless (g_file_get_contents (path, &text, NULL, NULL));
  return text;
}

/* Logs 20 frames of the ball, with a target of that name. */
static gchar *
record (const gchar *path, const gchar *name)
{
  GstElement *pipeline =
      replay_parse (BALL (20) "name=tracker ! pursuitlog location=%s ! fakesink", path);
  g_autoptr (GstElement) tracker = gst_bin_get_by_name (GST_BIN (pipeline), "tracker");

  g_object_set (tracker, "target", name, NULL);
  replay_pipeline (pipeline);
  return read_file (path);
}

static gchar *
replace (const gchar *text, const gchar *old, const gchar *new)
{
  GString *changed = g_string_new (text);

  fail_unless (g_string_replace (changed, old, new, 0) > 0);
  return g_string_free (changed, FALSE);
}

GST_START_TEST (test_columns_are_fixed_and_empty_where_they_do_not_apply)
{
  g_autoptr (Log) log = replay (BALL (3) "! pursuitlog name=log ! fakesink");
  g_autoptr (Log) timed =
      replay ("videotestsrc num-buffers=1 ! pursuit ! pursuitlog name=log timing=true ! fakesink");
  g_autoptr (Log) empty = replay (BALL (0) "! pursuitlog name=log ! fakesink");

  fail_unless (g_str_has_prefix (log->text, HEADER "\n0,0.000000,target,tracking,"));
  fail_unless_equals_int (log->n_rows, 3);
  fail_unless_equals_string (log_text (log, 2, "time"), "0.066667");
  fail_unless_equals_string (log_text (log, 2, "tx"), "");
  fail_unless (
      g_str_has_prefix (timed->text, HEADER ",ms\n0,0.000000,target,idle,,,,,,,,,,,,,,,,,,,,,,,,"));
  fail_unless (log_number (timed, 0, "ms") > 0);
  fail_unless_equals_string (empty->text, HEADER "\n");
}
GST_END_TEST;

static const struct {
  const gchar *name, *csv, *json;
} names[] = {
  { "Zoë", ",Zoë,", "\"Zoë\"" },
  { "=1+1", ",'=1+1,", "\"=1+1\"" },
  { "007", ",'007,", "\"007\"" },
  { "@me", ",'@me,", "\"@me\"" },
  { "Mar-1", ",'Mar-1,", "\"Mar-1\"" },
  { "TRUE", ",'TRUE,", "\"TRUE\"" },
  { "'tis", ",''tis,", "\"'tis\"" },
  { "a,\"b\"\n\\", ",\"a,\"\"b\"\"\n\\\",", "\"a,\\\"b\\\"\\u000a\\\\\"" },
};

GST_START_TEST (test_name_stays_text_and_reads_back)
{
  const gchar *const paths[] = { scratch_path ("log.csv"), scratch_path ("log.jsonl") };
  g_autofree gchar *csv = record (paths[0], names[__i__].name);
  g_autofree gchar *json = record (paths[1], names[__i__].name);

  assert_contains (csv, names[__i__].csv);
  assert_contains (json, names[__i__].json);
  fail_unless (g_str_has_prefix (json, "{\"frame\":0,\"time\":0.000000,\"target\":\""));
  fail_unless (g_str_has_suffix (json, ",\"true_cy\":null}\n"));

  for (guint i = 0; i < G_N_ELEMENTS (paths); i++) {
    GstElement *pipeline = replay_parse (
        BALL (
            20) "name=tracker ! pursuitlog location=/dev/null reference=%s tolerance=0 ! fakesink",
        paths[i]);
    g_autoptr (GstElement) tracker = gst_bin_get_by_name (GST_BIN (pipeline), "tracker");

    g_object_set (tracker, "target", names[__i__].name, NULL);
    replay_pipeline (pipeline);
  }
}
GST_END_TEST;

static gchar *
compare_with (const gchar *reference)
{
  return replay_to_error (BALL (20) "! pursuitlog location=/dev/null reference=%s ! fakesink",
      scratch_write ("reference.csv", reference, -1));
}

GST_START_TEST (test_comparison_fails_at_the_first_frame_that_differs)
{
  g_autofree gchar *saved = record (scratch_path ("log.csv"), "target");
  g_autofree gchar *lost = replace (saved, "0.233333,target,tracking", "0.233333,target,lost");
  g_autofree gchar *longer = g_strconcat (saved, "20\n", NULL);
  g_autofree gchar *shorter = g_strndup (saved, strstr (saved, "\n12,") - saved);
  g_autofree gchar *state = compare_with (lost), *early = compare_with (longer),
                   *late = compare_with (shorter);
  g_autofree gchar *moved = compare_with ("frame,cx\n0,159.6\n1,150\n2,0\n");

  assert_contains (
      state, "frame 7, target \"target\": the state is tracking, and lost in the reference");
  assert_contains (early, "frame 20: it ends there");
  assert_contains (late, "frame 12, target \"target\": the reference ends");
  assert_contains (moved, "frame 1, target \"target\": cx is 16");
}
GST_END_TEST;

GST_START_TEST (test_reference_saved_by_a_spreadsheet_reads_the_same)
{
  g_autofree gchar *saved = record (scratch_path ("log.csv"), "target");
  g_autofree gchar *semicolons = replace (saved, ",", ";"),
                   *commas = replace (semicolons, ".", ",");
  g_autofree gchar *spaced = replace (commas, "\n", "\r\n;;;\r\n");
  g_autofree gchar *titled = g_strconcat ("sep=;\r\nEvery frame, checked;;\r\n", spaced, NULL);
  gsize size;
  g_autofree gchar *wide = g_convert (titled, -1, "UTF-16", "UTF-8", NULL, &size, NULL);
  g_autoptr (Log) log =
      replay (BALL (20) "! pursuitlog name=log reference=%s tolerance=0 ! fakesink",
          scratch_write ("excel.csv", wide, size));

  fail_unless_equals_string (log->text, saved);
}
GST_END_TEST;

GST_START_TEST (test_bad_reference_names_file_line_and_cause)
{
  g_autofree gchar *number = compare_with ("frame,cx\n\n0,wide\n"),
                   *header = compare_with ("x,y\n");
  g_autofree gchar *json = compare_with ("{\"frame\":0}\n{\"frame\":1");

  assert_contains (number, "reference.csv, line 3: cx is \"wide\"");
  assert_contains (header, "line 1: Expected the header");
  assert_contains (json, "line 2: Expected one flat JSON object");
}
GST_END_TEST;

GST_START_TEST (test_failed_start_leaves_the_old_log)
{
  const gchar *path = scratch_write ("old.csv", "frame\n0\n", -1);
  g_autofree gchar *same =
      replay_to_error (BALL (1) "! pursuitlog location=%s reference=%s ! fakesink", path, path);
  g_autofree gchar *bad =
      replay_to_error ("videotestsrc ! pursuit box=1 ! pursuitlog location=%s ! fakesink", path);
  g_autofree gchar *text = read_file (path);

  assert_contains (same, "overwrite its own reference");
  assert_contains (bad, "\"box\"");
  fail_unless_equals_string (text, "frame\n0\n");
}
GST_END_TEST;

GST_START_TEST (test_unwritable_log_is_an_error)
{
  g_autofree gchar *full = replay_to_error (BALL (3) "! pursuitlog location=/dev/full ! fakesink");
  g_autofree gchar *absent =
      replay_to_error (BALL (3) "! pursuitlog location=%s ! fakesink", scratch_path ("no/log.csv"));

  assert_contains (full, "No space left");
  assert_contains (absent, "no/log.csv\": No such file");
}
GST_END_TEST;

GST_START_TEST (test_write_that_stops_half_way_leaves_whole_rows)
{
  const gchar *path = scratch_path ("cut.csv");
  struct rlimit limit;

  GstElement *pipeline = replay_parse (BALL (2000) "! pursuitlog location=%s ! fakesink", path);
  signal (SIGXFSZ, SIG_IGN);
  getrlimit (RLIMIT_FSIZE, &limit);
  setrlimit (RLIMIT_FSIZE, &(struct rlimit){ 100001, limit.rlim_max });
  g_autofree gchar *error = replay_pipeline_to_error (pipeline);
  setrlimit (RLIMIT_FSIZE, &limit);

  g_autoptr (Log) log = log_load (path);
  assert_contains (error, "File too large");
  assert_within (strlen (log->text), 99800, 100001);
  fail_unless (g_str_has_suffix (log->text, ",1,,\n"));
}
GST_END_TEST;

CHECK_MAIN (pursuitlog)
{
  tcase_add_test (tests, test_columns_are_fixed_and_empty_where_they_do_not_apply);
  tcase_add_loop_test (tests, test_name_stays_text_and_reads_back, 0, G_N_ELEMENTS (names));
  tcase_add_test (tests, test_comparison_fails_at_the_first_frame_that_differs);
  tcase_add_test (tests, test_reference_saved_by_a_spreadsheet_reads_the_same);
  tcase_add_test (tests, test_bad_reference_names_file_line_and_cause);
  tcase_add_test (tests, test_failed_start_leaves_the_old_log);
  tcase_add_test (tests, test_unwritable_log_is_an_error);
  tcase_add_test (tests, test_write_that_stops_half_way_leaves_whole_rows);
}
