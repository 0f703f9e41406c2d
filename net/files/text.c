#include "net/files/text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#define ZLIB_CONST
#include <zlib.h>

#include "core/error.h"

#define BLOCK_BYTES 65536
#define GZIP_MARK "\x1f\x8b"

typedef struct {
    const char *at;
    size_t size;
} Bytes;

static gboolean starts_with(Bytes bytes, const char *mark)
{
    return bytes.size >= strlen(mark) && memcmp(bytes.at, mark, strlen(mark)) == 0;
}

static gboolean refuse_size(GError **error, const char *name, const char *verb, size_t max_bytes)
{
    return refuse(error, "%s: the file is too large: it %s more than the limit of %g MiB", name, verb,
                  (double)max_bytes / MIB);
}

/* Gives the unpacked size, or -1. Without `out` it only counts. A file may be several gzip files joined. */
static gssize unpack(const char *name, Bytes packed, size_t max_bytes, GString *out, GError **error)
{
    z_stream stream = {.next_in = (const Bytef *)packed.at, .avail_in = packed.size};
    int status = inflateInit2(&stream, MAX_WBITS + 16);
    size_t size = 0;
    while (status == Z_OK && size <= max_bytes) {
        char block[BLOCK_BYTES];
        stream.next_out = (Bytef *)block;
        stream.avail_out = sizeof block;
        status = inflate(&stream, Z_NO_FLUSH);
        size += sizeof block - stream.avail_out;
        if (out)
            g_string_append_len(out, block, sizeof block - stream.avail_out);
        for (; status == Z_STREAM_END && stream.avail_in > 0 && !*stream.next_in; stream.avail_in--)
            stream.next_in++; /* padding */
        if (status == Z_STREAM_END && stream.avail_in > 0)
            status = inflateReset(&stream);
    }
    if (size > max_bytes)
        refuse_size(error, name, "unpacks to", max_bytes);
    else if (status != Z_STREAM_END)
        refuse(error, "%s: the gzip data is damaged: %s", name, stream.msg ? stream.msg : "it is cut short");
    inflateEnd(&stream);
    return size <= max_bytes && status == Z_STREAM_END ? (gssize)size : -1;
}

static gboolean check_not_foreign(const char *name, Bytes bytes, GError **error)
{
    static const char *const FOREIGN[][2] = {
        {"PK\3\4", "a zip archive or a workbook; unpack it, or save the sheet as CSV"},
        {"\xd0\xcf\x11\xe0", "an Office document; save the sheet as CSV"},
        {"\3757zXZ", "packed with xz; unpack it, or use gzip"},
        {"\x28\xb5\x2f\xfd", "packed with zstd; unpack it, or use gzip"},
        {"BZh91AY", "packed with bzip2; unpack it, or use gzip"},
        {GZIP_MARK, "packed with gzip twice"},
        {"%PDF-", "a PDF document"},
        {"SQLite format 3", "an SQLite database"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(FOREIGN); i++)
        if (starts_with(bytes, FOREIGN[i][0]))
            return refuse(error, "%s: this is not a text file: it is %s", name, FOREIGN[i][1]);
    return TRUE;
}

typedef enum { NARROW, UTF16_LITTLE, UTF16_BIG } Width;

/* Our files are mostly ASCII, so UTF-16 without a mark shows as zeros in every second byte. */
static Width width_of(Bytes bytes)
{
    if (starts_with(bytes, "\xff\xfe") || starts_with(bytes, "\xfe\xff"))
        return *bytes.at == '\xff' ? UTF16_LITTLE : UTF16_BIG;
    size_t zeros[2] = {0, 0}, sample = MIN(bytes.size, 4096);
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += !bytes.at[i];
    for (int side = 0; side < 2; side++)
        if (zeros[side] > sample / 8 && zeros[side] > 4 * zeros[!side])
            return side ? UTF16_LITTLE : UTF16_BIG;
    return NARROW;
}

#define BROKEN ((gunichar)-1)

static gunichar take_unit(Bytes *bytes, Width width)
{
    if (bytes->size < 2)
        return BROKEN;
    const guchar *pair = (const guchar *)bytes->at;
    *bytes = (Bytes){bytes->at + 2, bytes->size - 2};
    return width == UTF16_BIG ? pair[0] << 8 | pair[1] : pair[1] << 8 | pair[0];
}

static gunichar take_utf16(Bytes *bytes, Width width)
{
    gunichar high = take_unit(bytes, width);
    if (high < 0xd800 || high > 0xdfff)
        return high;
    gunichar low = take_unit(bytes, width);
    return high < 0xdc00 && low >= 0xdc00 && low <= 0xdfff ? 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00)
                                                           : BROKEN;
}

/* Byte by byte, since a file that two editors have touched may hold both encodings. */
static gunichar take_narrow(Bytes *bytes, gboolean *legacy)
{
    /* Where Windows-1252 departs from Latin-1. */
    static const gunichar2 FROM_0X80[32] = {0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021,
                                            0x2c6,  0x2030, 0x160,  0x2039, 0x152,  0x8d,   0x17d,  0x8f,
                                            0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                            0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};
    guchar first = *bytes->at;
    gunichar character = first < 0x80 ? first : g_utf8_get_char_validated(bytes->at, MIN(bytes->size, 4));
    *legacy = character > 0x10ffff;
    size_t used = *legacy ? 1 : g_utf8_skip[first];
    *bytes = (Bytes){bytes->at + used, bytes->size - used};
    return !*legacy ? character : first < 0xa0 ? FROM_0X80[first - 0x80] : first;
}

