#include "cli/precision.h"

#include <string.h>

#include "cli/command.h"
#include "core/error.h"
#include "core/words.h"
#include "db/summary.h"

/* From fewer than FIRST_DROPS, an interval is too often narrow by chance. */
enum { FIRST_DROPS = 5, USUAL_MAX_DROPS = 200, MOST_DROPS = 1000000 };

gboolean precision_parse(Precision *precision, const char *until, const char *max_drops, GError **error)
{
    const char *equals = strchr(until, '=');
    g_autofree char *measure = equals ? g_strndup(until, equals - until) : g_strdup("cell_se");
    char *end;
    double width = g_ascii_strtod(equals ? equals + 1 : until, &end);
    gboolean relative = g_str_equal(end, "%");
    if (words_index(ESTIMATE_NAMES, measure) < 0 || !(width > 0 && isfinite(width)) || (*end && !relative))
        return refuse(error,
                      "--until-ci95 %s is not allowed; it must be a share such as 2%%, or bit/s/Hz such as 0.05, with "
                      "edge_se= before it if that is meant in place of cell_se",
                      until);
    *precision = (Precision){"", relative ? width / 100 : width, relative, USUAL_MAX_DROPS};
    g_strlcpy(precision->measure, measure, sizeof precision->measure);
    if (max_drops && (!parse_count(max_drops, MOST_DROPS, &precision->max_drops) || precision->max_drops < 2))
        return refuse(error, "--max-drops %s is not allowed; it must be a whole number from 2 to %d", max_drops,
                      MOST_DROPS);
    return TRUE;
}

gboolean precision_start(const Precision *precision, GPtrArray *points, GError **error)
{
    gboolean applies = FALSE;
    for (guint i = 0; i < points->len; i++) {
        Point *point = points->pdata[i];
        if (!g_str_equal(point->experiment->kind->name, "system"))
            continue;
        point->drops = MAX(point->drops, MIN(FIRST_DROPS, precision->max_drops));
        applies = TRUE;
    }
    return applies || refuse(error, "--until-ci95 is for networks, and none is to run; a link stops at min_errors");
}

/* The interval over the width asked for, in the worse direction. 0 where nothing was measured. */
static double excess_of(const Precision *precision, Database *database, int64_t point_id, int drops)
{
    double excess = 0;
    g_autoptr(Query) directions = query_new(database, "SELECT direction FROM all_summary WHERE point_id = ?");
    for (query_bind(directions, WITH(field_integer(point_id))); query_next(directions);) {
        Estimate estimate =
            summary_estimate(database, point_id, query_field(directions, 0).text, precision->measure, drops);
        excess = fmax(excess, estimate.ci95 / (precision->width * (precision->relative ? fabs(estimate.value) : 1)));
    }
    return excess;
}

int precision_drops(const Precision *precision, Database *database, const Point *point, int drops, char **warning)
{
    double excess = excess_of(precision, database, point->revision.point_id, drops);
    if (excess <= 1) {
        /* The summary is over all that are stored, so any further ones must pass too. */
        int last = database_integer(database, "SELECT max(drop_index) FROM all_runs WHERE point_id = ?",
                                    WITH(field_integer(point->revision.point_id)));
        return MAX(drops, MIN(last, precision->max_drops));
    }
    if (drops >= precision->max_drops) {
        g_autofree char *title = point_title(point);
        *warning = g_strdup_printf("%s stops at %d drops, with the interval of %s still %.3g times as wide as asked; "
                                   "--max-drops allows more",
                                   title, drops, precision->measure, excess);
        return drops;
    }
    /* An interval narrows as the root of the drops, but its estimate is rough, so they at most double. */
    return (int)fmin(ceil(drops * CLAMP(excess * excess, 1.1, 2)), precision->max_drops);
}
