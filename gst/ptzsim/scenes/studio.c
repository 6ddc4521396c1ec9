/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "studio.h"

#include "sensor.h"
#include "town.h"

struct _SimStudio {
  const SimScene *scene;
  SimStudioSettings settings;
  gpointer state;
  SimCanvas panorama;
  SimBrush *brush;
  SimSensor *sensor;
};

/* Where things are at one instant. */
typedef struct {
  PursuitBearing head;
  PursuitPose eye, target; /* in the world */
} Instant;

SimStudio *
sim_studio_new (const SimScene *scene, const SimStudioSettings *settings)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (settings->seed);
  SimStudio *studio = g_new (SimStudio, 1);

  studio->scene = scene;
  studio->settings = *settings;
  studio->state = scene->begin ? scene->begin (dice) : NULL;
  studio->brush = sim_brush_new ();
  studio->sensor = sim_sensor_new (scene->width, scene->height, settings->noise, g_rand_int (dice));
  studio->panorama = sim_panorama_new ();
  sim_town_paint (&studio->panorama, scene->skyline, dice);
  return studio;
}

void
sim_studio_free (SimStudio *studio)
{
  sim_panorama_clear (&studio->panorama);
  sim_sensor_free (studio->sensor);
  sim_brush_free (studio->brush);
  g_free (studio->state);
  g_free (studio);
}

gpointer
sim_studio_get_state (SimStudio *studio)
{
  return studio->state;
}

/* `offset` is in seconds from the middle of the exposure, which is at `time`. */
static Instant
freeze (const SimStudio *studio, gdouble time, gdouble offset, const gdouble *position,
    const gdouble *speed)
{
  const SimScene *scene = studio->scene;
  const gdouble sign = studio->settings.upside_down ? -1 : 1;
  const gdouble scene_time = studio->settings.still ? 0 : time + offset;
  const PursuitBearing head = {
    sign * (position[PURSUIT_AXIS_PAN] + speed[PURSUIT_AXIS_PAN] * offset),
    sign * (position[PURSUIT_AXIS_TILT] + speed[PURSUIT_AXIS_TILT] * offset),
  };
  const PursuitPose turned = { .rotation = pursuit_bearing_rotation (head) };
  const PursuitPose mount = scene->mount ? scene->mount (studio->state, scene_time)
                                         : (PursuitPose){ .rotation = PURSUIT_MAT3_IDENTITY };

  return (Instant){ head, pursuit_pose_compose (&mount, &turned),
    scene->target (studio->state, scene_time) };
}

/* How far the distant scene moves across the middle of the picture during the exposure. */
static PursuitVec2
measure_travel (const PursuitCamera *camera, const SimMotion *eye)
{
  const PursuitMat3 back = pursuit_mat3_transpose (&eye->close.rotation);
  const PursuitMat3 turn = pursuit_mat3_multiply (&back, &eye->open.rotation);

  return (PursuitVec2){ camera->fx * turn.m[0][2], camera->fy * turn.m[1][2] };
}

SimTruth
sim_studio_shoot (SimStudio *studio, gdouble time, const gdouble position[PURSUIT_N_AXES],
    const gdouble speed[PURSUIT_N_AXES], const SimCanvas *picture)
{
  const SimScene *scene = studio->scene;

  if (scene->advance)
    scene->advance (studio->state, studio->settings.still ? 0 : time);

  const Instant open = freeze (studio, time, -studio->settings.exposure / 2, position, speed);
  const Instant middle = freeze (studio, time, 0, position, speed);
  const Instant close = freeze (studio, time, studio->settings.exposure / 2, position, speed);
  const PursuitPose world = pursuit_pose_invert (&middle.eye);
  const gdouble focal = SIM_FOCAL_LENGTH * exp2 (position[PURSUIT_AXIS_ZOOM]);
  SimPainter painter = {
    .brush = studio->brush,
    .canvas = picture,
    .camera = { .fx = focal,
        .fy = focal,
        .cx = (scene->width - 1) / 2.0,
        .cy = (scene->height - 1) / 2.0 },
    .eye = { open.eye, close.eye },
  };

  sim_panorama_view (&studio->panorama, &painter.camera, &middle.eye.rotation, picture);
  sim_sensor_smear (studio->sensor, picture, measure_travel (&painter.camera, &painter.eye));
  scene->paint (studio->state, &painter, &(SimMotion){ open.target, close.target });
  sim_sensor_add_noise (studio->sensor, picture);
  return (SimTruth){ painter.camera, middle.head, pursuit_pose_compose (&world, &middle.target) };
}
