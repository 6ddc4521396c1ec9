/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "truthmeta.h"

#include "scaling.h"

GType
gst_pursuit_truth_meta_api_get_type (void)
{
  static GType type;

  if (g_once_init_enter (&type))
    g_once_init_leave (&type, gst_pursuit_scaling_register_api ("GstPursuitTruthMetaAPI"));
  return type;
}

static gboolean
truth_meta_init (GstMeta *meta, gpointer params G_GNUC_UNUSED, GstBuffer *buffer G_GNUC_UNUSED)
{
  *(GstPursuitTruthMeta *) meta = (GstPursuitTruthMeta){ .meta = *meta };
  return TRUE;
}

static gboolean
truth_meta_transform (
    GstBuffer *to, GstMeta *meta, GstBuffer *from G_GNUC_UNUSED, GQuark type, gpointer data)
{
  const GstPursuitTruthMeta *truth = (GstPursuitTruthMeta *) meta;
  gdouble x, y;

  return gst_pursuit_scaling_parse (type, data, &x, &y) &&
      gst_pursuit_buffer_add_truth_meta (to, gst_pursuit_scaling_apply (truth->cx, x),
          gst_pursuit_scaling_apply (truth->cy, y), truth->range);
}

const GstMetaInfo *
gst_pursuit_truth_meta_get_info (void)
{
  static const GstMetaInfo *info;

  if (g_once_init_enter (&info))
    g_once_init_leave (&info,
        gst_meta_register (GST_PURSUIT_TRUTH_META_API_TYPE, "GstPursuitTruthMeta",
            sizeof (GstPursuitTruthMeta), truth_meta_init, NULL, truth_meta_transform));
  return info;
}

/**
 * gst_pursuit_buffer_add_truth_meta:
 * @buffer: a writable buffer
 * @cx: the column of the target's centre
 * @cy: its row
 * @range: its distance in metres, or 0
 *
 * Returns: (transfer none): the new meta
 */
GstPursuitTruthMeta *
gst_pursuit_buffer_add_truth_meta (GstBuffer *buffer, gdouble cx, gdouble cy, gdouble range)
{
  GstPursuitTruthMeta *truth = (GstPursuitTruthMeta *) gst_buffer_add_meta (
      buffer, gst_pursuit_truth_meta_get_info (), NULL);

  truth->cx = cx;
  truth->cy = cy;
  truth->range = range;
  return truth;
}

/**
 * gst_pursuit_buffer_get_truth_meta:
 * @buffer: a buffer
 *
 * Returns: (transfer none) (nullable): the truth, if the buffer comes from a simulator
 */
GstPursuitTruthMeta *
gst_pursuit_buffer_get_truth_meta (GstBuffer *buffer)
{
  return (GstPursuitTruthMeta *) gst_buffer_get_meta (buffer, GST_PURSUIT_TRUTH_META_API_TYPE);
}
