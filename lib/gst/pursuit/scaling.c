/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "scaling.h"

GType
gst_pursuit_scaling_register_api (const gchar *name)
{
  static const gchar *tags[] = { GST_META_TAG_VIDEO_STR, GST_META_TAG_VIDEO_SIZE_STR,
    GST_META_TAG_VIDEO_ORIENTATION_STR, NULL };

  return gst_meta_api_type_register (name, tags);
}

gboolean
gst_pursuit_scaling_parse (GQuark type, gconstpointer data, gdouble *x, gdouble *y)
{
  if (GST_VIDEO_META_TRANSFORM_IS_SCALE (type)) {
    const GstVideoMetaTransform *scale = data;

    *x = (gdouble) scale->out_info->width / scale->in_info->width;
    *y = (gdouble) scale->out_info->height / scale->in_info->height;
    return TRUE;
  }
  *x = *y = 1;
  return GST_META_TRANSFORM_IS_COPY (type);
}
