/* Adds drops to a point until a confidence interval is narrow enough. Each decision is made from drops 1 to n once all
 * of those are stored, so the outcome depends neither on the number of jobs nor on interruptions. */
#pragma once

#include "cli/plan.h"

typedef struct {
    char measure[16]; /* one of ESTIMATE_NAMES */
    double width;     /* half that of the interval */
    gboolean relative;
    int max_drops;
} Precision;

/* From the texts of --until-ci95 and of --max-drops, which may be NULL. */
gboolean precision_parse(Precision *precision, const char *until, const char *max_drops, GError **error);

/* Gives each Point the drops that a first decision needs. Refuses a plan with nothing to decide. */
gboolean precision_start(const Precision *precision, GPtrArray *points, GError **error);

/* How many drops a point should have, now that it has `drops`: no more if those are enough. `warning` is set if that is
 * only because of max_drops. */
int precision_drops(const Precision *precision, Database *database, const Point *point, int drops, char **warning);
