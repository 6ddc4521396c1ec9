/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* ONVIF's messages and credentials, against the examples in their specifications. */
#include "device/address.h"
#include "device/onvif/auth.h"
#include "device/onvif/codec.h"
#include "support/check.h"
#include "support/scratch.h"

static OnvifReply
decode (const gchar *prologue, const gchar *operation, const gchar *content)
{
  g_autofree gchar *text = g_strdup_printf (
      "%s<E:Envelope xmlns:E='e'><E:Body><%sResponse>%s</%sResponse></E:Body></E:Envelope>",
      prologue, operation, content, operation);
  OnvifReply reply;

  onvif_decode (text, strlen (text), operation, NULL, &reply);
  return reply;
}

GST_START_TEST (test_username_token_vector)
{
  gsize size;
  g_autofree guchar *nonce = g_base64_decode ("LKqI6G/AikKCQrN0zqZFlg==", &size);
  g_autofree gchar *token = onvif_username_token ("<me>", "userpassword", nonce, 1284623445);

  assert_contains (token, "#PasswordDigest\">tuOSpGlFlIXsozq4HFNeeGeFLEI=</wsse:Password>");
  assert_contains (token, "#Base64Binary\">LKqI6G/AikKCQrN0zqZFlg==</wsse:Nonce>");
  assert_contains (token, "<wsu:Created>2010-09-16T07:50:45Z</wsu:Created>");
  assert_contains (token, "<wsse:Username>&lt;me&gt;</wsse:Username>");
}
GST_END_TEST;

GST_START_TEST (test_http_digest_vectors)
{
  OnvifChallenge challenge;

  fail_unless (onvif_challenge_parse (&challenge,
      "Basic realm=\"x\", Digest nonce=\"a\", algorithm=ROT13, Digest "
      "realm=\"testrealm@host.com\", "
      "qop=\"auth,auth-int\", nonce=\"dcd98b7102dd2f0e8b11d0f600bfb0c093\", opaque=\"5ccc\"\r\n"));
  g_autofree gchar *md5 = onvif_challenge_answer (
      &challenge, "Mufasa", "Circle Of Life", "GET", "/dir/index.html", "0a4f113b");
  g_autofree gchar *next = onvif_challenge_answer (&challenge, "a", "b", "GET", "/", "c");
  fail_unless_equals_string (md5,
      "Digest username=\"Mufasa\", realm=\"testrealm@host.com\", "
      "nonce=\"dcd98b7102dd2f0e8b11d0f600bfb0c093\", uri=\"/dir/index.html\", qop=auth, "
      "nc=00000001, "
      "cnonce=\"0a4f113b\", response=\"6629fae49393a05397450978507c4ef1\", opaque=\"5ccc\"");
  assert_contains (next, "nc=00000002");

  fail_unless (onvif_challenge_parse (&challenge,
      "Digest realm=\"http-auth@example.org\", qop=\"auth, auth-int\", algorithm=SHA-256, "
      "nonce=\"7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v\""));
  g_autofree gchar *sha = onvif_challenge_answer (&challenge, "Mufasa", "Circle of Life", "GET",
      "/dir/index.html", "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ");
  assert_contains (sha, "753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1");
  fail_if (onvif_challenge_parse (&challenge, "Basic realm=\"Digest nonce=1\""));
}
GST_END_TEST;

GST_START_TEST (test_continuous_move)
{
  static const OnvifSpace spaces[PURSUIT_N_AXES];
  const OnvifRequest request = onvif_request_move (
      "a</b>&", ONVIF_WAY_CONTINUOUS, spaces, &(OnvifVector){ { 0.25, -0.1, NAN } }, 1);
  g_autofree gchar *action = onvif_request_action (&request);
  g_autofree gchar *text = onvif_request_envelope (&request, NULL);

  fail_unless_equals_string (action, "http://www.onvif.org/ver20/ptz/wsdl/ContinuousMove");
  assert_contains (text,
      "<s:Envelope xmlns:s=\"http://www.w3.org/2003/05/soap-envelope\" "
      "xmlns:tt=\"http://www.onvif.org/ver10/schema\" "
      "xmlns:tptz=\"http://www.onvif.org/ver20/ptz/wsdl\">"
      "<s:Body><tptz:ContinuousMove><tptz:ProfileToken>a&lt;/b&gt;&amp;</tptz:ProfileToken>"
      "<tptz:Velocity><tt:PanTilt x=\"0.25000\" y=\"-0.10000\"/></tptz:Velocity>"
      "<tptz:Timeout>PT1S</tptz:Timeout></tptz:ContinuousMove></s:Body></s:Envelope>");
}
GST_END_TEST;

