/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "suggest.h"

#include "gst/shell/suggestion.h"

GstStructure *
sim_suggestion_new (const PursuitCamera *camera, gdouble video_delay)
{
  const gdouble numbers[] = { camera->fx, camera->fy, camera->cx, camera->cy };
  GstStructure *suggestion = gst_structure_new (
      GST_PURSUIT_SUGGESTION, "video-delay", G_TYPE_DOUBLE, video_delay * 1000, NULL);

  sim_suggestion_set_numbers (suggestion, "camera", "", numbers, G_N_ELEMENTS (numbers));
  return suggestion;
}

void
sim_suggestion_set_numbers (GstStructure *suggestion, const gchar *field, const gchar *prefix,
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
