/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The byte protocols' codecs, against the examples in their manuals. */
#include "device/pelco/codec.h"
#include "device/ptu/codec.h"
#include "device/visca/codec.h"
#include "device/visca/models.h"
#include "emulators/camera.h"
#include "support/check.h"

#define assert_bytes(packet, expected) \
  G_STMT_START \
  { \
    g_autofree gchar *hex_ = hex_from_bytes ((packet).bytes, (packet).size); \
    fail_unless_equals_string (hex_, expected); \
  } \
  G_STMT_END

#define MOTION(dialect, unit, ...) \
  pelco_frame (dialect, unit, pelco_encode_motion ((const gint[PURSUIT_N_AXES]){ __VA_ARGS__ }))

/* Each of these gives what the last byte completes. */
static ViscaReply
visca_read (ViscaDecoder *decoder, const gchar *hex)
{
  g_autoptr (GByteArray) bytes = hex_to_bytes (hex);
  ViscaReply reply = { 0 };

  for (guint i = 0; i < bytes->len; i++)
    reply = visca_decode (decoder, bytes->data[i]);
  return reply;
}

static PelcoReply
pelco_read (const gchar *hex, guint8 request_sum)
{
  g_autoptr (GByteArray) bytes = hex_to_bytes (hex);
  PelcoDecoder decoder = { 0 };
  PelcoReply reply = { 0 };

  for (guint i = 0; i < bytes->len; i++)
    reply = pelco_decode (&decoder, 1, request_sum, bytes->data[i]);
  return reply;
}

static PtuReply
ptu_read (const gchar *text)
{
  PtuDecoder decoder = { 0 };
  PtuReply reply = { 0 };

  for (; *text; text++)
    reply = ptu_decode (&decoder, *text);
  return reply;
}

GST_START_TEST (test_visca_requests)
{
  const ViscaPacket stop = visca_encode_drive (1, 0, 0), reset = visca_encode_sequence_reset ();
  const ViscaPacket inquiry = visca_encode_inquiry (1, VISCA_INQUIRY_POSITION);

  assert_bytes (stop, "81 01 06 01 01 01 03 03 FF");
  assert_bytes (visca_encode_drive (1, -0x18, 0x14), "81 01 06 01 18 14 01 01 FF");
  assert_bytes (visca_encode_drive (2, 5, -3), "82 01 06 01 05 03 02 02 FF");
  assert_bytes (visca_encode_drive (1, 0, 7), "81 01 06 01 01 07 03 01 FF");
  assert_bytes (visca_encode_zoom (1, 0), "81 01 04 07 00 FF");
  assert_bytes (visca_encode_zoom (1, 1), "81 01 04 07 20 FF");
  assert_bytes (visca_encode_zoom (1, -8), "81 01 04 07 37 FF");
  assert_bytes (visca_encode_home (1), "81 01 06 04 FF");
  assert_bytes (visca_encode_slow_mode (1, TRUE), "81 01 06 44 02 FF");
  assert_bytes (visca_encode_slow_mode (1, FALSE), "81 01 06 44 03 FF");
  assert_bytes (visca_encode_address_set (), "88 30 01 FF");
  assert_bytes (visca_encode_clear (1), "81 01 00 01 FF");
  assert_bytes (visca_encode_inquiry (1, VISCA_INQUIRY_ZOOM), "81 09 04 47 FF");
  assert_bytes (visca_encode_inquiry (1, VISCA_INQUIRY_MAX_SPEEDS), "81 09 06 11 FF");
  assert_bytes (visca_encode_inquiry (1, VISCA_INQUIRY_VERSION), "81 09 00 02 FF");
  assert_bytes (visca_add_header (&reset, 0), "02 00 00 01 00 00 00 00 01");
  assert_bytes (visca_add_header (&stop, 5), "01 00 00 09 00 00 00 05 81 01 06 01 01 01 03 03 FF");
  assert_bytes (visca_add_header (&inquiry, 1), "01 10 00 05 00 00 00 01 81 09 06 12 FF");
  assert_bytes (visca_add_header (&inquiry, 0xfedcba98), "01 10 00 05 FE DC BA 98 81 09 06 12 FF");
}
GST_END_TEST;

