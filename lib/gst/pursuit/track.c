/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "track.h"

#include <math.h>

static const GEnumValue states[] = {
  { GST_PURSUIT_STATE_IDLE, "GST_PURSUIT_STATE_IDLE", "idle" },
  { GST_PURSUIT_STATE_TRACKING, "GST_PURSUIT_STATE_TRACKING", "tracking" },
  { GST_PURSUIT_STATE_COASTING, "GST_PURSUIT_STATE_COASTING", "coasting" },
  { GST_PURSUIT_STATE_LOST, "GST_PURSUIT_STATE_LOST", "lost" },
  { 0, NULL, NULL },
};

GType
gst_pursuit_state_get_type (void)
{
  static GType type;

  if (g_once_init_enter (&type))
    g_once_init_leave (&type, g_enum_register_static ("GstPursuitState", states));
  return type;
}

/**
 * gst_pursuit_state_get_name:
 * @state: a state
 *
 * Returns: the state as logs spell it
 */
const gchar *
gst_pursuit_state_get_name (GstPursuitState state)
{
  g_return_val_if_fail (state <= GST_PURSUIT_STATE_LOST, NULL);
  return states[state].value_nick;
}

G_DEFINE_BOXED_TYPE (
    GstPursuitTrack, gst_pursuit_track, gst_pursuit_track_copy, gst_pursuit_track_free)

/**
 * gst_pursuit_track_copy:
 * @track: a track
 *
 * Returns: (transfer full): a copy that outlives the buffer or message that @track came from
 */
GstPursuitTrack *
gst_pursuit_track_copy (const GstPursuitTrack *track)
{
  return g_memdup2 (track, sizeof *track);
}

/**
 * gst_pursuit_track_free:
 * @track: (transfer full): a copy made by gst_pursuit_track_copy()
 */
void
gst_pursuit_track_free (GstPursuitTrack *track)
{
  g_free (track);
}

/**
 * gst_pursuit_track_is_placed:
 * @track: a track
 *
 * Returns: whether the track says where the target is, as it does while tracking or coasting
 */
gboolean
gst_pursuit_track_is_placed (const GstPursuitTrack *track)
{
  return track->state == GST_PURSUIT_STATE_TRACKING || track->state == GST_PURSUIT_STATE_COASTING;
}

/**
 * gst_pursuit_track_get_sigma:
 * @track: a track
 *
 * Returns: the centre's standard deviation in pixels, as the root mean square of its two axes
 */
gdouble
gst_pursuit_track_get_sigma (const GstPursuitTrack *track)
{
  return sqrt ((track->covariance[0] + track->covariance[2]) / 2);
}
