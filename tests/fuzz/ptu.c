/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A FLIR pan-tilt unit's replies. */
#include "conversation.h"

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  converse ("flir-ptu+serial:///line", data, size);
  return 0;
}
