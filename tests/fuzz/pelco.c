/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A Pelco-D head's replies. */
#include "conversation.h"

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  converse ("pelco-d+serial:///line", data, size);
  return 0;
}
