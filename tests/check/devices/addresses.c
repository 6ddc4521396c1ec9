/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* URIs: what they mean, what is said of bad ones, and that passwords stay out of sight. */
#include "device.h"
#include "device/address.h"
#include "support/check.h"

static PtzAddress *
parse (const gchar *uri)
{
  g_autoptr (GError) error = NULL;
  PtzAddress *address = ptz_address_parse (uri, &error);

  g_assert_no_error (error);
  return address;
}

GST_START_TEST (test_each_scheme_has_its_usual_port_and_rate)
{
  static const struct {
    const gchar *uri;
    gint port, reply_port, baud;
  } cases[] = {
    { "visca+tcp://localhost", 5678, 0, 0 },
    { "visca+udp://localhost/", 1259, 0, 0 },
    { "VISCA-IP://[::1]", 52381, 52381, 0 },
    { "visca+udp://localhost:9?framing=sony", 9, 52381, 0 },
    { "visca-ip://localhost?framing=raw&reply-port=7", 52381, 7, 0 },
    { "flir-ptu+tcp://localhost", 4000, 0, 0 },
    { "visca+serial:///dev/ttyUSB0", 0, 0, 9600 },
    { "pelco-d+serial:///dev/ttyUSB0", 0, 0, 2400 },
    { "pelco-p+serial:///dev/ttyUSB0?baud=4800&address=255", 0, 0, 4800 },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (PtzAddress) address = parse (cases[i].uri);

    fail_unless_equals_int (address->port, cases[i].port);
    fail_unless_equals_int (address->reply_port, cases[i].reply_port);
    fail_unless_equals_int (address->baud, cases[i].baud);
  }
}
GST_END_TEST;

GST_START_TEST (test_paths_may_hold_colons_and_escapes)
{
  const gchar *uri = "visca+serial:///dev/serial/by-path/pci-0000:00:14.0%20a?address=7";
  g_autoptr (PtzAddress) address = parse (uri);

  fail_unless_equals_string (address->path, "/dev/serial/by-path/pci-0000:00:14.0 a");
  fail_unless_equals_string (address->shown, uri);
  fail_unless_equals_int (address->unit, 7);
}
GST_END_TEST;

GST_START_TEST (test_a_bad_uri_is_told_its_remedy)
{
  static const gchar *const cases[][2] = {
    { "", "visca+serial, visca+tcp" },
    { "visca://localhost", "visca+serial, visca+tcp" },
    { "visca+tcp://", "HOST[:PORT]" },
    { "visca+tcp://localhost:0", "1 to 65535" },
    { "visca+tcp://localhost:65536", "1 to 65535" },
    { "visca+tcp://local host", "HOST[:PORT]" },
    { "visca+tcp://localhost/ptz", "takes no path" },
    { "visca+tcp://me@localhost", "no user name" },
    { "visca+tcp://localhost?baud=9600", "takes address, replies" },
    { "visca+udp://localhost?framing=big", "sony or raw" },
    { "pelco-d+tcp://localhost", "HOST:PORT" },
    { "visca+serial://dev/ttyUSB0", "three slashes" },
    { "visca+serial:///dev/ttyUSB0?address=8", "from 1 to 7" },
    { "pelco-d+serial:///dev/ttyUSB0?address", "from 1 to 255" },
    { "flir-ptu+serial:///dev/ttyUSB0?baud=fast", "whole number" },
#ifdef HAVE_ONVIF
    { "onvif://localhost?ptz-path=.example/", "start with a slash" },
    { "onvif://a%0D%0Ab:c@localhost", "printable" },
#else
    { "onvif://localhost", "libcurl and libxml2" },
#endif
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autoptr (GError) error = NULL;

    fail_if (ptz_address_parse (cases[i][0], &error), "%s", cases[i][0]);
    assert_contains (error->message, cases[i][1]);
  }
}
GST_END_TEST;

GST_START_TEST (test_an_endless_uri_is_refused)
{
  g_autofree gchar *uri = g_strnfill (100000, 'a');
  g_autoptr (GError) error = NULL;

  fail_if (ptz_address_parse (uri, &error));
  assert_contains (error->message, "4096 bytes");
}
GST_END_TEST;

GST_START_TEST (test_no_password_survives_however_the_uri_is_mistyped)
{
  static const gchar *const uris[] = {
    "onvif://me:SECRET@localhost",
    "onvif://me:SECRET@SECRET/SECRET?SECRET#SECRET:SECRET@localhost:99999",
    "onvif://me:%zzSECRET@[localhost",
    "onvif://me@home:SECRET@localhost",
    "onvif:/me:SECRET@localhost",
    "onvif:///me:SECRET@localhost",
    "onvif//me:SECRET@localhost",
    "onvif:me:SECRET",
    " onvif://me:SECRET@localhost",
    "me:SECRET@localhost",
    "me:SECRET://SECRET@localhost",
    "onvif://me:SECRET",
    "onvif://me:12SECRET/localhost",
    "onvif://me:12?SECRET",
    "onvif://me:SECRETlocalhost:80",
    "onvif://me%3ASECRET@localhost",
    "onvif://localhost@me:SECRET",
    "onvif://localhost:80:me:SECRET",
    "onvif://localhost?user=me&Password=SECRET&SECRET",
    "onvif://localhost:80?pwd=SECRET",
    "visca+tcp://me:SECRET@localhost",
    "v4l2://me:SECRET@/dev/video0",
  };

  for (gsize i = 0; i < G_N_ELEMENTS (uris); i++) {
    g_autoptr (GError) error = NULL;
    g_autoptr (PtzAddress) address = ptz_address_parse (uris[i], &error);
    g_autofree gchar *shown = ptz_uri_redact (uris[i]);

    fail_if (strstr (shown, "SECRET"), "%s", shown);
    fail_if (error && strstr (error->message, "SECRET"), "%s", error->message);
    fail_if (address && strstr (address->host, "SECRET"), "%s", uris[i]);
  }
}
GST_END_TEST;

GST_START_TEST (test_redaction_keeps_the_rest)
{
  static const gchar *const cases[][2] = {
    { "onvif://me:pass@[::1]:8899/a?verify=false", "onvif://me@[::1]:8899/a?verify=false" },
    { "visca-ip://[::1]:52381?reply-port=0", "visca-ip://[::1]:52381?reply-port=0" },
    { "file:///a:b.csv", "file:///a:b.csv" },
    { "virtual://", "virtual://" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree gchar *shown = ptz_uri_redact (cases[i][0]);

    fail_unless_equals_string (shown, cases[i][1]);
  }
}
GST_END_TEST;

CHECK_MAIN (addresses)
{
  tcase_add_test (tests, test_each_scheme_has_its_usual_port_and_rate);
  tcase_add_test (tests, test_paths_may_hold_colons_and_escapes);
  tcase_add_test (tests, test_a_bad_uri_is_told_its_remedy);
  tcase_add_test (tests, test_an_endless_uri_is_refused);
  tcase_add_test (tests, test_no_password_survives_however_the_uri_is_mistyped);
  tcase_add_test (tests, test_redaction_keeps_the_rest);
}
