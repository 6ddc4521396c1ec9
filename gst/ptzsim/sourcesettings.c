/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sourcesettings.h"

#include "simhead.h"

#include "gst/shell/element.h"

#define SAMPLE_COST 10.0 /* microseconds */
#define SETTING (GST_PURSUIT_PARAM_READY | G_PARAM_CONSTRUCT)

enum {
  PROP_SCENE = 1,
  PROP_PROFILE,
  PROP_VIDEO_DELAY,
  PROP_SEED,
  PROP_IS_LIVE,
  PROP_NOISE,
  PROP_EXPOSURE,
  PROP_UPSIDE_DOWN,
  PROP_STILL,
  PROP_SAMPLE_COST,
  PROP_STEERING,
  PROP_ODOMETRY,
};

enum {
  SACCADE,
  TURNTABLE,
  SWEEP,
  WALKER,
  DISC,
  CONVOY
};

const SimScene *
sim_source_settings_scene (const SimSourceSettings *settings)
{
  static const SimScene *const scenes[] = {
    [SACCADE] = &sim_scene_saccade,
    [TURNTABLE] = &sim_scene_turntable,
    [SWEEP] = &sim_scene_sweep,
    [WALKER] = &sim_scene_walker,
    [DISC] = &sim_scene_disc,
    [CONVOY] = &sim_scene_convoy,
  };

  return scenes[settings->scene];
}

static GType
register_scene_type (void)
{
  static const GEnumValue values[] = {
    { SACCADE, "A still dot, 200 pixels off the axis", "saccade" },
    { TURNTABLE, "A dot on a turntable at 20 rpm", "turntable" },
    { SWEEP, "A box swung behind posts at up to 2.4 rad/s", "sweep" },
    { WALKER, "A person who starts, stops and turns", "walker" },
    { DISC, "A dot on a disc at 33 rpm, with slow processing", "disc" },
    { CONVOY, "A van on a winding road, from a chase vehicle", "convoy" },
    { 0, NULL, NULL },
  };

  return g_enum_register_static ("GstPtzTestSrcScene", values);
}

void
sim_source_settings_install (GObjectClass *object_class)
{
  GParamSpec *specs[] = {
    [PROP_SCENE] = g_param_spec_enum ("scene", "Scene",
        "What the camera sees; also sets the picture's size and rate", register_scene_type (),
        WALKER, SETTING),
    [PROP_PROFILE] = g_param_spec_string ("profile", "Profile",
        "The head to simulate: the name of a built-in profile, or a file. Unset, the scene's", NULL,
        SETTING),
    [PROP_VIDEO_DELAY] = g_param_spec_double ("video-delay", "Video delay",
        "Milliseconds by which a picture is older than its timestamp; -1 for the scene's", -1,
        SIM_MAX_VIDEO_DELAY, -1, SETTING),
    [PROP_SEED] = g_param_spec_uint ("seed", "Seed",
        "Chooses the clutter, the noise and the walker's route", 0, G_MAXUINT, 0, SETTING),
    [PROP_IS_LIVE] = g_param_spec_boolean ("is-live", "Is live",
        "Deliver pictures in real time, as a camera does, dropping those that are missed", FALSE,
        SETTING),
    [PROP_NOISE] = g_param_spec_double ("noise", "Noise",
        "Standard deviation of the sensor's noise, in grey levels", 0, 40, 2, SETTING),
    [PROP_EXPOSURE] = g_param_spec_double ("exposure", "Exposure",
        "Milliseconds for which the shutter is open; motion blurs in proportion", 0, 40, 4,
        SETTING),
    [PROP_UPSIDE_DOWN] = g_param_spec_boolean ("upside-down", "Upside down",
        "Hang the head from the ceiling: the picture stays upright, and pan and tilt are reversed",
        FALSE, SETTING),
    [PROP_STILL] = g_param_spec_boolean (
        "still", "Still", "Freeze the scene, so that only the head moves", FALSE, SETTING),
    [PROP_SAMPLE_COST] = g_param_spec_double ("sample-cost", "Sample cost",
        "In the disc scene, microseconds by which each sample of the tracker's window delays the "
        "next picture",
        0, 1000, SAMPLE_COST, GST_PURSUIT_PARAM_LIVE | G_PARAM_CONSTRUCT),
    [PROP_STEERING] = g_param_spec_double ("steering", "Steering",
        "In the convoy scene, the curvature of the chase vehicle's course, per metre and positive "
        "right. Until it is set, the vehicle drives itself",
        -SIM_CONVOY_MAX_CURVATURE, SIM_CONVOY_MAX_CURVATURE, 0, GST_PURSUIT_PARAM_LIVE),
    [PROP_ODOMETRY] = g_param_spec_boxed ("odometry", "Odometry",
        "In the convoy scene, the chase vehicle in the latest picture: timestamp, x and z (m), "
        "heading, pan and tilt (degrees), speed (m/s) and, for scoring, path-error (m)",
        GST_TYPE_STRUCTURE, G_PARAM_READABLE | G_PARAM_STATIC_STRINGS),
  };

  for (guint id = PROP_SCENE; id < G_N_ELEMENTS (specs); id++)
    g_object_class_install_property (object_class, id, specs[id]);
}

