/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A TCP connection, set up so that no command waits in it. */
#include "device/transport/socket.h"

#include <gio/gnetworking.h>

#define CONNECT_TIMEOUT 3     /* seconds */
#define DELIVERY_TIMEOUT 1500 /* milliseconds until the kernel gives up on a command */
#define KEEPALIVE_IDLE 5      /* seconds */

static GSocket *
make_socket (G_GNUC_UNUSED const PtzAddress *address, GSocketAddress *peer,
    GCancellable *cancellable, GError **error)
{
  g_autoptr (GSocket) socket = g_socket_new (
      g_socket_address_get_family (peer), G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, error);

  if (!socket)
    return NULL;
  g_socket_set_timeout (socket, CONNECT_TIMEOUT);
  if (!g_socket_connect (socket, peer, cancellable, error))
    return NULL;
  g_socket_set_timeout (socket, 0);
  g_socket_set_keepalive (socket, TRUE);
  g_socket_set_option (socket, IPPROTO_TCP, TCP_NODELAY, TRUE, NULL);
#ifdef TCP_USER_TIMEOUT
  g_socket_set_option (socket, IPPROTO_TCP, TCP_USER_TIMEOUT, DELIVERY_TIMEOUT, NULL);
  g_socket_set_option (socket, IPPROTO_TCP, TCP_KEEPIDLE, KEEPALIVE_IDLE, NULL);
  g_socket_set_option (socket, IPPROTO_TCP, TCP_KEEPINTVL, 1, NULL);
#endif
  return g_steal_pointer (&socket);
}

static PtzLink *
tcp_open (const PtzAddress *address, GCancellable *cancellable, GError **error)
{
  return ptz_socket_link_open (address, make_socket, cancellable, error);
}

static gssize
tcp_read (PtzLink *link, guint8 *bytes, gsize size, GError **error)
{
  PtzSocketLink *self = (PtzSocketLink *) link;
  g_autoptr (GError) cause = NULL;
  const gssize count = g_socket_receive (self->socket, (gchar *) bytes, size, NULL, &cause);

  if (count < 0)
    return ptz_socket_link_read_failed (self, cause, error);
  if (count == 0)
    ptz_set_unreachable (error, self->address, "it closed the connection");
  return count > 0 ? count : -1;
}

static void
tcp_close (PtzLink *link, gboolean discard)
{
  PtzSocketLink *self = (PtzSocketLink *) link;
  const struct linger reset = { .l_onoff = TRUE };
  gchar unread[4096];

  /* Closing with unread input resets the connection too, which could cost the last stop. */
  if (discard)
    setsockopt (link->fd, SOL_SOCKET, SO_LINGER, &reset, sizeof reset);
  else
    g_socket_receive (self->socket, unread, sizeof unread, NULL, NULL);
  ptz_socket_link_free (self);
}

const PtzTransport ptz_transport_tcp = {
  .open = tcp_open,
  .write = ptz_socket_link_write,
  .read = tcp_read,
  .close = tcp_close,
};