GST_START_TEST (test_visca_replies)
{
  static const struct {
    const gchar *hex;
    ViscaReplyKind kind;
    gint values[2];
  } cases[] = {
    { "01 11 00 0B 00 00 00 01 90 50 0F 07 02 06 0F 0E 07 08 FF", VISCA_REPLY_ANSWER,
        { -2266, -392 } },
    { "90 50 00 02 05 08 0F 0F 03 08 FF", VISCA_REPLY_ANSWER, { 600, -200 } },
    { "90 50 0F 06 03 05 09 05 02 0E 0F FF", VISCA_REPLY_ANSWER, { -0x9ca7, 0x52ef } },
    { "90 50 01 05 04 00 00 0F 0C 04 00 00 FF", VISCA_REPLY_ANSWER, { 170 * 512, -30 * 512 } },
    { "90 52 04 00 00 00 FF", VISCA_REPLY_ANSWER, { 0x4000 } },
    { "90 50 18 17 FF", VISCA_REPLY_ANSWER, { 0x18, 0x17 } },
    { "90 50 00 01 05 13 01 00 02 FF", VISCA_REPLY_ANSWER, { 1, 0x0513 } },
    { "90 41 FF", VISCA_REPLY_ACK, { 0 } },
    { "A0 41 FF", VISCA_REPLY_ACK, { 0 } },
    { "01 11 00 03 00 00 FF FF 90 42 FF", VISCA_REPLY_ACK, { 0 } },
    { "90 51 FF", VISCA_REPLY_COMPLETION, { 0 } },
    { "90 60 02 FF", VISCA_REPLY_SYNTAX_ERROR, { 0 } },
    { "90 60 03 FF", VISCA_REPLY_BUFFER_FULL, { 0 } },
    { "90 61 41 FF", VISCA_REPLY_NOT_EXECUTABLE, { 0 } },
    { "90 61 04 FF", VISCA_REPLY_OTHER, { 0 } },
    { "88 30 02 FF", VISCA_REPLY_OTHER, { 0 } },
    { "80 38 FF", VISCA_REPLY_CHAIN_CHANGED, { 0 } },
    { "02 01 00 01 00 00 00 00 01", VISCA_REPLY_OTHER, { 0 } },
    { "02 00 00 02 00 00 00 07 0F 01", VISCA_REPLY_BAD_SEQUENCE, { 0 } },
    { "02 01 00 02 00 00 00 07 0F 01", VISCA_REPLY_BAD_SEQUENCE, { 0 } },
    { "90 50 00 12 05 08 0F 0F 03 08 FF", VISCA_REPLY_GARBAGE, { 0 } },
    { "13 01 90 41 FF", VISCA_REPLY_ACK, { 0 } },
  };
  ViscaDecoder decoder = { 0 };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
    const ViscaReply reply = visca_read (&decoder, cases[i].hex);

    fail_unless (reply.kind == cases[i].kind, "%s gives %d", cases[i].hex, reply.kind);
    if (reply.kind == VISCA_REPLY_ANSWER)
      g_assert_cmpmem (reply.values, sizeof reply.values, cases[i].values, sizeof reply.values);
  }
}
GST_END_TEST;

GST_START_TEST (test_visca_finds_any_position_again_after_any_noise)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  ViscaDecoder decoder = { 0 };

  for (guint i = 0; i < 2000; i++) {
    const gint pan = g_rand_int_range (random, -0x80000, 0x80000);
    const gint tilt = g_rand_int_range (random, -0x8000, 0x8000);
    g_autofree gchar *digits = g_strdup_printf ("%05X%04X", pan & 0xfffff, tilt & 0xffff);
    g_autoptr (GString) hex = g_string_new ("90 50");

    for (const gchar *digit = digits; *digit; digit++)
      g_string_append_printf (hex, " 0%c", *digit);
    g_string_append (hex, " FF");
    for (gint count = g_rand_int_range (random, 0, 40); count > 0; count--)
      visca_decode (&decoder, g_rand_int (random));

    /* The noise may take one reply with it. */
    visca_read (&decoder, hex->str);
    const ViscaReply reply = visca_read (&decoder, hex->str);
    fail_unless (reply.values[0] == pan && reply.values[1] == tilt, "%s", hex->str);
  }
}
GST_END_TEST;

