/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* XML and YAML, read into the same kind of tree. */
#pragma once

#include <glib.h>

/* An element, or a key with its value. Attributes and tags are dropped. */
typedef struct {
  gchar *name;   /* empty for an item of a YAML list */
  GString *text; /* a YAML list of plain values has them here, with spaces between */
  guint line;
  GPtrArray *children;
} PursuitField;

/* The root of an XML file, or of a YAML file's first document, told apart by their content.
 * OpenCV's dialect of YAML is read too. */
PursuitField *pursuit_document_load (const gchar *path, gsize max_bytes, GError **error);

void pursuit_field_free (PursuitField *field);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (PursuitField, pursuit_field_free)

/* Whether the field has one of the `names`, which are in lower case and separated by spaces.
 * Case and underscores are ignored in the field's name, so "imagewidth" fits image_Width. */
gboolean pursuit_field_is (const PursuitField *field, const gchar *names);

/* The first child that has one of the `names`, or NULL. */
const PursuitField *pursuit_field_find (const PursuitField *parent, const gchar *names);
