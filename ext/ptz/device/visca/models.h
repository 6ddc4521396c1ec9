/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Choosing a profile from a camera's answer to the version inquiry. */
#pragma once

#include "control/profile.h"

/* `on_clone_port` says that the camera speaks raw VISCA over IP, as PTZOptics and its clones do. */
PursuitProfile visca_choose_profile (gint vendor, gint model, gboolean on_clone_port);

/* Replaces the pan and tilt speeds with those of Sony's slow mode. */
void visca_use_slow_steps (PursuitProfile *profile);
