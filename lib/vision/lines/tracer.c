/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vision/lines/tracer.h"

#define MANY_STROKES 150.0 /* a contour with more is kept over a wider turn, */
#define MAX_LENIENCE 3.0   /* by up to this factor */

struct _PursuitTracer {
  PursuitOutline *outline;
  gdouble strokes_left;
  PursuitContour latest;
  const PursuitContour *ancestor; /* whose looks that has; NULL once they may be out of date */
};

PursuitTracer *
pursuit_tracer_new (void)
{
  PursuitTracer *tracer = g_new0 (PursuitTracer, 1);

  tracer->outline = pursuit_outline_new ();
  return tracer;
}

void
pursuit_tracer_free (PursuitTracer *tracer)
{
  pursuit_outline_free (tracer->outline);
  g_free (tracer);
}

void
pursuit_tracer_allow (PursuitTracer *tracer, gdouble n_strokes)
{
  tracer->strokes_left = n_strokes;
  tracer->ancestor = NULL;
}

guint
pursuit_tracer_count_strokes (const PursuitTracer *tracer)
{
  return tracer->latest.n_strokes;
}

void
pursuit_tracer_provide (PursuitTracer *tracer, PursuitContour *contour, const PursuitSearch *search,
    const PursuitPlacement *placement, gdouble turn, const PursuitContour *known,
    gdouble min_facing)
{
  const PursuitCamera *camera = &search->camera;

  turn *= CLAMP (tracer->latest.n_strokes / MANY_STROKES, 1, MAX_LENIENCE);
  if (pursuit_contour_suits (contour, camera, placement, turn))
    return;
  if (pursuit_contour_suits (known, camera, placement, turn)) {
    *contour = *known;
    return;
  }

  if (tracer->ancestor != known ||
      (tracer->strokes_left > 0 &&
          !pursuit_contour_suits (&tracer->latest, camera, placement, turn))) {
    pursuit_contour_lay (&tracer->latest, tracer->outline, search, placement, known, min_facing);
    tracer->strokes_left -= tracer->latest.n_strokes;
    tracer->ancestor = known;
  }
  *contour = tracer->latest;
}
