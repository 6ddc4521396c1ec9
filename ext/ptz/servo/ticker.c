/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "servo/ticker.h"

struct _PtzTicker {
  guint64 microseconds;
  void (*tick) (gpointer);
  gpointer user_data;
  GAsyncQueue *ending; /* anything in it ends the thread */
  GThread *thread;
};

static gpointer
run (gpointer data)
{
  const PtzTicker *ticker = data;

  while (!g_async_queue_timeout_pop (ticker->ending, ticker->microseconds))
    ticker->tick (ticker->user_data);
  return NULL;
}

PtzTicker *
ptz_ticker_new (gdouble seconds, void (*tick) (gpointer), gpointer user_data)
{
  PtzTicker *ticker = g_new (PtzTicker, 1);

  *ticker = (PtzTicker){ seconds * G_USEC_PER_SEC, tick, user_data, g_async_queue_new (), NULL };
  ticker->thread = g_thread_new ("ptzservo", run, ticker);
  return ticker;
}

void
ptz_ticker_free (PtzTicker *ticker)
{
  g_async_queue_push (ticker->ending, ticker);
  g_thread_join (ticker->thread);
  g_async_queue_unref (ticker->ending);
  g_free (ticker);
}