GST_START_TEST (test_visca_models)
{
  const PursuitProfile brc = visca_choose_profile (0x0001, 0x0519, FALSE);
  const PursuitProfile evi = visca_choose_profile (0x0020, 0x040d, TRUE);
  const PursuitProfile stranger = visca_choose_profile (0x1234, 0x0513, FALSE);

  assert_near (brc.axes[PURSUIT_AXIS_PAN].counts_per_degree, -235.9, 0);
  assert_near (brc.axes[PURSUIT_AXIS_TILT].counts_per_degree, 235.9, 0);
  fail_unless_equals_string (evi.name, "sony-evi-d100");
  fail_unless_equals_string (stranger.name, "generic-visca");
}
GST_END_TEST;

GST_START_TEST (test_pelco_requests)
{
  assert_bytes (MOTION (PELCO_D, 1, 0), "FF 01 00 00 00 00 01");
  assert_bytes (MOTION (PELCO_D, 1, 0x21), "FF 01 00 02 20 00 23");
  assert_bytes (MOTION (PELCO_D, 1, 64, -64), "FF 01 00 12 3F 3F 91");
  assert_bytes (MOTION (PELCO_D, 1, -1, 1, 1), "FF 01 00 2C 00 00 2D");
  assert_bytes (MOTION (PELCO_D, 255, 99, 99, -1), "FF FF 00 4A 3F 3F C7");
  assert_bytes (MOTION (PELCO_P, 1, 0x21), "A0 00 00 02 20 00 AF 2D");
  assert_bytes (pelco_frame (PELCO_D, 1, pelco_encode_position (PURSUIT_AXIS_PAN, 4500)),
      "FF 01 00 4B 11 94 F1");
  assert_bytes (pelco_frame (PELCO_D, 1, pelco_encode_position (PURSUIT_AXIS_TILT, 33000)),
      "FF 01 00 4D 80 E8 B6");
  assert_bytes (
      pelco_frame (PELCO_D, 1, pelco_encode_query (PURSUIT_AXIS_PAN)), "FF 01 00 51 00 00 52");
  assert_bytes (
      pelco_frame (PELCO_D, 1, pelco_encode_query (PURSUIT_AXIS_ZOOM)), "FF 01 00 55 00 00 56");
  assert_bytes (pelco_frame (PELCO_D, 1, pelco_encode_zoom_speed (-4)), "FF 01 00 25 00 03 29");
  assert_bytes (pelco_frame (PELCO_D, 1, pelco_encode_pan_zero ()), "FF 01 00 07 00 22 2A");
}
GST_END_TEST;

GST_START_TEST (test_pelco_replies)
{
  fail_unless_equals_int (pelco_read ("FF 01 00 59 11 94 FF", 0x52).counts, 4500);
  fail_unless_equals_int (pelco_read ("FF 01 00 5B 80 E8 C4", 0x54).counts, -3000);
  fail_unless_equals_int (pelco_read ("FF 01 00 5D FF FF 5C", 0x56).counts, 65535);
  fail_unless_equals_int (pelco_read ("FF FF 07 FF 01 00 59 11 94 FF", 0x52).counts, 4500);
  fail_unless_equals_int (pelco_read ("FF 01 00 01 FF 01 00 59 11 94 FF", 0x52).counts, 4500);
  fail_unless_equals_int (pelco_read ("FF 01 00 59 11 94 FF", 0x59).counts, 4500);
  fail_unless_equals_int (pelco_read ("FF 01 04 27", 0x23).kind, PELCO_REPLY_GENERAL);
  fail_unless_equals_int (pelco_read ("FF 02 00 59 11 94 00", 0x52).kind, PELCO_REPLY_NONE);
  fail_unless_equals_int (pelco_read ("FF 01 00 59 11 94 FE", 0x52).kind, PELCO_REPLY_GARBAGE);
}
GST_END_TEST;

