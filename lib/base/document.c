/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "base/document.h"

#include "base/scanner.h"
#include "base/text.h"

#include <string.h>
#include <yaml.h>

#define MAX_DEPTH 32
#define MAX_FIELDS 100000

typedef struct {
  PursuitField *open[MAX_DEPTH + 1]; /* the first holds the root */
  gboolean is_list[MAX_DEPTH + 1];
  guint depth, fields;
} Builder;

static PursuitField *
field_new (const gchar *name, guint line)
{
  PursuitField *field = g_new (PursuitField, 1);

  field->name = g_strdup (name);
  field->text = g_string_new (NULL);
  field->line = line;
  field->children = g_ptr_array_new_with_free_func ((GDestroyNotify) pursuit_field_free);
  return field;
}

void
pursuit_field_free (PursuitField *field)
{
  g_free (field->name);
  g_string_free (field->text, TRUE);
  g_ptr_array_unref (field->children);
  g_free (field);
}

static gboolean
open_field (Builder *builder, const gchar *name, guint line, GError **error)
{
  if (builder->depth == MAX_DEPTH || ++builder->fields > MAX_FIELDS) {
    g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_LIMIT,
        "The file passes the limit of %d fields, or of nesting them %d deep.", MAX_FIELDS,
        MAX_DEPTH);
    return FALSE;
  }

  PursuitField *field = field_new (name, line);
  g_ptr_array_add (builder->open[builder->depth]->children, field);
  builder->open[++builder->depth] = field;
  return TRUE;
}

static guint
xml_line (GMarkupParseContext *context)
{
  gint line;

  g_markup_parse_context_get_position (context, &line, NULL);
  return line;
}

static void
on_xml_start (GMarkupParseContext *context, const gchar *name, G_GNUC_UNUSED const gchar **keys,
    G_GNUC_UNUSED const gchar **values, gpointer builder, GError **error)
{
  open_field (builder, name, xml_line (context), error);
}

static void
on_xml_end (G_GNUC_UNUSED GMarkupParseContext *context, G_GNUC_UNUSED const gchar *name,
    gpointer data, G_GNUC_UNUSED GError **error)
{
  Builder *builder = data;

  builder->depth--;
}

static void
on_xml_text (G_GNUC_UNUSED GMarkupParseContext *context, const gchar *text, gsize length,
    gpointer data, G_GNUC_UNUSED GError **error)
{
  const Builder *builder = data;

  g_string_append_len (builder->open[builder->depth]->text, text, length);
}

static gboolean
read_xml (Builder *builder, const gchar *path, const gchar *text, GError **error)
{
  static const GMarkupParser parser = { on_xml_start, on_xml_end, on_xml_text, NULL, NULL };
  g_autoptr (GMarkupParseContext) context =
      g_markup_parse_context_new (&parser, G_MARKUP_TREAT_CDATA_AS_TEXT, builder, NULL);
  g_autoptr (GError) cause = NULL;

  if (g_markup_parse_context_parse (context, text, -1, &cause) &&
      g_markup_parse_context_end_parse (context, &cause))
    return TRUE;

  /* GMarkup's own messages have the line in them. */
  const gboolean ours = cause->domain == PURSUIT_ERROR;
  g_set_error_literal (
      error, PURSUIT_ERROR, ours ? cause->code : PURSUIT_ERROR_MALFORMED, cause->message);
  return pursuit_error_locate (error, path, ours ? xml_line (context) : 0);
}

/* A key opens a field and its value closes it. `keyed` says that one is open and waiting. */
static gboolean
take_yaml_event (Builder *builder, const yaml_event_t *event, gboolean *keyed, GError **error)
{
  const gchar *value = event->type == YAML_SCALAR_EVENT ? (gchar *) event->data.scalar.value : "";
  const guint line = event->start_mark.line + 1;
  const gboolean was_keyed = *keyed;

  *keyed = FALSE;
  switch (event->type) {
    case YAML_SCALAR_EVENT:
    case YAML_ALIAS_EVENT:
      if (!was_keyed && !builder->is_list[builder->depth]) {
        *keyed = TRUE;
        return open_field (builder, value, line, error);
      }
      g_string_append_c (g_string_append (builder->open[builder->depth]->text, value), ' ');
      builder->depth -= was_keyed;
      return TRUE;
    case YAML_MAPPING_START_EVENT:
    case YAML_SEQUENCE_START_EVENT:
      if (!was_keyed && !open_field (builder, "", line, error))
        return FALSE;
      builder->is_list[builder->depth] = event->type == YAML_SEQUENCE_START_EVENT;
      return TRUE;
    case YAML_MAPPING_END_EVENT:
    case YAML_SEQUENCE_END_EVENT:
      builder->depth -= MIN (builder->depth, was_keyed ? 2U : 1U);
      return TRUE;
    default:
      return TRUE;
  }
}

