/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A UVC camera behind a substitute for ioctl(), which a program gets by linking this in. */
#pragma once

#include "emulators/emulator.h"

/* Calls on the file at `path` go to the emulator's camera from now on, until uvc_detach(). */
void uvc_attach (Emulator *emulator, const gchar *path);
void uvc_detach (const Emulator *emulator);
