/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finding the file or the host that a URI names, and saying what to do when that fails. */
#include "base/error.h"
#include "device/transport/transport.h"

#include <errno.h>
#include <fcntl.h>

gint
ptz_open_device_file (const gchar *path, const gchar *group, GError **error)
{
  const gint fd = open (path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
  const gint cause = errno;

  if (fd >= 0)
    return fd;

  g_autofree gchar *remedy = cause == EACCES
      ? g_strdup_printf ("Add your user to the group that owns it, usually \"%s\"", group)
      : g_strdup (cause == EBUSY ? "Close the other program that is using it"
                                 : "Check the path, and that the device is plugged in");
  g_autofree gchar *name = g_filename_display_name (path);
  g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_NOT_FOUND, "Cannot open %s: %s. %s.", name,
      g_strerror (cause), remedy);
  return -1;
}

static gint
compare_families (gconstpointer a, gconstpointer b)
{
  return (gint) g_inet_address_get_native_size ((GInetAddress *) a) -
      (gint) g_inet_address_get_native_size ((GInetAddress *) b);
}

GList *
ptz_resolve_host (const gchar *host, GCancellable *cancellable, GError **error)
{
  GInetAddress *literal = g_inet_address_new_from_string (host);

  if (literal)
    return g_list_prepend (NULL, literal);

  g_autoptr (GResolver) resolver = g_resolver_get_default ();
  g_autoptr (GError) cause = NULL;
  GList *addresses = g_resolver_lookup_by_name (resolver, host, cancellable, &cause);

  if (!addresses)
    g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_NOT_FOUND,
        "Cannot find the camera's host. %s. Check the name, or give its IP address.",
        cause->message);
  /* Cameras that announce an IPv6 address seldom take commands on it. */
  return g_list_sort (addresses, compare_families);
}

void
ptz_set_unreachable (GError **error, const PtzAddress *address, const gchar *reason)
{
  g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_NOT_FOUND,
      "Cannot reach %s on port %d: %s. Check the host and the port, that the camera is on, and "
      "that this protocol is enabled in its settings.",
      address->host, address->port, reason);
}
