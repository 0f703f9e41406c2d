/* From experiments and the command line to points, each with its label and its checked parameters. */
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

/* The Assignments of --set and --sweep options, each given as KEY=VALUE. Either list may be NULL. */
GPtrArray *plan_overrides(char *const sets[], char *const sweeps[], GError **error);

/* The Points of the experiments named in `only`, or of all if it is NULL. They are in the order of declaration; of
 * several swept keys, the last in the label changes fastest. Warns of keys that have no effect. */
GPtrArray *plan_points(const GPtrArray *experiments, const GPtrArray *overrides, char *const only[], GError **error);

/* The one Point of an experiment that has this label, whichever options gave it. */
Point *plan_labelled(const Experiment *experiment, const char *label, int drops, GError **error);
void point_free(Point *point);

/* By experiment and label: an order that does not depend on that of declaration. The Points stay those of `points`. */
GPtrArray *plan_by_name(const GPtrArray *points);

/* "case1", or "case1 [ue.speed_kmh=30]" */
char *point_title(const Point *point);
