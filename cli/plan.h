/* From experiments and the command line to the points that are to run, all of them checked. */
#pragma once

#include "cli/point.h"

/* The Points of the experiments named in `only`, or of all if it is NULL. They are in the order of declaration; of
 * several swept keys, the last in the label changes fastest. Warns of keys that have no effect. */
GPtrArray *plan_points(const GPtrArray *experiments, const GPtrArray *overrides, char *const only[], GError **error);

/* By experiment and label: an order that does not depend on that of declaration. The Points stay those of `points`. */
GPtrArray *plan_by_name(const GPtrArray *points);
