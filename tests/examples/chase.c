/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A vehicle that drives in another's tracks. Its head keeps the lead vehicle in view; range and
 * bearing lay a trail on the ground, and the wheels are steered along that trail.
 *
 *   chase [SEED]
 *
 * It fails if the range is ever 3% wrong, or the vehicle strays half a metre from the path. */
#include "example.h"

#include <gst/pursuit/pursuit.h>
#include <math.h>

#define PIPELINE \
  "ptztestsrc name=car scene=convoy seed=%u num-buffers=600 ! pursuit ! " \
  "identity name=driver ! ptzservo"

#define DEGREE (G_PI / 180)
#define REACH 4.0          /* metres ahead and behind at which the trail's shape is read */
#define SETTLING_WAY 8.0   /* metres in which an offset from the trail is steered out */
#define MAX_CURVATURE 0.05 /* per metre: full lock */
#define SCORED_FROM 2.0    /* seconds */
#define MAX_RANGE_ERROR 0.03
#define MAX_PATH_ERROR 0.5 /* metres */

/* On the ground, in metres: right and ahead. */
typedef struct {
  gdouble x, z;
} Point;

typedef struct {
  GstElement *car;
  GArray *trail; /* of Point: where the lead vehicle has been */
  gdouble range_error, path_error;
} Chase;

static gdouble
get_number (const GstStructure *odometry, const gchar *name)
{
  return g_value_get_double (gst_structure_get_value (odometry, name));
}

static Point
turn (Point point, gdouble angle)
{
  return (Point){ point.x * cos (angle) + point.z * sin (angle),
    point.z * cos (angle) - point.x * sin (angle) };
}

/* How far to the vehicle's right the trail lies, `ahead` metres in front of it. */
static gdouble
trail_offset (const GArray *trail, Point place, gdouble heading, gdouble ahead)
{
  Point farther = { 0, -INFINITY };

  for (guint i = trail->len; i > 0; i--) {
    const Point mark = g_array_index (trail, Point, i - 1);
    const Point seen = turn ((Point){ mark.x - place.x, mark.z - place.z }, -heading);

    if (seen.z <= ahead && farther.z > ahead)
      return seen.x + (farther.x - seen.x) * (ahead - seen.z) / (farther.z - seen.z);
    farther = seen;
    if (seen.z <= ahead)
      break;
  }
  return farther.x;
}

/* The trail's own curvature, and as much more as brings the vehicle onto it without overshoot. */
static gdouble
choose_curvature (const GArray *trail, Point place, gdouble heading)
{
  const gdouble behind = trail_offset (trail, place, heading, -REACH);
  const gdouble beside = trail_offset (trail, place, heading, 0);
  const gdouble before = trail_offset (trail, place, heading, REACH);

  return (before - 2 * beside + behind) / (REACH * REACH) +
      (before - behind) / (REACH * SETTLING_WAY) + beside / (SETTLING_WAY * SETTLING_WAY);
}

static void
score (Chase *chase, GstBuffer *frame, const GstPursuitTrack *track, const GstStructure *odometry)
{
  const gdouble range = hypot (hypot (track->pose[0], track->pose[1]), track->pose[2]);
  const gdouble true_range = gst_pursuit_buffer_get_truth_meta (frame)->range;

  if (track->time < SCORED_FROM)
    return;
  chase->range_error = fmax (chase->range_error, fabs (range / true_range - 1));
  chase->path_error = fmax (chase->path_error, fabs (get_number (odometry, "path-error")));
}

static void
on_frame (GstElement *driver G_GNUC_UNUSED, GstBuffer *frame, Chase *chase)
{
  const GstPursuitTrack *track = gst_pursuit_buffer_get_track (frame, 0);
  g_autoptr (GstStructure) odometry = NULL;

  g_object_get (chase->car, "odometry", &odometry, NULL);
  score (chase, frame, track, odometry);

  const Point place = { get_number (odometry, "x"), get_number (odometry, "z") };
  const gdouble heading = get_number (odometry, "heading") * DEGREE;
  const gdouble pan = get_number (odometry, "pan") * DEGREE;
  const gdouble tilt = get_number (odometry, "tilt") * DEGREE;

  if (chase->trail->len == 0)
    g_array_append_val (chase->trail, place);
  if (track->state == GST_PURSUIT_STATE_TRACKING) {
    const Point level = { track->pose[0],
      track->pose[2] * cos (tilt) + track->pose[1] * sin (tilt) };
    const Point lead = turn (level, heading + pan);
    const Point mark = { place.x + lead.x, place.z + lead.z };

    g_array_append_val (chase->trail, mark);
  }
  g_object_set (chase->car, "steering",
      CLAMP (choose_curvature (chase->trail, place, heading), -MAX_CURVATURE, MAX_CURVATURE), NULL);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);

  g_autofree gchar *line =
      g_strdup_printf (PIPELINE, argc > 1 ? (guint) g_ascii_strtoull (argv[1], NULL, 10) : 0);
  g_autoptr (GstElement) pipeline = example_parse (line);
  g_autoptr (GstElement) car = gst_bin_get_by_name (GST_BIN (pipeline), "car");
  g_autoptr (GstElement) driver = gst_bin_get_by_name (GST_BIN (pipeline), "driver");
  g_autoptr (GArray) trail = g_array_new (FALSE, FALSE, sizeof (Point));
  Chase chase = { .car = car, .trail = trail };

  g_signal_connect (driver, "handoff", G_CALLBACK (on_frame), &chase);
  example_play (pipeline);
  gst_print (
      "range within %.2f%%, path within %.2f m\n", 100 * chase.range_error, chase.path_error);
  return chase.range_error <= MAX_RANGE_ERROR && chase.path_error <= MAX_PATH_ERROR ? EXIT_SUCCESS
                                                                                    : EXIT_FAILURE;
}
