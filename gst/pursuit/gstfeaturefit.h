/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "gstpursuitfilter.h"

#define GST_TYPE_FEATURE_FIT (gst_feature_fit_get_type ())
G_DECLARE_FINAL_TYPE (GstFeatureFit, gst_feature_fit, GST, FEATURE_FIT, GstPursuitFilter)
GST_ELEMENT_REGISTER_DECLARE (featurefit);
