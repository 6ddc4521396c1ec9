/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Provides contours, tracing the model as seldom as will do: for an intricate one that costs more
 * than all else. */
#pragma once

#include "vision/lines/contour.h"

typedef struct _PursuitTracer PursuitTracer;

PursuitTracer *pursuit_tracer_new (void);
void pursuit_tracer_free (PursuitTracer *tracer);

/* Allows so many strokes to be traced. After that, the latest contour stands in for any other. */
void pursuit_tracer_allow (PursuitTracer *tracer, gdouble n_strokes);

/* The strokes in the latest view that was traced. */
guint pursuit_tracer_count_strokes (const PursuitTracer *tracer);

/* Makes `contour`, which may have no marks, suit `placement` to within `turn`, as in
 * pursuit_contour_suits(). The rest is as in pursuit_contour_lay(). */
void pursuit_tracer_provide (PursuitTracer *tracer, PursuitContour *contour,
    const PursuitSearch *search, const PursuitPlacement *placement, gdouble turn,
    const PursuitContour *known, gdouble min_facing);