gboolean
sim_source_settings_set (SimSourceSettings *settings, guint id, const GValue *value)
{
  switch (id) {
    case PROP_SCENE:
      settings->scene = g_value_get_enum (value);
      break;
    case PROP_PROFILE:
      gst_pursuit_store_string (&settings->profile, value);
      break;
    case PROP_VIDEO_DELAY:
      settings->video_delay = g_value_get_double (value);
      break;
    case PROP_SEED:
      settings->studio.seed = g_value_get_uint (value);
      break;
    case PROP_IS_LIVE:
      settings->live = g_value_get_boolean (value);
      break;
    case PROP_NOISE:
      settings->studio.noise = g_value_get_double (value);
      break;
    case PROP_EXPOSURE:
      settings->studio.exposure = g_value_get_double (value) / 1000;
      break;
    case PROP_UPSIDE_DOWN:
      settings->studio.upside_down = g_value_get_boolean (value);
      break;
    case PROP_STILL:
      settings->studio.still = g_value_get_boolean (value);
      break;
    case PROP_SAMPLE_COST:
      settings->sample_cost = g_value_get_double (value);
      break;
    case PROP_STEERING:
      settings->steering = g_value_get_double (value);
      settings->steered = TRUE;
      break;
    default:
      return FALSE;
  }
  return TRUE;
}

static GstStructure *
describe_ride (const SimRide *ride)
{
  if (!GST_CLOCK_TIME_IS_VALID (ride->timestamp))
    return NULL;
  return gst_structure_new ("odometry", "timestamp", GST_TYPE_CLOCK_TIME, ride->timestamp, "x",
      G_TYPE_DOUBLE, ride->vehicle.x, "z", G_TYPE_DOUBLE, ride->vehicle.z, "heading", G_TYPE_DOUBLE,
      ride->vehicle.heading, "speed", G_TYPE_DOUBLE, ride->vehicle.speed, "pan", G_TYPE_DOUBLE,
      ride->head.pan, "tilt", G_TYPE_DOUBLE, ride->head.tilt, "path-error", G_TYPE_DOUBLE,
      ride->vehicle.path_error, NULL);
}

gboolean
sim_source_settings_get (const SimSourceSettings *settings, guint id, GValue *value)
{
  switch (id) {
    case PROP_SCENE:
      g_value_set_enum (value, settings->scene);
      break;
    case PROP_PROFILE:
      g_value_set_string (value, settings->profile);
      break;
    case PROP_VIDEO_DELAY:
      g_value_set_double (value, settings->video_delay);
      break;
    case PROP_SEED:
      g_value_set_uint (value, settings->studio.seed);
      break;
    case PROP_IS_LIVE:
      g_value_set_boolean (value, settings->live);
      break;
    case PROP_NOISE:
      g_value_set_double (value, settings->studio.noise);
      break;
    case PROP_EXPOSURE:
      g_value_set_double (value, settings->studio.exposure * 1000);
      break;
    case PROP_UPSIDE_DOWN:
      g_value_set_boolean (value, settings->studio.upside_down);
      break;
    case PROP_STILL:
      g_value_set_boolean (value, settings->studio.still);
      break;
    case PROP_SAMPLE_COST:
      g_value_set_double (value, settings->sample_cost);
      break;
    case PROP_STEERING:
      g_value_set_double (value, settings->steering);
      break;
    case PROP_ODOMETRY:
      g_value_take_boxed (value, describe_ride (&settings->ride));
      break;
    default:
      return FALSE;
  }
  return TRUE;
}
