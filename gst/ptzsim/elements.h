/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The elements of the ptzsim plugin. */
#pragma once

#include <gst/gst.h>

GST_ELEMENT_REGISTER_DECLARE (ptzview);
GST_ELEMENT_REGISTER_DECLARE (ptztestsrc);
