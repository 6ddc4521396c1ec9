/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The emulated ONVIF camera's checks of credentials. */
#pragma once

#include "emulators/camera.h"

/* The first group that `pattern` captures in `text`, or NULL. */
gchar *capture (const gchar *text, const gchar *pattern);

/* `request` is the whole HTTP request. */
gboolean onvif_camera_admits (Camera *camera, const gchar *request);

/* The header lines that go with a refusal by a camera that wants HTTP Digest. */
gchar *onvif_camera_challenge (const Camera *camera);

GDateTime *onvif_camera_time (const Camera *camera);