GST_START_TEST (test_options_prefer_degrees_and_take_infinite_ranges)
{
  const OnvifReply reply = decode ("\xef\xbb\xbf\r\n", "GetConfigurationOptions",
      "<PTZConfigurationOptions><tt:Spaces>"
      "<ContinuousPanTiltVelocitySpace><URI>VelocityGenericSpace</URI></"
      "ContinuousPanTiltVelocitySpace>"
      "<ContinuousPanTiltVelocitySpace><URI> VelocitySpaceDegrees </URI>"
      "<XRange><Min>-90</Min><Max>\n90.0\n</Max></XRange></ContinuousPanTiltVelocitySpace>"
      "<ContinuousZoomVelocitySpace><XRange><Min>-INF</Min><Max>INF</Max></XRange>"
      "</ContinuousZoomVelocitySpace></tt:Spaces>"
      "<PTZTimeout><Min>PT0.5S</Min><Max>PT00H01M00S</Max></PTZTimeout></PTZConfigurationOptions>");
  const OnvifSpace *spaces = reply.options.spaces[ONVIF_WAY_CONTINUOUS];

  fail_unless (spaces[PURSUIT_AXIS_PAN].in_degrees);
  assert_near (spaces[PURSUIT_AXIS_PAN].max, 90, 0);
  assert_near (spaces[PURSUIT_AXIS_ZOOM].min, -1, 0);
  assert_near (reply.options.min_timeout, 0.5, 0);
  assert_near (reply.options.max_timeout, 60, 0);
}
GST_END_TEST;

GST_START_TEST (test_entities_are_refused)
{
  g_autofree gchar *external = g_strdup_printf (
      "<!DOCTYPE x [<!ENTITY a SYSTEM 'file://%s'>]>", scratch_write ("entity", "/leak", -1));
  const gchar *content = "<Capabilities><PTZ><XAddr>&a;</XAddr></PTZ></Capabilities>";

  fail_unless_equals_int (decode (external, "GetCapabilities", content).kind, ONVIF_REPLY_GARBAGE);
  fail_unless_equals_int (
      decode ("<!DOCTYPE x [<!ENTITY a '/b'>]>", "GetCapabilities", content).kind,
      ONVIF_REPLY_GARBAGE);
}
GST_END_TEST;

GST_START_TEST (test_any_token_and_password_survive_their_escaping)
{
  static const gchar letters[] = "ab <>&\"'%:/?#@;]";
  g_autoptr (GRand) random = g_rand_new_with_seed (5);

  for (guint i = 0; i < 300; i++) {
    g_autofree gchar *text = g_strnfill (g_rand_int_range (random, 1, ONVIF_MAX_TEXT), ' ');

    for (gchar *letter = text; *letter; letter++)
      *letter = letters[g_rand_int_range (random, 0, sizeof letters - 1)];

    g_autofree gchar *content =
        g_markup_printf_escaped ("<Profiles token='%s'><PTZConfiguration/></Profiles>", text);
    const OnvifReply reply = decode ("", "GetProfiles", content);
    const OnvifRequest request = onvif_request_status (reply.profile);
    g_autofree gchar *expected = g_markup_printf_escaped (">%s</tptz:ProfileToken>", text);
    assert_contains (request.children, expected);

    g_autofree gchar *escaped = g_uri_escape_string (text, ":/?#@", FALSE);
    g_autofree gchar *uri = g_strdup_printf ("onvif://me:%s@localhost", escaped);
    g_autoptr (PtzAddress) address = ptz_address_parse (uri, NULL);
    fail_unless_equals_string (address->password, text);
    fail_unless_equals_int (address->port, 80);
  }
}
GST_END_TEST;

static gpointer
decode_a_profile (gpointer token)
{
  g_autofree gchar *content =
      g_strdup_printf ("<Profiles token='%s'><PTZConfiguration/></Profiles>", (gchar *) token);
  const OnvifReply reply = decode ("", "GetProfiles", content);

  return g_strdup (reply.profile);
}

/* Each camera has its own thread, and whichever is answered first sets up the parser. */
GST_START_TEST (test_the_first_replies_of_several_cameras_are_read_at_once)
{
  static gchar tokens[][8] = { "north", "east", "south", "west" };
  GThread *threads[G_N_ELEMENTS (tokens)];

  for (guint i = 0; i < G_N_ELEMENTS (tokens); i++)
    threads[i] = g_thread_new (tokens[i], decode_a_profile, tokens[i]);
  for (guint i = 0; i < G_N_ELEMENTS (tokens); i++) {
    g_autofree gchar *token = g_thread_join (threads[i]);

    fail_unless_equals_string (token, tokens[i]);
  }
}
GST_END_TEST;

CHECK_MAIN (soap)
{
  tcase_add_test (tests, test_username_token_vector);
  tcase_add_test (tests, test_http_digest_vectors);
  tcase_add_test (tests, test_continuous_move);
  tcase_add_test (tests, test_options_prefer_degrees_and_take_infinite_ranges);
  tcase_add_test (tests, test_entities_are_refused);
  tcase_add_test (tests, test_any_token_and_password_survive_their_escaping);
  tcase_add_test (tests, test_the_first_replies_of_several_cameras_are_read_at_once);
}
