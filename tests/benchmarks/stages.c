/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* stages LAUNCH_LINE: prints, for each frame, the milliseconds spent in the element named
 * "tracker", or in each of its children if it is a bin. */
#include <gst/gst.h>

static GArray *stamps; /* of GstClockTime: before the first element, then after each */

static GstPadProbeReturn
stamp (GstPad *pad G_GNUC_UNUSED, GstPadProbeInfo *info G_GNUC_UNUSED, gpointer data G_GNUC_UNUSED)
{
  const GstClockTime now = gst_util_get_timestamp ();

  g_array_append_val (stamps, now);
  return GST_PAD_PROBE_OK;
}

static void
watch (GstElement *element, const gchar *pad_name)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, pad_name);

  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, stamp, NULL, NULL);
}

static gboolean
play (GstElement *pipeline)
{
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  g_autoptr (GstMessage) end = gst_bus_timed_pop_filtered (
      GST_ELEMENT_BUS (pipeline), GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  return GST_MESSAGE_TYPE (end) == GST_MESSAGE_EOS;
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);
  g_autoptr (GstElement) pipeline = argc == 2 ? gst_parse_launch (argv[1], NULL) : NULL;
  g_autoptr (GstElement) tracker =
      pipeline ? gst_bin_get_by_name (GST_BIN (pipeline), "tracker") : NULL;
  if (!tracker) {
    g_printerr ("Usage: %s 'LAUNCH LINE with an element named tracker'\n", argv[0]);
    return 2;
  }

  /* A bin lists its children last first. */
  g_autoptr (GList) elements = GST_IS_BIN (tracker)
      ? g_list_reverse (g_list_copy (GST_BIN_CHILDREN (tracker)))
      : g_list_append (NULL, tracker);
  const guint count = g_list_length (elements);
  stamps = g_array_sized_new (FALSE, FALSE, sizeof (GstClockTime), 1 << 16);
  watch (elements->data, "sink");
  for (const GList *item = elements; item; item = item->next) {
    watch (item->data, "src");
    g_print ("%s%c", GST_OBJECT_NAME (item->data), item->next ? ',' : '\n');
  }
  if (!play (pipeline))
    return 1;

  const GstClockTime *times = (GstClockTime *) stamps->data;
  for (guint frame = 0; frame + count < stamps->len; frame += count + 1)
    for (guint i = frame; i < frame + count; i++)
      g_print ("%f%c", (gdouble) (times[i + 1] - times[i]) / GST_MSECOND,
          i + 1 < frame + count ? ',' : '\n');
  return 0;
}
