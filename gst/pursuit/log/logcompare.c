/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "logcompare.h"

#include "geometry/pose.h"

/* Logs round pixels to three decimals and poses to six, so a tolerance of 0 allows that much. */
#define PIXEL_ROUNDING 1e-3
#define POSE_ROUNDING 2e-6

static gchar *
compare_number (const SavedLog *saved, const LogRow *want, const LogRow *got, LogColumn column,
    gdouble tolerance)
{
  const gdouble expected = want->numbers[column], found = got->numbers[column];
  const gchar *name = log_column_name (column);

  if (!saved->has_column[column] || (isnan (expected) && isnan (found)) ||
      fabs (found - expected) <= tolerance)
    return NULL;
  if (isnan (expected) || isnan (found))
    return g_strdup_printf (
        "%s is empty in the %s alone", name, isnan (found) ? "replay" : "reference");
  return g_strdup_printf ("%s is %.7g, and %.7g in the reference", name, found, expected);
}

/* As rotations, since very different vectors can stand for nearly the same one. */
static gchar *
compare_rotation (const LogRow *want, const LogRow *got, gdouble degrees)
{
  const PursuitPose expected = pursuit_pose_from_numbers (&want->numbers[LOG_TX]);
  const PursuitPose found = pursuit_pose_from_numbers (&got->numbers[LOG_TX]);
  const PursuitMat3 back = pursuit_mat3_transpose (&expected.rotation);
  const PursuitMat3 turn = pursuit_mat3_multiply (&found.rotation, &back);
  const gdouble angle = pursuit_vec3_length (pursuit_rotation_to_vector (&turn));

  if (angle > degrees * PURSUIT_DEGREE + POSE_ROUNDING)
    return g_strdup_printf (
        "the rotation is %.3f degrees from the reference's", angle / PURSUIT_DEGREE);
  return NULL;
}

static gchar *
find_difference (
    const SavedLog *saved, const LogRow *want, const LogRow *got, const LogTolerances *tolerances)
{
  gchar *difference = compare_number (saved, want, got, LOG_FRAME, 0);

  if (!difference && want->target && !g_str_equal (want->target, got->target))
    difference = g_strdup_printf ("the reference has the target \"%s\" there", want->target);
  if (!difference && want->state && !g_str_equal (want->state, got->state))
    difference =
        g_strdup_printf ("the state is %s, and %s in the reference", got->state, want->state);
  for (LogColumn column = LOG_X; !difference && column <= LOG_CY; column++)
    difference = compare_number (saved, want, got, column, tolerances->pixels + PIXEL_ROUNDING);
  for (LogColumn column = LOG_TX; !difference && column <= LOG_TZ; column++)
    difference = compare_number (saved, want, got, column, tolerances->metres + POSE_ROUNDING);
  return difference ? difference : compare_rotation (want, got, tolerances->degrees);
}

gchar *
log_compare_row (
    const SavedLog *saved, guint index, const LogRow *row, const LogTolerances *tolerances)
{
  g_autofree gchar *difference = index < saved->rows->len
      ? find_difference (saved, &g_array_index (saved->rows, LogRow, index), row, tolerances)
      : g_strdup ("the reference ends before it");

  if (!difference)
    return NULL;
  return g_strdup_printf ("The replay first differs at frame %.0f, target \"%s\": %s.",
      row->numbers[LOG_FRAME], row->target, difference);
}

gchar *
log_compare_end (const SavedLog *saved, guint n_rows)
{
  if (n_rows >= saved->rows->len)
    return NULL;
  return g_strdup_printf (
      "The replay first differs at frame %.0f: it ends there, and the reference goes on.",
      g_array_index (saved->rows, LogRow, n_rows).numbers[LOG_FRAME]);
}
