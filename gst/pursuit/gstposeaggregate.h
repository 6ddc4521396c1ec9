/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "gstpursuitfilter.h"

#define GST_TYPE_POSE_AGGREGATE (gst_pose_aggregate_get_type ())
G_DECLARE_FINAL_TYPE (GstPoseAggregate, gst_pose_aggregate, GST, POSE_AGGREGATE, GstPursuitFilter)
GST_ELEMENT_REGISTER_DECLARE (poseaggregate);
