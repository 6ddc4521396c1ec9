/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/shell/virtualhead.h"

#define HEAD_QUERY "pursuit-virtual-head"
#define WAIT_QUERY "pursuit-virtual-head-wait"

/* GST_QUERY_CUSTOM would overtake the frames in a queue. */
#define QUERY_CUSTOM_SERIALIZED ((GstQueryType) (GST_QUERY_CUSTOM | GST_QUERY_TYPE_SERIALIZED))

gboolean
gst_pursuit_virtual_head_ask (GstPad *sink_pad, GstPursuitHeadReport *report)
{
  g_autoptr (GstQuery) query =
      gst_query_new_custom (GST_QUERY_CUSTOM, gst_structure_new_empty (HEAD_QUERY));
  g_autoptr (GBytes) answer = NULL;

  if (!gst_pad_peer_query (sink_pad, query) ||
      !gst_structure_get (gst_query_get_structure (query), "report", G_TYPE_BYTES, &answer, NULL))
    return FALSE;
  *report = *(const GstPursuitHeadReport *) g_bytes_get_data (answer, NULL);
  return TRUE;
}

gboolean
gst_pursuit_virtual_head_is_asked (GstQuery *query)
{
  const GstStructure *fields = gst_query_get_structure (query);

  return GST_QUERY_TYPE (query) == GST_QUERY_CUSTOM && fields &&
      gst_structure_has_name (fields, HEAD_QUERY);
}

void
gst_pursuit_virtual_head_answer (GstQuery *query, const GstPursuitHeadReport *report)
{
  g_autoptr (GBytes) answer = g_bytes_new (report, sizeof *report);

  gst_structure_set (gst_query_writable_structure (query), "report", G_TYPE_BYTES, answer, NULL);
}

gboolean
gst_pursuit_virtual_head_wait (GstPad *source_pad)
{
  g_autoptr (GstQuery) query =
      gst_query_new_custom (QUERY_CUSTOM_SERIALIZED, gst_structure_new_empty (WAIT_QUERY));

  return gst_pad_peer_query (source_pad, query);
}

gboolean
gst_pursuit_virtual_head_is_waiting (GstQuery *query)
{
  const GstStructure *fields = gst_query_get_structure (query);

  return GST_QUERY_TYPE (query) == QUERY_CUSTOM_SERIALIZED && fields &&
      gst_structure_has_name (fields, WAIT_QUERY);
}
