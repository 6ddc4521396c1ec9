/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gst/pursuit/track.h>

G_BEGIN_DECLS

GST_PURSUIT_API GstMessage *gst_pursuit_message_new_state (
    GstObject *source, const GstPursuitTrack *track, GstPursuitState previous);
GST_PURSUIT_API GstMessage *gst_pursuit_message_new_track (
    GstObject *source, const GstPursuitTrack *track);
GST_PURSUIT_API GstPursuitTrack *gst_pursuit_message_parse_track (GstMessage *message);

G_END_DECLS