static gboolean
read_yaml_events (
    Builder *builder, yaml_parser_t *parser, const gchar *path, const gchar *advice, GError **error)
{
  for (gboolean keyed = FALSE, ended = FALSE; !ended;) {
    yaml_event_t event;

    if (!yaml_parser_parse (parser, &event)) {
      g_set_error (error, PURSUIT_ERROR, PURSUIT_ERROR_MALFORMED, "This is not valid YAML: %s.%s",
          parser->problem, advice);
      return pursuit_error_locate (error, path, parser->problem_mark.line + 1);
    }

    const gboolean taken = take_yaml_event (builder, &event, &keyed, error);
    const guint line = event.start_mark.line + 1;
    ended = event.type == YAML_DOCUMENT_END_EVENT || event.type == YAML_STREAM_END_EVENT;
    yaml_event_delete (&event);
    if (!taken)
      return pursuit_error_locate (error, path, line);
  }
  return TRUE;
}

/* OpenCV's "%YAML:1.0" is not YAML, and neither it nor the "---" after it may be indented. */
static void
blank_yaml_header (gchar *text)
{
  PursuitScanner scanner = pursuit_scanner_start (NULL, text);

  if (pursuit_scanner_more (&scanner) && pursuit_scanner_accept (&scanner, "%YAML"))
    pursuit_scanner_skip_line (&scanner);
  if (pursuit_scanner_more (&scanner))
    pursuit_scanner_accept_word (&scanner, "---");
  for (; text < scanner.at; text++)
    *text = *text == '\n' ? '\n' : ' ';
}

static gboolean
read_yaml (Builder *builder, const gchar *path, gchar *text, GError **error)
{
  const gboolean mixed = strstr (text, "\n\t") && strstr (text, "\n ");
  const gchar *advice = mixed ? " Indent with spaces alone, not with tabs too." : "";
  yaml_parser_t parser;

  blank_yaml_header (text);
  g_strdelimit (text, "\t", ' '); /* editors indent with tabs, which YAML forbids */
  yaml_parser_initialize (&parser);
  yaml_parser_set_input_string (&parser, (const guchar *) text, strlen (text));

  const gboolean valid = read_yaml_events (builder, &parser, path, advice, error);
  yaml_parser_delete (&parser);
  return valid;
}

PursuitField *
pursuit_document_load (const gchar *path, gsize max_bytes, GError **error)
{
  g_autofree gchar *text = pursuit_text_load (path, max_bytes, error);
  g_autoptr (PursuitField) holder = field_new ("", 1);
  Builder builder = { .open = { holder } };

  if (!text)
    return NULL;

  const gboolean is_xml = text[strspn (text, " \t\n")] == '<';
  if (!(is_xml ? read_xml (&builder, path, text, error) : read_yaml (&builder, path, text, error)))
    return NULL;
  return holder->children->len > 0 ? g_ptr_array_steal_index (holder->children, 0)
                                   : g_steal_pointer (&holder);
}

gboolean
pursuit_field_is (const PursuitField *field, const gchar *names)
{
  while (*names) {
    const gchar *letter = field->name + strspn (field->name, "_");

    for (; *letter && *names != ' ' && g_ascii_tolower (*letter) == *names; names++)
      letter += 1 + strspn (letter + 1, "_");
    if (!*letter && (*names == ' ' || !*names))
      return TRUE;
    names += strcspn (names, " ");
    names += *names == ' ';
  }
  return FALSE;
}

const PursuitField *
pursuit_field_find (const PursuitField *parent, const gchar *names)
{
  for (guint i = 0; i < parent->children->len; i++)
    if (pursuit_field_is (parent->children->pdata[i], names))
      return parent->children->pdata[i];
  return NULL;
}
