/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A VISCA camera's replies, raw and with Sony's header. */
#include "conversation.h"

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  converse ("visca+serial:///line", data, size);
  converse ("visca-ip://127.0.0.1?patience=2", data, size);
  return 0;
}
