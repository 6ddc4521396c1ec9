/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "target/placing.h"

static PursuitVec3
get_centre (const PursuitPose *pose, const PursuitModel *model)
{
  return pursuit_pose_apply (pose, pursuit_model_centre (model));
}

static void
set_centre (PursuitPose *pose, const PursuitModel *model, PursuitVec3 centre)
{
  pose->translation =
      pursuit_vec3_sub (centre, pursuit_mat3_apply (&pose->rotation, pursuit_model_centre (model)));
}

PursuitPose
pursuit_placing_initial (const PursuitModel *model, const PursuitCamera *camera)
{
  const gdouble distance = pursuit_model_radius (model) * MAX (4 * camera->fy / camera->height, 2);
  PursuitPose pose = { .rotation = PURSUIT_MAT3_IDENTITY };

  set_centre (&pose, model, (PursuitVec3){ 0, 0, distance });
  return pose;
}

void
pursuit_placing_slide (
    PursuitPose *pose, const PursuitModel *model, const PursuitCamera *camera, PursuitVec2 shift)
{
  const PursuitVec3 centre = get_centre (pose, model);
  const PursuitVec2 pixel = pursuit_vec2_add (pursuit_camera_project (camera, centre), shift);

  set_centre (pose, model, pursuit_vec3_scale (pursuit_camera_unproject (camera, pixel), centre.z));
}

void
pursuit_placing_turn (PursuitPose *pose, const PursuitModel *model, PursuitVec3 turn)
{
  const PursuitVec3 centre = get_centre (pose, model);
  const PursuitMat3 rotation = pursuit_rotation_from_vector (turn);

  pose->rotation = pursuit_mat3_multiply (&rotation, &pose->rotation);
  set_centre (pose, model, centre);
}

void
pursuit_placing_enlarge (PursuitPose *pose, const PursuitModel *model, gdouble factor)
{
  set_centre (pose, model, pursuit_vec3_scale (get_centre (pose, model), 1 / factor));
}
