/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Saved logs, as pursuitlog reads its reference. */
#include "../../gst/pursuit/log/logreader.h"
#include "base/text.h"

int LLVMFuzzerTestOneInput (const guint8 *data, gsize size);

int
LLVMFuzzerTestOneInput (const guint8 *data, gsize size)
{
  g_autofree gchar *text = pursuit_text_decode (data, size, NULL);
  SavedLog *log = text ? saved_log_parse (text, NULL) : NULL;

  if (log)
    saved_log_free (log);
  return 0;
}
