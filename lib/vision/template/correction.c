/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "vision/template/correction.h"

#define SETTLING_TIME 0.4 /* seconds */
#define MAX_GAIN 0.3      /* for a detector that seldom speaks */

static PursuitVec2
shift_in_pixels (const PursuitCorrection *self, PursuitBox box)
{
  return (PursuitVec2){ self->shift.x * box.width, self->shift.y * box.height };
}

PursuitBox
pursuit_correction_apply (const PursuitCorrection *self, PursuitBox box)
{
  return pursuit_box_around (
      pursuit_vec2_add (pursuit_box_centre (box), shift_in_pixels (self, box)),
      box.width * exp (self->stretch.x), box.height * exp (self->stretch.y));
}

PursuitBox
pursuit_correction_place (const PursuitCorrection *self, PursuitBox box, PursuitVec2 centre)
{
  return pursuit_box_around (
      pursuit_vec2_sub (centre, shift_in_pixels (self, box)), box.width, box.height);
}

void
pursuit_correction_learn (
    PursuitCorrection *self, PursuitBox box, PursuitBox detection, gdouble seconds)
{
  const gdouble gain = fmin (seconds / SETTLING_TIME, MAX_GAIN);
  const PursuitVec2 shift =
      pursuit_vec2_sub (pursuit_box_centre (detection), pursuit_box_centre (box));

  self->shift.x += gain * (shift.x / box.width - self->shift.x);
  self->shift.y += gain * (shift.y / box.height - self->shift.y);
  self->stretch.x += gain * (log (detection.width / box.width) - self->stretch.x);
  self->stretch.y += gain * (log (detection.height / box.height) - self->stretch.y);
}
