#include "net/files/sheet.h"

#include <csv.h>
#include <string.h>

#include "core/error.h"

#define SEPARATORS ",;\t|"
#define MAX_LINES_ABOVE 200 /* not counting empty ones */
#define MAX_BYTES_ABOVE 262144
#define MAX_HEADER_BYTES 65536
#define MAX_ROW_BYTES MIB

struct Sheet {
    const Text *text;
    TextLine line;
    struct csv_parser parser;
    GPtrArray *fields;
    gboolean row_ended;
    GStrv header;
    int columns; /* up to the last that has a name */
    int row_line, comments;
};

static void on_field(void *start, size_t length, void *data)
{
    g_ptr_array_add(((Sheet *)data)->fields, length ? text_tidy(start, length) : g_strdup(""));
}

static void on_row(int ending G_GNUC_UNUSED, void *data)
{
    ((Sheet *)data)->row_ended = TRUE;
}

static int is_space(unsigned char character)
{
    return character == ' ';
}

static void start_row(Sheet *sheet)
{
    g_ptr_array_set_size(sheet->fields, 0);
    sheet->row_ended = FALSE;
    sheet->row_line = sheet->line.number;
}

/* The parser is fed line by line, since it does not count lines itself. */
static void feed_line(Sheet *sheet)
{
    csv_parse(&sheet->parser, sheet->line.start, sheet->line.length, on_field, on_row, sheet);
    csv_parse(&sheet->parser, "\n", 1, on_field, on_row, sheet);
}

static char *const *ended_fields(Sheet *sheet)
{
    g_ptr_array_add(sheet->fields, NULL);
    return (char *const *)sheet->fields->pdata;
}

/* Up to the last field that is not empty. */
static int filled_count(char *const fields[])
{
    int count = 0;
    for (int i = 0; fields[i]; i++)
        count = *fields[i] ? i + 1 : count;
    return count;
}

/* Alone, so that a stray quotation mark in a title spoils nothing. */
static char *const *split_line(Sheet *sheet, char separator)
{
    csv_set_delim(&sheet->parser, separator);
    start_row(sheet);
    feed_line(sheet);
    csv_fini(&sheet->parser, on_field, on_row, sheet);
    return ended_fields(sheet);
}

static gboolean find_header(Sheet *sheet, HeaderTest test, const void *data, GError **error)
{
    TextLine best_line = {0};
    char best_separator = 0;
    int best_score = 0, best_count = 0;
    for (int seen = 0;
         best_score < SHEET_HEADER_FITS && seen < MAX_LINES_ABOVE && text_next_line(sheet->text, &sheet->line);) {
        if (sheet->line.length > MAX_HEADER_BYTES)
            return refuse_at(error, sheet->text->name, sheet->line.number,
                             "this line of %zu bytes is too long for a header or a title", sheet->line.length);
        if (sheet->line.start - sheet->text->chars > MAX_BYTES_ABOVE && best_separator)
            break;
        seen += sheet->line.length > 0;
        for (const char *separator = SEPARATORS; *separator && sheet->line.length > 0; separator++) {
            char *const *fields = split_line(sheet, *separator);
            int count = filled_count(fields), score = count > 0 ? test(fields, data) : 0;
            if (score > best_score || (score == best_score && count > best_count))
                best_line = sheet->line, best_separator = *separator, best_score = score, best_count = count;
        }
    }
    if (!best_separator)
        return refuse(error, "%s: the file is empty", sheet->text->name);
    sheet->line = best_line;
    sheet->header = g_strdupv((char **)split_line(sheet, best_separator));
    sheet->columns = best_count;
    return TRUE;
}

Sheet *sheet_open(const Text *text, HeaderTest test, const void *data, GError **error)
{
    g_autoptr(Sheet) sheet = g_new0(Sheet, 1);
    sheet->text = text;
    sheet->fields = g_ptr_array_new_with_free_func(g_free);
    csv_init(&sheet->parser, 0); /* not strict: 51°30'26" has a bare quotation mark */
    csv_set_space_func(&sheet->parser, is_space);
    csv_set_blk_size(&sheet->parser, 16384);
    return find_header(sheet, test, data, error) ? g_steal_pointer(&sheet) : NULL;
}

void sheet_free(Sheet *sheet)
{
    if (!sheet)
        return;
    csv_free(&sheet->parser);
    g_ptr_array_unref(sheet->fields);
    g_strfreev(sheet->header);
    g_free(sheet);
}

char *const *sheet_header(const Sheet *sheet)
{
    return sheet->header;
}

char sheet_separator(const Sheet *sheet)
{
    return (char)csv_get_delim((struct csv_parser *)&sheet->parser);
}

#define REFUSE(sheet, error, ...) refuse_at(error, (sheet)->text->name, (sheet)->row_line, __VA_ARGS__)

/* A row may well start with a name such as #12. */
static gboolean is_comment(const Sheet *sheet)
{
    const TextLine *line = &sheet->line;
    return *line->start == '#' && (line->start[1] == ' ' || line->start[1] == '#' ||
                                   !memchr(line->start, sheet_separator(sheet), line->length));
}

/* A quoted field may go on over several lines. */
static gboolean read_row(Sheet *sheet, GError **error)
{
    const char *start = sheet->line.start;
    start_row(sheet);
    do {
        if ((size_t)(sheet->line.start - start) + sheet->line.length > MAX_ROW_BYTES)
            return REFUSE(sheet, error, "this row is longer than 1 MiB; is a quotation mark not closed?");
        feed_line(sheet);
    } while (!sheet->row_ended && text_next_line(sheet->text, &sheet->line));
    return sheet->row_ended || REFUSE(sheet, error, "a quotation mark is not closed");
}

/* An unclosed quotation mark takes in the rows up to the next one, and may leave the right number of fields. */
static gboolean holds_a_row(const Sheet *sheet, const char *field)
{
    int separators = 0;
    for (const char *at = field; *at; at++)
        separators += *at == sheet_separator(sheet);
    return strchr(field, '\n') && separators >= sheet->columns - 1;
}

static gboolean check_row(const Sheet *sheet, char *const fields[], GError **error)
{
    int count = sheet->fields->len - 1, most = g_strv_length(sheet->header);
    for (int i = 0; i < count && sheet->line.number > sheet->row_line; i++)
        if (holds_a_row(sheet, fields[i]))
            return REFUSE(sheet, error, "a quotation mark is not closed before line %d", sheet->line.number);
    if (count < sheet->columns)
        return REFUSE(sheet, error, "this row has %d fields, but the header has %d", count, sheet->columns);
    if (filled_count(fields) > most || count > most + 1)
        return REFUSE(sheet, error, "this row has %d fields, but the header has %d%s", count, most,
                      sheet_separator(sheet) == ',' ? "; a decimal comma, or a comma in a name, needs quotation marks"
                                                    : "");
    return TRUE;
}

char *const *sheet_next(Sheet *sheet, GError **error)
{
    while (text_next_line(sheet->text, &sheet->line)) {
        if (strspn(sheet->line.start, " ") == sheet->line.length)
            continue;
        if (is_comment(sheet)) {
            sheet->comments++;
            continue;
        }
        if (!read_row(sheet, error))
            return NULL;
        char *const *fields = ended_fields(sheet);
        if (filled_count(fields) > 0)
            return check_row(sheet, fields, error) ? fields : NULL;
    }
    return NULL;
}

int sheet_line(const Sheet *sheet)
{
    return sheet->row_line;
}

int sheet_comments(const Sheet *sheet)
{
    return sheet->comments;
}