static gboolean transcode(Text *text, Bytes bytes, GString *out, GError **error)
{
    Width width = width_of(bytes);
    int line = 1;
    for (gunichar last = 0, character; bytes.size > 0; last = character) {
        gboolean legacy = FALSE;
        character = width == NARROW ? take_narrow(&bytes, &legacy) : take_utf16(&bytes, width);
        if (character == BROKEN)
            return refuse_at(error, text->name, line, "the UTF-16 text is damaged or cut short");
        if (character == 0)
            return refuse_at(error, text->name, line,
                             "this is not text in UTF-8, UTF-16 or Latin-1: it holds zero bytes");
        if (legacy && !text->legacy_line)
            text->legacy_line = line;
        gboolean is_mark =
            (character == 0xfeff && out->len == 0) || (character == 0x1a && bytes.size == 0); /* DOS's end */
        if (is_mark || (character == '\n' && last == '\r'))
            continue;
        line += character == '\n' || character == '\r';
        if (character < 0x80)
            g_string_append_c(out, character == '\r' ? '\n' : (char)character);
        else
            g_string_append_unichar(out, character);
    }
    return TRUE;
}

Text *text_decode(const char *name, const void *data, size_t size, size_t max_bytes, GError **error)
{
    Bytes bytes = {data, size};
    if (size > max_bytes) {
        refuse_size(error, name, "holds", max_bytes);
        return NULL;
    }
    g_autoptr(GString) unpacked = NULL;
    if (starts_with(bytes, GZIP_MARK)) {
        gssize unpacked_size = unpack(name, bytes, max_bytes, NULL, error);
        if (unpacked_size < 0 ||
            unpack(name, bytes, max_bytes, unpacked = g_string_sized_new(unpacked_size), error) < 0)
            return NULL;
        bytes = (Bytes){unpacked->str, unpacked->len};
    }
    g_autoptr(Text) text = g_new0(Text, 1);
    text->name = g_strdup(name);
    GString *chars = g_string_sized_new(bytes.size);
    gboolean decoded = check_not_foreign(name, bytes, error) && transcode(text, bytes, chars, error);
    text->chars = g_string_free(chars, FALSE);
    return decoded ? g_steal_pointer(&text) : NULL;
}

gboolean text_fits(const char *path, size_t max_bytes, GError **error)
{
    struct stat status;
    return stat(path, &status) != 0 || (size_t)status.st_size <= max_bytes ||
           refuse_size(error, path, "holds", max_bytes);
}

/* A pipe has no size to ask for, so reading stops just past the limit. Gives 0 or an errno. */
static int read_bytes(const char *path, size_t max_bytes, GString *bytes)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return errno;
    char block[BLOCK_BYTES];
    for (size_t size; bytes->len <= max_bytes && (size = fread(block, 1, sizeof block, file)) > 0;)
        g_string_append_len(bytes, block, size);
    int problem = ferror(file) ? errno : 0;
    fclose(file);
    return problem;
}

Text *text_read(const char *path, size_t max_bytes, GError **error)
{
    if (!text_fits(path, max_bytes, error))
        return NULL;
    g_autoptr(GString) bytes = g_string_new(NULL);
    int problem = read_bytes(path, max_bytes, bytes);
    if (!problem)
        return text_decode(path, bytes->str, bytes->len, max_bytes, error);
    refuse(error, "cannot open %s: %s", path, g_strerror(problem));
    return NULL;
}

void text_free(Text *text)
{
    if (!text)
        return;
    g_free(text->name);
    g_free(text->chars);
    g_free(text);
}

gboolean text_next_line(const Text *text, TextLine *line)
{
    const char *start = line->start ? line->start + line->length : text->chars;
    start += line->start && *start;
    if (!*start)
        return FALSE;
    const char *end = start;
    while (*end && *end != '\n')
        end++;
    *line = (TextLine){start, end - start, line->number + 1};
    return TRUE;
}

/* Or 0 if it has none. */
static char ascii_for(gunichar character)
{
    if (character == 0x2212 || character == 0x2013)
        return '-';
    if (character == 0x2018 || character == 0x2019 || character == 0x2032 || character == 0xb4)
        return '\'';
    if (character == 0x201c || character == 0x201d || character == 0x2033)
        return '"';
    return g_unichar_isspace(character) || character == 0xfeff || character == 0x200b ? ' ' : 0;
}

char *text_tidy(const char *start, size_t length)
{
    char *tidy = g_malloc(length + 1), *out = tidy;
    for (const char *at = start; at < start + length; at = g_utf8_next_char(at)) {
        char plain = (guchar)*at < 0x80 ? *at : ascii_for(g_utf8_get_char(at));
        if (plain)
            *out++ = plain;
        else
            out += g_unichar_to_utf8(g_utf8_get_char(at), out);
    }
    *out = '\0';
    return g_strstrip(tidy);
}

int text_cut(const char *piece, int most)
{
    int length = (int)strnlen(piece, most);
    while (length > 0 && (piece[length] & 0xc0) == 0x80)
        length--;
    return length;
}

GStrv text_words(const char *line, const char *separators, int most)
{
    GStrv words = g_new0(char *, most + 1);
    line += strspn(line, separators);
    for (int i = 0; i < most && *line; i++) {
        size_t length = i + 1 < most ? strcspn(line, separators) : strlen(line);
        words[i] = g_strndup(line, length);
        line += length + strspn(line + length, separators);
    }
    return words;
}
