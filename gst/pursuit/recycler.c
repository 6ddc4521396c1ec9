/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "recycler.h"

/* More than this come back only when a queue drains, and would then lie idle. */
#define MAX_SPARES 32

struct _Recycler {
  gpointer (*make) (void);
  GDestroyNotify destroy;
  GMutex lock;
  GPtrArray *spares;
};

typedef struct {
  Recycler *recycler; /* a reference, while the result is out */
  gpointer result;
} Loan;

static void
loan_free (Loan *loan)
{
  loan->recycler->destroy (loan->result);
  g_free (loan);
}

static void
recycler_clear (gpointer data)
{
  Recycler *recycler = data;

  g_ptr_array_unref (recycler->spares);
  g_mutex_clear (&recycler->lock);
}

Recycler *
recycler_new (gpointer (*make) (void), GDestroyNotify destroy)
{
  Recycler *recycler = g_atomic_rc_box_new0 (Recycler);

  recycler->make = make;
  recycler->destroy = destroy;
  recycler->spares = g_ptr_array_new_full (MAX_SPARES, (GDestroyNotify) loan_free);
  g_mutex_init (&recycler->lock);
  return recycler;
}

void
recycler_free (Recycler *recycler)
{
  g_atomic_rc_box_release_full (recycler, recycler_clear);
}

static void
give_back (gpointer data)
{
  Loan *loan = data;
  Recycler *recycler = loan->recycler;

  g_mutex_lock (&recycler->lock);
  if (recycler->spares->len < MAX_SPARES)
    g_ptr_array_add (recycler->spares, loan);
  else
    loan_free (loan);
  g_mutex_unlock (&recycler->lock);
  recycler_free (recycler);
}

GBytes *
recycler_take (Recycler *recycler, gsize size, gpointer *result)
{
  GPtrArray *spares = recycler->spares;

  g_mutex_lock (&recycler->lock);
  Loan *loan = spares->len > 0 ? g_ptr_array_steal_index_fast (spares, spares->len - 1) : NULL;
  g_mutex_unlock (&recycler->lock);

  if (!loan) {
    loan = g_new (Loan, 1);
    loan->result = recycler->make ();
  }
  loan->recycler = g_atomic_rc_box_acquire (recycler);
  *result = loan->result;
  return g_bytes_new_with_free_func (loan->result, size, give_back, loan);
}
