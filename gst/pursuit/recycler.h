/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A stock of results whose memory is used again once the last frame that carries one is gone. */
#pragma once

#include <glib.h>

typedef struct _Recycler Recycler;

Recycler *recycler_new (gpointer (*make) (void), GDestroyNotify destroy);

/* Results still on frames stay valid. */
void recycler_free (Recycler *recycler);

/* Gives `*result` to fill in, and the bytes that own it, which any thread may release. */
GBytes *recycler_take (Recycler *recycler, gsize size, gpointer *result);
