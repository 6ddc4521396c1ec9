/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Bright dots on a dark ground, pushed through a harness frame by frame. */
#pragma once

#include "geometry/vector.h"

#include <gst/check/gstharness.h>
#include <gst/pursuit/pursuit.h>
#include <gst/video/video.h>

#define DOT_RADIUS 12
#define DOTS_PERIOD (40 * GST_MSECOND)

typedef struct {
  GstHarness *harness;
  GstElement *tracker; /* the element named "tracker", or NULL */
  GstBus *bus;
  GstVideoInfo info;
  GstClockTime time; /* of the next frame */
  GstBuffer *output; /* the latest */
} Dots;

/* Starts at 320x240 GRAY8. */
Dots *dots_new (const gchar *launch_line);
void dots_free (Dots *dots);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Dots, dots_free)

void dots_set_format (Dots *dots, GstVideoFormat format, gint width, gint height);

/* A frame in `info`'s layout with a dot at each centre. */
GstBuffer *dots_draw (const GstVideoInfo *info, const PursuitVec2 *centres, guint count);

/* Stamps and pushes a frame, and gives its first track, which lasts until the next push. */
const GstPursuitTrack *dots_push_buffer (Dots *dots, GstBuffer *buffer);
const GstPursuitTrack *dots_push (Dots *dots, gdouble x, gdouble y);

/* The text of the next message of that type, or NULL. */
gchar *dots_pop_text (Dots *dots, GstMessageType type);

#define assert_tracking(track, x, y) \
  G_STMT_START \
  { \
    const GstPursuitTrack *track_ = (track); \
    fail_unless (track_ && track_->state == GST_PURSUIT_STATE_TRACKING, "Not tracking"); \
    assert_near (hypot (track_->cx - (x), track_->cy - (y)), 0, 0.5); \
  } \
  G_STMT_END
