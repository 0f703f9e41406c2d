#include "cli/table.h"

#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "core/value.h"
#include "core/words.h"

typedef struct {
    char *name;
    int width;
    gboolean has_text, has_number;
} Column;

struct Table {
    Format format;
    gboolean brief;
    int count;
    Column *columns;
    int64_t rows;
    GPtrArray *cells; /* of the aligned formats, row by row from the heading */
};

gboolean format_named(const char *name, Format *format, GError **error)
{
    int index = name ? words_index(FORMAT_NAMES, name) : FORMAT_TABLE;
    *format = MAX(index, 0);
    g_autofree char *names = words_listed(FORMAT_NAMES);
    return index >= 0 || refuse(error, "--format %s is not allowed; it must be one of %s", name, names);
}

static gboolean is_aligned(const Table *table)
{
    return table->format == FORMAT_TABLE || table->format == FORMAT_MARKDOWN;
}

static char *text_of(const Table *table, Field field)
{
    if (field.type == FIELD_NULL || field.type == FIELD_TEXT)
        return g_utf8_make_valid(field.type == FIELD_TEXT ? field.text : "", -1);
    if (field.type != FIELD_REAL)
        return g_strdup_printf("%" G_GINT64_FORMAT, field.integer);
    if (is_aligned(table)) {
        int digits = table->brief ? 4 : 6;
        gboolean long_whole = fabs(field.real) >= pow(10, digits) && fabs(field.real) < 1e15;
        return long_whole ? g_strdup_printf("%.0f", field.real) : g_strdup_printf("%.*g", digits, field.real);
    }
    if (isinf(field.real)) /* JSON has no word for it, and every reader takes this */
        return g_strdup(field.real > 0 ? "1e999" : "-1e999");
    g_autoptr(Value) shortest = value_number(field.real);
    return g_strdup(shortest->text);
}

/* A spreadsheet runs text that starts like a formula, even in quotes, unless an apostrophe comes first. */
static gboolean is_like_formula(const char *text)
{
    g_autoptr(Value) value = *text && strchr("=+-@\t\r", *text) ? value_parse(text) : NULL;
    return value && value->type == VALUE_TEXT;
}

static void print_csv(FieldType type, const char *text)
{
    gboolean quoted = strpbrk(text, ",\"\r\n") != NULL;
    g_autoptr(GString) escaped = g_string_new(text);
    g_string_replace(escaped, "\"", "\"\"", 0);
    if (type == FIELD_TEXT && is_like_formula(text))
        g_string_prepend_c(escaped, '\'');
    printf(quoted ? "\"%s\"" : "%s", escaped->str);
}

static void print_json_string(const char *text)
{
    putchar('"');
    for (; *text; text++)
        if ((guchar)*text < ' ')
            printf("\\u%04x", *text);
        else
            printf("%s%c", *text == '"' || *text == '\\' ? "\\" : "", *text);
    putchar('"');
}

static void print_json(const char *name, FieldType type, const char *text)
{
    print_json_string(name);
    fputs(": ", stdout);
    if (type == FIELD_TEXT)
        print_json_string(text);
    else
        fputs(type == FIELD_NULL ? "null" : text, stdout);
}

static int width_of(const char *text)
{
    int width = 0;
    for (; *text; text = g_utf8_next_char(text)) {
        gunichar character = g_utf8_get_char(text);
        width += g_unichar_iszerowidth(character) ? 0 : 1 + g_unichar_iswide(character);
    }
    return width;
}

static void hold(Table *table, Column *column, const char *text)
{
    GString *cell = g_string_new(NULL);
    for (; *text; text++) {
        if (table->format == FORMAT_MARKDOWN && strchr("\\|<*`", *text))
            g_string_append_c(cell, '\\');
        g_string_append_c(cell, g_ascii_iscntrl(*text) ? ' ' : *text);
    }
    column->width = MAX(column->width, width_of(cell->str));
    g_ptr_array_add(table->cells, g_string_free(cell, FALSE));
}

static void put(Table *table, int index, FieldType type, const char *text)
{
    gboolean last = index == table->count - 1;
    if (is_aligned(table)) {
        hold(table, &table->columns[index], text);
    } else if (table->format == FORMAT_CSV) {
        /* Readers skip a blank line, so a row of one empty field is quoted. */
        if (table->count == 1 && !*text)
            fputs("\"\"", stdout);
        print_csv(type, text);
        putchar(last ? '\n' : ',');
    } else {
        fputs(index > 0 ? ", " : table->rows > 0 ? ",\n {" : "[{", stdout);
        print_json(table->columns[index].name, type, text);
        fputs(last ? "}" : "", stdout);
    }
}

Table *table_new(Format format, const char *const names[])
{
    Table *table = g_new(Table, 1);
    int count = g_strv_length((char **)names);
    *table = (Table){format, FALSE, count, g_new0(Column, count), 0, g_ptr_array_new_with_free_func(g_free)};
    for (int i = 0; i < count; i++) {
        table->columns[i] = (Column){g_utf8_make_valid(names[i], -1), .width = format == FORMAT_MARKDOWN ? 3 : 1};
        if (format != FORMAT_JSON)
            put(table, i, FIELD_TEXT, table->columns[i].name);
    }
    return table;
}

void table_free(Table *table)
{
    for (int i = 0; i < table->count; i++)
        g_free(table->columns[i].name);
    g_free(table->columns);
    g_ptr_array_unref(table->cells);
    g_free(table);
}

void table_make_brief(Table *table)
{
    table->brief = TRUE;
}

void table_add(Table *table, const Field row[])
{
    for (int i = 0; i < table->count; i++) {
        g_autofree char *text = text_of(table, row[i]);
        table->columns[i].has_text |= row[i].type == FIELD_TEXT && *text;
        table->columns[i].has_number |= row[i].type != FIELD_TEXT && *text;
        put(table, i, row[i].type, text);
    }
    table->rows++;
}

/* NULL `cells` give the rule under the heading. */
static void print_line(const Table *table, char *const cells[])
{
    gboolean markdown = table->format == FORMAT_MARKDOWN;
    g_autoptr(GString) line = g_string_new(markdown ? "| " : "");
    for (int i = 0; i < table->count; i++) {
        const Column *column = &table->columns[i];
        if (table->brief && !column->has_text && !column->has_number)
            continue;
        gboolean right = column->has_number && !column->has_text;
        const char *text = cells ? cells[i] : markdown && right ? ":" : "";
        g_autofree char *padding = g_strnfill(column->width - width_of(text), cells ? ' ' : '-');
        g_string_append_printf(line, "%s%s%s", right ? padding : text, right ? text : padding, markdown ? " | " : "  ");
    }
    puts(g_strchomp(line->str));
}

void table_end(Table *table)
{
    if (table->format == FORMAT_JSON)
        puts(table->rows > 0 ? "]" : "[]");
    for (guint first = 0; first < table->cells->len; first += table->count) {
        print_line(table, (char **)table->cells->pdata + first);
        if (first == 0)
            print_line(table, NULL);
    }
}
