/* One combination of an experiment's values, with its label. */
#pragma once

#include "db/points.h"
#include "lua/script.h"

typedef struct {
    const Experiment *experiment;
    char *label, *curve; /* the second leaves out a link's SNR */
    Params *params;
    int drops;         /* the parameter, or more where a precision asks for them */
    Revision revision; /* once the results file has been consulted */
} Point;

/* The combinations that these Assignments have. */
double point_count(const GPtrArray *assignments);

/* The digits of `index` in a mixed radix choose the values, from sorted `assignments` of which `overrides` are the
 * command line's. They are set in a copy of `blank`, so that the points of a sweep share one registry. */
Point *point_new(const Experiment *experiment, const Params *blank, const GPtrArray *overrides,
                 const GPtrArray *assignments, int index);

/* The one that has this label, whichever options gave it. It is checked. */
Point *point_labelled(const Experiment *experiment, const char *label, int drops, GError **error);
void point_free(Point *point);

/* Whether its values go together. */
gboolean point_check(const Point *point, GError **error);

/* "case1", or "case1 [ue.speed_kmh=30]" */
char *point_title(const Point *point);
