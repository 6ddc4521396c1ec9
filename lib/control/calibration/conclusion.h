/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From a response in pixels to a profile in degrees. */
#pragma once

#include "control/calibration/response.h"
#include "geometry/sighting.h"

PursuitProfile pursuit_conclusion_draw (const PursuitRecord *record,
    const PursuitResponse *response, const PursuitPerspective *perspective);
