/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Seeded noise for synthetic measurements. */
#pragma once

#include <glib.h>
#include <math.h>

/* A standard normal deviate, by Box and Muller's method. */
static inline gdouble
noise_gaussian (GRand *random)
{
  const gdouble radius = sqrt (-2 * log (1 - g_rand_double (random)));

  return radius * cos (2 * G_PI * g_rand_double (random));
}
