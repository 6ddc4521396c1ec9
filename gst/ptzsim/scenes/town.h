/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The clutter behind every scene: a town square under a blue sky. */
#pragma once

#include "panorama.h"

/* `skyline` is the tilt of the tallest roof, in degrees. */
void sim_town_paint (const SimCanvas *panorama, gdouble skyline, GRand *dice);