GST_START_TEST (test_pelco_checksums_hold_at_any_speed_and_address)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (2);

  for (guint i = 0; i < 2000; i++) {
    const gint unit = g_rand_int_range (random, 1, 256), pan = g_rand_int_range (random, -64, 65);
    const gint tilt = g_rand_int_range (random, -64, 65), zoom = g_rand_int_range (random, -4, 5);
    const PelcoFrame d = MOTION (PELCO_D, unit, pan, tilt, zoom);
    const PelcoFrame p = MOTION (PELCO_P, unit, pan, tilt, zoom);
    guint sum = 0, parity = 0;

    for (guint at = 1; at < 6; at++)
      sum += d.bytes[at];
    for (guint at = 0; at < 8; at++)
      parity ^= p.bytes[at];
    fail_unless (d.bytes[6] == sum % 256 && parity == 0 && p.bytes[1] == unit - 1);
    fail_unless (d.bytes[4] <= 0x3f && d.bytes[5] <= 0x3f && d.bytes[3] % 2 == 0);
  }
}
GST_END_TEST;

GST_START_TEST (test_ptu_text)
{
  const PtuRequest requests[] = { ptu_encode_setting (PURSUIT_AXIS_PAN, 'P', -2500),
    ptu_encode_query (PURSUIT_AXIS_TILT, 'R'), ptu_encode_halt (PURSUIT_AXIS_TILT) };
  const PtuReply refusal = ptu_read ("PS9 ! Pan speed cannot be less than 31\r");

  fail_unless_equals_string (requests[0].text, "PP-2500 ");
  fail_unless_equals_string (requests[1].text, "TR ");
  fail_unless_equals_string (requests[2].text, "HT ");
  assert_near (ptu_read ("* -2500\r").value, -2500, 0);
  assert_near (ptu_read ("PP * Current Pan position is -2500\n").value, -2500, 0);
  assert_near (ptu_read ("!T* 92.5714 seconds arc per position\r").value, 92.5714, 0);
  fail_unless_equals_int (ptu_read ("PP-2500 *\r").kind, PTU_REPLY_DONE);
  fail_unless_equals_int (ptu_read ("!T!T!P!P*\r").kind, PTU_REPLY_DONE);
  fail_unless_equals_int (ptu_read ("!P\r").kind, PTU_REPLY_NONE);
  fail_unless_equals_int (ptu_read ("*\r\n").kind, PTU_REPLY_NONE);
  fail_unless_equals_int (ptu_read ("* 1e999\r").kind, PTU_REPLY_GARBAGE);
  fail_unless_equals_int (ptu_read ("* 12* 13\r").kind, PTU_REPLY_GARBAGE);
  fail_unless_equals_int (ptu_read ("Pan-Tilt Controller\r").kind, PTU_REPLY_GARBAGE);
  fail_unless_equals_int (refusal.kind, PTU_REPLY_ERROR);
  fail_unless_equals_string (refusal.text, "Pan speed cannot be less than 31");
}
GST_END_TEST;

GST_START_TEST (test_ptu_finds_any_number_on_the_line_after_any_noise)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (3);

  for (guint i = 0; i < 1000; i++) {
    const gint value = g_rand_int_range (random, -100000, 100000);
    g_autoptr (GString) text = g_string_new (NULL);

    for (gint count = g_rand_int_range (random, 0, 400); count > 0; count--)
      g_string_append_c (text, g_rand_int_range (random, 1, 256));
    g_string_append_printf (text, "\n* %d\r", value);
    assert_near (ptu_read (text->str).value, value, 0);
  }
}
GST_END_TEST;

CHECK_MAIN (codecs)
{
  tcase_add_test (tests, test_visca_requests);
  tcase_add_test (tests, test_visca_replies);
  tcase_add_test (tests, test_visca_finds_any_position_again_after_any_noise);
  tcase_add_test (tests, test_visca_models);
  tcase_add_test (tests, test_pelco_requests);
  tcase_add_test (tests, test_pelco_replies);
  tcase_add_test (tests, test_pelco_checksums_hold_at_any_speed_and_address);
  tcase_add_test (tests, test_ptu_text);
  tcase_add_test (tests, test_ptu_finds_any_number_on_the_line_after_any_noise);
}
