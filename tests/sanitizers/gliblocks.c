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

/* Whoever drops the last reference runs our destructors, after every other holder. */
void
g_bytes_unref (GBytes *bytes)
{
  FIND_REAL (g_bytes_unref);
  if (bytes) {
    __tsan_release (bytes);
    __tsan_acquire (bytes);
  }
  real (bytes);
}

#pragma GCC visibility pop
