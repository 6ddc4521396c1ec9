/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "suggest.h"

#include "geometry/box.h"
#include "gst/shell/suggestion.h"

/* Sets a field to `prefix` and a list of numbers, as a user would type them. */
static void
set_numbers (GstStructure *suggestion, const gchar *field, const gchar *prefix,
    const gdouble *numbers, guint count)
{
  g_autoptr (GString) text = g_string_new (prefix);

  for (guint i = 0; i < count; i++) {
    gchar number[G_ASCII_DTOSTR_BUF_SIZE];

    g_string_append (text, i > 0 ? "," : "");
    g_string_append (text, g_ascii_formatd (number, sizeof number, "%.9g", numbers[i]));
  }
  gst_structure_set (suggestion, field, G_TYPE_STRING, text->str, NULL);
}

GstStructure *
sim_suggestion_new (const PursuitCamera *camera, gdouble video_delay)
{
  const gdouble numbers[] = { camera->fx, camera->fy, camera->cx, camera->cy };
  GstStructure *suggestion = gst_structure_new (
      GST_PURSUIT_SUGGESTION, "video-delay", G_TYPE_DOUBLE, video_delay * 1000, NULL);

  set_numbers (suggestion, "camera", "", numbers, G_N_ELEMENTS (numbers));
  return suggestion;
}

static void
suggest_model (GstStructure *suggestion, PursuitVec3 size, const SimTruth *truth)
{
  const gdouble sides[] = { size.x, size.y, size.z };
  gdouble pose[6];

  pursuit_pose_to_numbers (&truth->target, pose);
  set_numbers (suggestion, "model", "box:", sides, G_N_ELEMENTS (sides));
  set_numbers (suggestion, "pose", "", pose, G_N_ELEMENTS (pose));
}

static void
suggest_box (GstStructure *suggestion, PursuitVec3 size, const SimTruth *truth)
{
  const gdouble scale = truth->camera.fx / truth->target.translation.z;
  const PursuitBox box =
      pursuit_box_around (pursuit_camera_project (&truth->camera, truth->target.translation),
          round (size.x * scale), round (size.y * scale));
  const gdouble numbers[] = { box.x, box.y, box.width, box.height };

  set_numbers (suggestion, "box", "", numbers, G_N_ELEMENTS (numbers));
}

GstStructure *
sim_suggestion_new_for_scene (const SimScene *scene, const SimTruth *truth, gdouble video_delay)
{
  GstStructure *suggestion = sim_suggestion_new (&truth->camera, video_delay);

  gst_structure_set (suggestion, "method", G_TYPE_STRING, scene->method, NULL);
  if (scene->size.z > 0)
    suggest_model (suggestion, scene->size, truth);
  else
    suggest_box (suggestion, scene->size, truth);
  if (scene->budget > 0)
    gst_structure_set (suggestion, "budget", G_TYPE_UINT, scene->budget, NULL);
  return suggestion;
}
