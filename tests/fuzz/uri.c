/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A device's URI; and the same bytes as a password, which nothing that is shown may depend on. */
#include "device.h"
#include "device/address.h"

#include <stdint.h>

int LLVMFuzzerTestOneInput (const uint8_t *data, size_t size);

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  g_autofree gchar *text = g_strndup (size ? (const gchar *) data : "", size);
  g_autoptr (GError) error = NULL;
  g_autoptr (PtzAddress) address = ptz_address_parse (text, &error);

  g_assert_true (
      address ? address->host || address->path : g_utf8_validate (error->message, -1, NULL));

  g_autofree gchar *uri = g_strconcat ("onvif://user:", text, "@127.0.0.1:81", NULL);
  g_autofree gchar *shown = ptz_uri_redact (uri);
  g_autoptr (PtzAddress) camera = ptz_address_parse (uri, NULL);

  g_assert_cmpstr (shown, ==, "onvif://user@127.0.0.1:81");
  g_assert_true (!camera || (g_str_equal (camera->host, "127.0.0.1") && camera->port == 81));
  return 0;
}
