/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Preloaded under ThreadSanitizer, which cannot see the futexes and atomics inside GLib. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <glib.h>
#include <sanitizer/tsan_interface.h>

/* Declares `real`, GLib's own version of the function. */
#define FIND_REAL(function) \
  static __typeof__ (&(function)) found; \
  if (!found) \
    found = dlsym (RTLD_NEXT, #function); \
  __typeof__ (&(function)) const real = found

/* Whoever drops the last reference runs our destructors, after every other holder. */
static void
follow_other_holders (gpointer object)
{
  __tsan_release (object);
  __tsan_acquire (object);
}

#pragma GCC visibility push(default)

void
g_mutex_lock (GMutex *mutex)
{
  FIND_REAL (g_mutex_lock);
  real (mutex);
  __tsan_acquire (mutex);
}

void
g_mutex_unlock (GMutex *mutex)
{
  FIND_REAL (g_mutex_unlock);
  __tsan_release (mutex);
  real (mutex);
}

void
g_rec_mutex_lock (GRecMutex *rec_mutex)
{
  FIND_REAL (g_rec_mutex_lock);
  real (rec_mutex);
  __tsan_acquire (rec_mutex);
}

void
g_rec_mutex_unlock (GRecMutex *rec_mutex)
{
  FIND_REAL (g_rec_mutex_unlock);
  __tsan_release (rec_mutex);
  real (rec_mutex);
}

void
g_cond_wait (GCond *cond, GMutex *mutex)
{
  FIND_REAL (g_cond_wait);
  __tsan_release (mutex);
  real (cond, mutex);
  __tsan_acquire (mutex);
}

gboolean
g_cond_wait_until (GCond *cond, GMutex *mutex, gint64 end_time)
{
  FIND_REAL (g_cond_wait_until);
  __tsan_release (mutex);
  const gboolean signalled = real (cond, mutex, end_time);
  __tsan_acquire (mutex);
  return signalled;
}

#undef g_once_init_enter
#undef g_once_init_leave

/* Only a caller that finds the location unset gets here. The others load it atomically in their
 * own code, which is instrumented. */
gboolean
g_once_init_enter (volatile void *location)
{
  FIND_REAL (g_once_init_enter);
  const gboolean is_first = real (location);
  __tsan_acquire ((void *) location);
  return is_first;
}

void
g_once_init_leave (volatile void *location, gsize result)
{
  FIND_REAL (g_once_init_leave);
  __tsan_release ((void *) location);
  real (location, result);
}

void
g_atomic_rc_box_release_full (gpointer mem_block, GDestroyNotify clear_func)
{
  FIND_REAL (g_atomic_rc_box_release_full);
  follow_other_holders (mem_block);
  real (mem_block, clear_func);
}

void
g_bytes_unref (GBytes *bytes)
{
  FIND_REAL (g_bytes_unref);
  if (bytes)
    follow_other_holders (bytes);
  real (bytes);
}

#pragma GCC visibility pop
