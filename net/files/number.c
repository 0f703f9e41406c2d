#include "net/files/number.h"

#include <math.h>
#include <string.h>

#include "core/error.h"

#define DIGITS "0123456789"
#define MAX_CHARS 400 /* beyond any double, written in full */

gboolean number_parse(const char *text, double *number)
{
    char copy[MAX_CHARS], *end;
    if (!*text || text[strspn(text, DIGITS "+-.,eE")] || g_strlcpy(copy, text, sizeof copy) >= sizeof copy)
        return FALSE;
    *number = g_ascii_strtod(g_strdelimit(copy, ",", '.'), &end);
    return !*end && isfinite(*number);
}

/* Thousands */

/* Where the digits that `mark` sets apart in threes end, as in 12,345,678; NULL if the text does not start so. */
static const char *end_of_groups(const char *text, char mark)
{
    text += *text == '-' || *text == '+';
    size_t lead = strspn(text, DIGITS);
    if (lead < 1 || lead > 3 || *text == '0' || text[lead] != mark)
        return NULL;
    for (text += lead; *text == mark; text += 4)
        if (strspn(text + 1, DIGITS) != 3)
            return NULL;
    return text;
}

static gboolean read_plain(Notation *notation, const char *text, double *number)
{
    const char *mark = strpbrk(text, ".,");
    if (!number_parse(text, number) || (mark && notation->stated_mark && *mark != notation->stated_mark))
        return FALSE;
    if (mark)
        (*mark == '.' ? &notation->point : &notation->comma)->proven = TRUE;
    return TRUE;
}

static gboolean read_grouped(Notation *notation, const char *text, char mark, double *number)
{
    char bare[MAX_CHARS], *out = bare;
    if (strlen(text) >= sizeof bare || strchr(end_of_groups(text, mark), mark))
        return FALSE;
    for (; *text; text++)
        if (*text != mark)
            *out++ = *text;
    *out = '\0';
    if (!read_plain(notation, bare, number))
        return FALSE;
    if (mark == '.' || mark == ',')
        (mark == '.' ? &notation->comma : &notation->point)->proven = TRUE;
    return TRUE;
}

static gboolean read_doubtful(Notation *notation, const char *text, char mark, int line, double *number)
{
    int *doubt_line = mark == '.' ? &notation->point.doubt_line : &notation->comma.doubt_line;
    if (!*doubt_line) {
        *doubt_line = line;
        g_strlcpy(mark == '.' ? notation->point.doubt : notation->comma.doubt, text, sizeof notation->point.doubt);
    }
    return number_parse(text, number);
}

gboolean notation_read(Notation *notation, const char *text, gboolean may_be_large, int line, double *number)
{
    for (const char *mark = ".,' "; may_be_large && *mark; mark++) {
        const char *end = *mark == notation->stated_mark ? NULL : end_of_groups(text, *mark);
        if (!end || (*end && !strchr(".,", *end)))
            continue;
        gboolean doubtful = !*end && !notation->stated_mark && strchr(".,", *mark) && strchr(text, *mark) == end - 4;
        return doubtful ? read_doubtful(notation, text, *mark, line, number)
                        : read_grouped(notation, text, *mark, number);
    }
    return read_plain(notation, text, number);
}

gboolean notation_check(const Notation *notation, char usual_mark, const char *file, GError **error)
{
    char mark = usual_mark;
    if (notation->point.proven || notation->comma.proven)
        mark = !notation->comma.proven ? '.' : !notation->point.proven ? ',' : 0;
    gboolean of_point = notation->point.doubt_line && mark != '.';
    if (!of_point && !(notation->comma.doubt_line && mark != ','))
        return TRUE;
    return refuse_at(error, file, of_point ? notation->point.doubt_line : notation->comma.doubt_line,
                     "'%s' is ambiguous: its %s may be a decimal mark or set thousands apart; give the option "
                     "decimal = \".\" or \",\"",
                     of_point ? notation->point.doubt : notation->comma.doubt, of_point ? "point" : "comma");
}

/* Degrees, minutes and seconds */

