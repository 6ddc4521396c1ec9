/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What .cao and .init files share: counts, lists of points, and load() lines. */
#pragma once

#include "base/scanner.h"
#include "geometry/pose.h"

#define PURSUIT_MAX_INCLUDE_DEPTH 16
#define PURSUIT_MAX_INCLUDES 1000  /* in all, counting a file each time it is loaded */
#define PURSUIT_MAX_COORDINATE 1e9 /* in a file's own unit; keeps every product finite */

/* One file's place in a tree of includes. */
typedef struct _PursuitSource PursuitSource;
typedef gboolean (*PursuitSourceReader) (PursuitSource *source, gpointer data, GError **error);

struct _PursuitSource {
  PursuitScanner scanner;
  PursuitPose placement; /* from this file's frame to the outermost file's */
  const PursuitSource *parent;
  struct _PursuitSourceTree *tree;
};

/* Calls `reader` on a file. `max_bytes` bounds it and its includes together. */
gboolean pursuit_source_read (
    const gchar *path, gsize max_bytes, PursuitSourceReader reader, gpointer data, GError **error);

/* Follows the load() lines that come next, calling the same reader on each file. */
gboolean pursuit_source_read_includes (PursuitSource *source, GError **error);

/* A count on a line of its own. */
gboolean pursuit_source_read_count (
    PursuitSource *source, const gchar *what, guint limit, guint *count, GError **error);

/* A count and that many points, which are placed and added to `points`, up to `limit` in all. */
gboolean pursuit_source_read_points (
    PursuitSource *source, guint limit, GArray *points, GError **error);

/* Three coordinates. */
gboolean pursuit_point_scan (PursuitScanner *scanner, PursuitVec3 *point, GError **error);
