/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "target/subject.h"

/* Below this overlap a detection is somebody else. */
#define MIN_OVERLAP 0.25

const PursuitDetection *
pursuit_subject_choose (const GArray *detections, const PursuitCamera *camera)
{
  const PursuitDetection *best = NULL;
  gdouble best_worth = 0;

  for (guint i = 0; i < detections->len; i++) {
    const PursuitDetection *detection = &g_array_index (detections, PursuitDetection, i);
    const PursuitRect seen = pursuit_box_clip (detection->box, camera->width, camera->height);
    const gdouble offset = pursuit_vec2_distance (
        pursuit_box_centre (detection->box), (PursuitVec2){ camera->cx, camera->cy });
    const gdouble worth = detection->confidence * sqrt ((gdouble) seen.width * seen.height) /
        (1 + offset / camera->width);

    if (worth > best_worth) {
      best_worth = worth;
      best = detection;
    }
  }
  return best;
}

const PursuitDetection *
pursuit_subject_match (const GArray *detections, const PursuitSearch *search, gint identity)
{
  const PursuitDetection *best = NULL;
  gdouble best_overlap = MIN_OVERLAP;

  for (guint i = 0; i < detections->len; i++) {
    const PursuitDetection *detection = &g_array_index (detections, PursuitDetection, i);
    const gdouble overlap = pursuit_box_overlap (detection->box, search->expected.box);

    if (identity >= 0 && detection->identity == identity)
      return detection;
    if (overlap > best_overlap && (identity < 0 || detection->identity < 0)) {
      best_overlap = overlap;
      best = detection;
    }
  }
  return best;
}

const PursuitDetection *
pursuit_subject_under (const GArray *detections, PursuitVec2 pixel)
{
  const PursuitDetection *best = NULL;

  for (guint i = 0; i < detections->len; i++) {
    const PursuitDetection *detection = &g_array_index (detections, PursuitDetection, i);

    if (pursuit_box_contains (detection->box, pixel) &&
        (!best || detection->box.width < best->box.width))
      best = detection;
  }
  return best;
}
