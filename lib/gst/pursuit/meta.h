/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gst/pursuit/track.h>

G_BEGIN_DECLS

/**
 * GstPursuitMeta:
 * @meta: the parent
 * @track: the result, in the coordinates of the buffer that carries it
 *
 * motionpredict adds one for each target, or one idle one if there is no target.
 */
typedef struct {
  GstMeta meta;
  GstPursuitTrack track;
} GstPursuitMeta;

#define GST_PURSUIT_META_API_TYPE (gst_pursuit_meta_api_get_type ())
GST_PURSUIT_API GType gst_pursuit_meta_api_get_type (void);
GST_PURSUIT_API const GstMetaInfo *gst_pursuit_meta_get_info (void);

GST_PURSUIT_API GstPursuitMeta *gst_pursuit_buffer_add_track (
    GstBuffer *buffer, const GstPursuitTrack *track);
GST_PURSUIT_API const GstPursuitTrack *gst_pursuit_buffer_get_track (
    GstBuffer *buffer, guint index);
GST_PURSUIT_API const GstPursuitTrack *gst_pursuit_buffer_find_track (
    GstBuffer *buffer, const gchar *target);

G_END_DECLS
