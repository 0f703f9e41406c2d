/* Numbers and angles as people write them. All take tidy text (text_tidy). */
#pragma once

#include <glib.h>

/* A finite decimal number with a point or a comma, and perhaps an exponent. */
gboolean number_parse(const char *text, double *number);

/* Degrees, as a decimal number or with minutes and seconds, and with a sign or one of `hemispheres`: "NS" or "EW".
 * Gives NULL, or what is wrong. */
const char *degrees_parse(const char *text, const char *hemispheres, double *degrees);

/* Whether 1,234 and 1.234 are about one or over a thousand shows only in the rest of a file. This gathers the signs.
 * Start from {0}, or with the mark that the user has stated. */
typedef struct {
    char stated_mark; /* '.', ',' or 0 */
    struct {
        gboolean proven; /* some number can only have it as its decimal mark */
        int doubt_line;  /* of the first number that may have it between thousands */
        char doubt[16];
    } point, comma;
} Notation;

/* As number_parse. If `may_be_large`, thousands may be set apart; a doubtful mark is taken as decimal for now. */
gboolean notation_read(Notation *notation, const char *text, gboolean may_be_large, int line, double *number);

/* Refuses a doubtful number that the whole file has not settled. `usual_mark` holds where nothing speaks against it. */
gboolean notation_check(const Notation *notation, char usual_mark, const char *file, GError **error);
