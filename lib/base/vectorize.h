/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What hot loops need to know of the processor. */
#pragma once

#include <glib.h>

#define PURSUIT_CACHE_LINE 64 /* bytes */

/* Builds a function for AVX2 as well as for the baseline. Both give the same bits, because the
 * build forbids contraction and reassociation. Sanitizers start later than the loader's choice. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define PURSUIT_VECTORIZED __attribute__ ((target_clones ("avx2", "default")))
#else
#define PURSUIT_VECTORIZED
#endif
