/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/scratch.h"

#include "support/check.h"

#include <glib/gstdio.h>

static gchar *folder;

static void
remove_tree (const gchar *path)
{
  g_autoptr (GDir) entries =
      g_file_test (path, G_FILE_TEST_IS_SYMLINK) ? NULL : g_dir_open (path, 0, NULL);

  for (const gchar *name; entries && (name = g_dir_read_name (entries));) {
    g_autofree gchar *entry = g_build_filename (path, name, NULL);
    remove_tree (entry);
  }
  g_remove (path);
}

static void
remove_folder (void)
{
  remove_tree (folder);
}

const gchar *
scratch_path (const gchar *name)
{
  if (!folder) {
    folder = g_dir_make_tmp ("pursuit-XXXXXX", NULL);
    fail_unless (folder != NULL);
    atexit (remove_folder);
  }
  g_autofree gchar *path = g_build_filename (folder, name, NULL);
  return g_intern_string (path);
}

const gchar *
scratch_write (const gchar *name, gconstpointer contents, gssize size)
{
  const gchar *path = scratch_path (name);
  g_autofree gchar *parent = g_path_get_dirname (path);

  fail_unless (g_mkdir_with_parents (parent, 0700) == 0);
  fail_unless (
      g_file_set_contents_full (path, contents, size, G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL));
  return path;
}
