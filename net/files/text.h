/* The one way in for a text file, however it was saved: packed with gzip or not; in UTF-8, UTF-16 or Windows-1252
 * (which includes Latin-1), with or without a byte-order mark; with LF, CRLF or CR. */
#pragma once

#include <glib.h>

#define MIB ((size_t)1 << 20)
#define SCRIPT_MAX_BYTES (64 * MIB)

/* How a message quotes a piece of a file, which may be of any length: QUOTED in the format, and CUT(piece). */
#define QUOTED "'%.*s'"
#define CUT(piece) text_cut(piece, 80), (piece)

typedef struct {
    char *name;      /* for messages */
    char *chars;     /* valid UTF-8 with LF line ends, and no zero byte but the last */
    int legacy_line; /* the first line that was not UTF-8, and so was taken as Windows-1252; or 0 */
} Text;

/* `max_bytes` limits the file and what it unpacks to, and is checked before the memory is taken. */
Text *text_read(const char *path, size_t max_bytes, GError **error);
Text *text_decode(const char *name, const void *data, size_t size, size_t max_bytes, GError **error);
void text_free(Text *text);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Text, text_free)

/* The check on size that text_read starts with. A missing file passes. */
gboolean text_fits(const char *path, size_t max_bytes, GError **error);

/* A line without its end. Start from {0}. */
typedef struct {
    const char *start;
    size_t length;
    int number; /* from 1 */
} TextLine;

gboolean text_next_line(const Text *text, TextLine *line);

/* A copy without the spaces around it, and with ASCII for a typesetter's spaces, minus signs and quotation marks. */
char *text_tidy(const char *start, size_t length);

/* The bytes of a piece of UTF-8 to keep: at most `most`, and never part of a character. */
int text_cut(const char *piece, int most);

/* The words of a tidy line, between any of `separators`. It keeps at most `most`, of which the last is the rest. */
GStrv text_words(const char *line, const char *separators, int most);
