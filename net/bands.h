/* A cell's use of the band: its power mask, or its part in a frequency reuse. */
#pragma once

#include "core/params.h"
#include "mac/zone.h"

#define REUSE_NAMES "none hard soft fractional"
enum { REUSE_NONE, REUSE_HARD, REUSE_SOFT, REUSE_FRACTIONAL };
enum { REUSE_GROUPS = 3 };

typedef struct {
    float levels[MAX_GROUPS]; /* of each group's power, over the usual */
    Mask centre, edge;        /* the groups that such UEs may have */
    gboolean shaped;          /* it is other than the whole band at the usual power */
    gboolean coarsened;       /* the mask varies within a group */
} BandPlan;

/* Of a cell with these parameters, which have passed the check. `reuse_group` is from 0. */
BandPlan band_plan(const Params *params, const Air *air, int reuse_group);
gboolean band_plan_check(const Params *params, const Air *air, GError **error);

gboolean band_plans_equal(const BandPlan *a, const BandPlan *b);

/* Over the power that a cell has with every PRB in use at the usual level. */
double band_plan_power(const BandPlan *plan, const Air *air);
