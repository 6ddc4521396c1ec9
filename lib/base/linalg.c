/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/linalg.h"

#include <lapacke.h>

enum {
  WORK_SIZE = 8 * PURSUIT_LINALG_MAX_ORDER
};

gboolean
pursuit_linalg_solve (gint order, gdouble *a, gdouble *b)
{
  return LAPACKE_dposv_work (LAPACK_COL_MAJOR, 'U', order, 1, a, order, b, order) == 0;
}

gboolean
pursuit_linalg_invert (gint order, gdouble *a)
{
  if (LAPACKE_dpotrf_work (LAPACK_COL_MAJOR, 'U', order, a, order) != 0 ||
      LAPACKE_dpotri_work (LAPACK_COL_MAJOR, 'U', order, a, order) != 0)
    return FALSE;

  for (gint column = 0; column < order; column++)
    for (gint row = column + 1; row < order; row++)
      a[column * order + row] = a[row * order + column];
  return TRUE;
}

gboolean
pursuit_linalg_eigen (gint order, gdouble *a, gdouble *values)
{
  gdouble work[WORK_SIZE];

  g_return_val_if_fail (order <= PURSUIT_LINALG_MAX_ORDER, FALSE);
  return LAPACKE_dsyev_work (
             LAPACK_COL_MAJOR, 'V', 'U', order, a, order, values, work, WORK_SIZE) == 0;
}

gboolean
pursuit_linalg_triangulate (gint rows, gint columns, gdouble *a)
{
  gdouble reflectors[PURSUIT_LINALG_MAX_ORDER], work[WORK_SIZE];

  g_return_val_if_fail (columns <= PURSUIT_LINALG_MAX_ORDER, FALSE);
  if (LAPACKE_dgeqr2_work (LAPACK_COL_MAJOR, rows, columns, a, rows, reflectors, work) != 0)
    return FALSE;

  for (gint column = 0; column < columns; column++)
    for (gint row = column + 1; row < rows; row++)
      a[column * rows + row] = 0;
  return TRUE;
}
