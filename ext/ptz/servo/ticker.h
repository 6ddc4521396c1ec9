/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A thread that calls a function at a steady pace. */
#pragma once

#include <glib.h>

typedef struct _PtzTicker PtzTicker;

PtzTicker *ptz_ticker_new (gdouble seconds, void (*tick) (gpointer), gpointer user_data);

/* Waits for a call in progress. */
void ptz_ticker_free (PtzTicker *ticker);
