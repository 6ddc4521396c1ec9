/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gst/pursuit/prelude.h>

G_BEGIN_DECLS

/**
 * GstPursuitTruthMeta:
 * @meta: the parent
 * @cx: the column of the target's centre in this picture
 * @cy: its row
 * @range: its distance in metres, or 0 in a scene without depth
 *
 * What ptztestsrc knows, for logs and tests. Nothing that tracks or steers may read it.
 */
typedef struct {
  GstMeta meta;
  gdouble cx, cy;
  gdouble range;
} GstPursuitTruthMeta;

#define GST_PURSUIT_TRUTH_META_API_TYPE (gst_pursuit_truth_meta_api_get_type ())
GST_PURSUIT_API GType gst_pursuit_truth_meta_api_get_type (void);
GST_PURSUIT_API const GstMetaInfo *gst_pursuit_truth_meta_get_info (void);

GST_PURSUIT_API GstPursuitTruthMeta *gst_pursuit_buffer_add_truth_meta (
    GstBuffer *buffer, gdouble cx, gdouble cy, gdouble range);
GST_PURSUIT_API GstPursuitTruthMeta *gst_pursuit_buffer_get_truth_meta (GstBuffer *buffer);

G_END_DECLS