#define NOT_AN_ANGLE "is neither a number nor degrees, minutes and seconds"

typedef struct {
    const char *at;
    char hemisphere;
    int parts;
    double part[3];
    gboolean lettered; /* as in 51d30m26s, where that s is not south */
} Angle;

static gboolean skip(Angle *angle, const char *mark)
{
    angle->at += strspn(angle->at, " ");
    gboolean found = g_ascii_strncasecmp(angle->at, mark, strlen(mark)) == 0;
    angle->at += found ? strlen(mark) : 0;
    angle->at += strspn(angle->at, " ");
    return found;
}

static gboolean take_hemisphere(Angle *angle)
{
    for (const char *letter = "NSEW"; *letter && !angle->hemisphere; letter++)
        if (skip(angle, (char[]){*letter, '\0'})) {
            angle->hemisphere = *letter;
            return TRUE;
        }
    return FALSE;
}

/* The mark after the part that was just read. */
static void skip_mark(Angle *angle)
{
    if (angle->parts == 1) {
        (void)(skip(angle, "°") || skip(angle, "º") || skip(angle, "˚") || skip(angle, "deg") || skip(angle, "d"));
    } else if (angle->parts == 2) {
        angle->lettered = skip(angle, "m");
        if (!angle->lettered && !g_str_has_prefix(angle->at, "''"))
            skip(angle, "'");
    } else {
        (void)(skip(angle, "\"") || skip(angle, "''") || (angle->lettered && skip(angle, "s")));
    }
    if ((*angle->at == ':' || *angle->at == '-') && g_ascii_isdigit(angle->at[1]))
        angle->at++;
}

static gboolean take_part(Angle *angle, size_t length)
{
    g_autofree char *digits = g_strndup(angle->at, length);
    angle->at += length;
    gboolean after_whole = angle->parts == 0 || angle->part[angle->parts - 1] == floor(angle->part[angle->parts - 1]);
    return after_whole && number_parse(digits, &angle->part[angle->parts++]);
}

static gboolean take_parts(Angle *angle)
{
    while (angle->parts < 3 && g_ascii_isdigit(*angle->at)) {
        if (!take_part(angle, strspn(angle->at, DIGITS ".,")))
            return FALSE;
        skip_mark(angle);
        /* The ITU's form has the hemisphere after the degrees, and may run the rest together: 013E2436. */
        if (angle->parts == 1 && take_hemisphere(angle) && strspn(angle->at, DIGITS) == 4 && !take_part(angle, 2))
            return FALSE;
    }
    take_hemisphere(angle);
    return angle->parts > 0 && !*angle->at;
}

/* To strtod, 013E2436 and 0E0903 have exponents. */
static gboolean is_itu_east(const char *text)
{
    size_t lead = strspn(text, DIGITS);
    return lead > 0 && g_ascii_toupper(text[lead]) == 'E' && strspn(text + lead + 1, DIGITS) >= 2;
}

const char *degrees_parse(const char *text, const char *hemispheres, double *degrees)
{
    if (!is_itu_east(text) && number_parse(text, degrees))
        return NULL;
    Angle angle = {.at = text};
    take_hemisphere(&angle);
    gboolean negative = skip(&angle, "-");
    if (!negative)
        skip(&angle, "+");
    if (!take_parts(&angle))
        return g_ascii_toupper(*angle.at) == 'O'
                   ? "has an O, which is east in some languages and west in others; write E or W"
                   : NOT_AN_ANGLE;
    if (angle.hemisphere && !strchr(hemispheres, angle.hemisphere))
        return "has a hemisphere of the other axis; are latitude and longitude swapped?";
    if (angle.hemisphere && negative)
        return "has both a minus sign and a hemisphere";
    if (angle.part[1] >= 60 || angle.part[2] > 60) /* rounding gives 60.0 seconds */
        return "has minutes or seconds beyond 60";
    *degrees = angle.part[0] + angle.part[1] / 60 + angle.part[2] / 3600;
    *degrees *= negative || angle.hemisphere == hemispheres[1] ? -1 : 1;
    return NULL;
}
