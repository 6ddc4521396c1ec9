/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "gst/shell/report.h"

#include "base/error.h"

static GstResourceError
resource_code (const GError *error)
{
  if (error->domain != PURSUIT_ERROR)
    return GST_RESOURCE_ERROR_FAILED;

  switch (error->code) {
    case PURSUIT_ERROR_NOT_FOUND:
      return GST_RESOURCE_ERROR_NOT_FOUND;
    case PURSUIT_ERROR_MALFORMED:
    case PURSUIT_ERROR_LIMIT:
      return GST_RESOURCE_ERROR_READ;
    case PURSUIT_ERROR_SETTING:
      return GST_RESOURCE_ERROR_SETTINGS;
    case PURSUIT_ERROR_DENIED:
      return GST_RESOURCE_ERROR_NOT_AUTHORIZED;
    default:
      return GST_RESOURCE_ERROR_FAILED;
  }
}

static void
report (gpointer element, GstMessageType type, const GError *error)
{
  gst_element_message_full (GST_ELEMENT (element), type, GST_RESOURCE_ERROR, resource_code (error),
      g_utf8_make_valid (error->message, -1), NULL, __FILE__, GST_FUNCTION, __LINE__);
}

void
gst_pursuit_report_error (gpointer element, const GError *error)
{
  report (element, GST_MESSAGE_ERROR, error);
}

void
gst_pursuit_report_warning (gpointer element, const GError *error)
{
  report (element, GST_MESSAGE_WARNING, error);
}
