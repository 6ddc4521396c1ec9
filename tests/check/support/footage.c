/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/footage.h"

#include <gst/check/check.h>

void
footage_read (const gchar *sequence, gint number, guint8 *pixels, gsize size)
{
  g_autofree gchar *path = g_strdup_printf (VISP_DIR "/%s%04d" VISP_SUFFIX, sequence, number);
  GstHarness *decoder = gst_harness_new (VISP_DECODER);
  gchar *file;
  gsize file_size;

  fail_unless (g_file_get_contents (path, &file, &file_size, NULL), "Cannot read %s", path);
  gst_harness_set_src_caps_str (decoder, VISP_MEDIA);
  g_autoptr (GstBuffer) frame =
      gst_harness_push_and_pull (decoder, gst_buffer_new_wrapped (file, file_size));
  fail_unless_equals_uint64 (gst_buffer_extract (frame, 0, pixels, size), size);
  gst_harness_teardown (decoder);
}
