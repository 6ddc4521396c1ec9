/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/shell/frame.h"

static PursuitColour
colour_of (const GstVideoFormatInfo *format)
{
  if (GST_VIDEO_FORMAT_INFO_IS_GRAY (format))
    return PURSUIT_COLOUR_GRAY;
  return GST_VIDEO_FORMAT_INFO_IS_RGB (format) ? PURSUIT_COLOUR_RGB : PURSUIT_COLOUR_YUV;
}

static PursuitImage
view (const GstVideoFrame *video, guint x, guint y, const GstVideoInfo *info)
{
  PursuitImage image = {
    .width = info->width, .height = info->height, .colour = colour_of (info->finfo)
  };

  for (guint i = 0; i < MIN (GST_VIDEO_FRAME_N_COMPONENTS (video), 3); i++) {
    PursuitChannel *channel = &image.channels[i];

    channel->stride = GST_VIDEO_FRAME_COMP_STRIDE (video, i);
    channel->step = GST_VIDEO_FRAME_COMP_PSTRIDE (video, i);
    channel->shift_x = GST_VIDEO_FORMAT_INFO_W_SUB (info->finfo, i);
    channel->shift_y = GST_VIDEO_FORMAT_INFO_H_SUB (info->finfo, i);
    channel->data = GST_VIDEO_FRAME_COMP_DATA (video, i) +
        (y >> channel->shift_y) * channel->stride + (x >> channel->shift_x) * channel->step;
  }
  return image;
}

static gboolean
map (GstPursuitFrame *frame, GstElement *element, const GstVideoInfo *info, GstBuffer *buffer,
    GstMapFlags access)
{
  const GstVideoCropMeta *crop = gst_buffer_get_video_crop_meta (buffer);
  const GstVideoMeta *layout = gst_buffer_get_video_meta (buffer);
  const guint64 x = crop && layout ? crop->x : 0, y = crop && layout ? crop->y : 0;
  const gboolean fits = !layout ||
      (layout->format == GST_VIDEO_INFO_FORMAT (info) && x + info->width <= layout->width &&
          y + info->height <= layout->height);

  if (!fits ||
      !gst_video_frame_map (
          &frame->video, info, buffer, access | GST_VIDEO_FRAME_MAP_FLAG_NO_REF)) {
    GST_ELEMENT_ERROR (element, STREAM, FORMAT,
        ("Cannot read the video frame: it does not hold the picture that its caps describe."),
        ("%" G_GSIZE_FORMAT " bytes for %dx%d %s", gst_buffer_get_size (buffer), info->width,
            info->height, GST_VIDEO_INFO_NAME (info)));
    return FALSE;
  }
  frame->image = view (&frame->video, x, y, info);
  return TRUE;
}

gboolean
gst_pursuit_frame_map (
    GstPursuitFrame *frame, GstElement *element, const GstVideoInfo *info, GstBuffer *buffer)
{
  return map (frame, element, info, buffer, GST_MAP_READ);
}

gboolean
gst_pursuit_frame_map_writable (
    GstPursuitFrame *frame, GstElement *element, const GstVideoInfo *info, GstBuffer *buffer)
{
  return map (frame, element, info, buffer, GST_MAP_READWRITE);
}

void
gst_pursuit_frame_unmap (GstPursuitFrame *frame)
{
  gst_video_frame_unmap (&frame->video);
}
