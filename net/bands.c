#include "net/bands.h"

#include "core/units.h"

/* Of the group's middle, from 0 to 1 across the PRBs that can be granted. */
static double position_of(const Air *air, int group)
{
    return (group * air->group_prbs + air_group_prbs(air, group) / 2.0) / air->prbs;
}

double band_plan_power(const BandPlan *plan, const Air *air)
{
    double power = 0;
    for (int group = 0; group < air->groups; group++)
        power += (double)plan->levels[group] * air_group_prbs(air, group) / air->prbs;
    return power;
}

/* The band is a common part, and then a third of the rest for each reuse group. */
static void plan_reuse(const Params *params, const Air *air, int reuse_group, BandPlan *plan)
{
    int reuse = params_choice(params, "enb.reuse");
    double common = reuse == REUSE_FRACTIONAL ? 1 - params_number(params, "enb.edge_share") : 0;
    float elsewhere = reuse == REUSE_SOFT ? (float)from_db(-params_number(params, "enb.edge_boost_db")) : 0;
    for (int group = 0; group < air->groups; group++) {
        double position = position_of(air, group);
        gboolean own = position >= common && (int)((position - common) / (1 - common) * REUSE_GROUPS) == reuse_group;
        plan->levels[group] = own || position < common ? 1 : elsewhere;
        plan->edge |= own ? BIT(group) : 0;
        plan->centre |= position < common || reuse == REUSE_SOFT ? BIT(group) : 0;
    }
    plan->centre = plan->centre ? plan->centre : plan->edge;
    plan->edge = plan->edge ? plan->edge : plan->centre;
    double power = band_plan_power(plan, air);
    for (int group = 0; power > 0 && group < air->groups; group++)
        plan->levels[group] /= (float)power;
}

static double mask_at(const GArray *mask, const Air *air, double prb)
{
    return g_array_index(mask, double, (int)(prb / air->grid.prbs * mask->len));
}

/* A mask with few parts is fitted to whole groups. With a finer one, a group has the mean of its PRBs, and is closed
 * if one of them is. */
static void plan_mask(const GArray *mask, const Air *air, BandPlan *plan)
{
    for (int group = 0; group < air->groups; group++) {
        int first = air->prb_at[group * air->group_prbs], count = air_group_prbs(air, group);
        double middle = mask_at(mask, air, first + count / 2.0), sum = 0, least = INFINITY;
        for (int prb = first; prb < first + count; prb++) {
            double level = 2 * (int)mask->len > air->grid.prbs ? mask_at(mask, air, prb + 0.5) : middle;
            plan->coarsened |= level != middle;
            sum += level;
            least = fmin(least, level);
        }
        plan->levels[group] = least > 0 ? (float)fmax(sum / count, 1e-10) : 0;
        plan->centre |= least > 0 ? BIT(group) : 0;
    }
    plan->edge = plan->centre;
}

BandPlan band_plan(const Params *params, const Air *air, int reuse_group)
{
    BandPlan plan = {.shaped = TRUE};
    g_autoptr(Value) mask = params_get(params, "enb.power_mask");
    if (mask) {
        plan_mask(mask->object, air, &plan);
    } else if (params_choice(params, "enb.reuse") != REUSE_NONE) {
        plan_reuse(params, air, reuse_group, &plan);
    } else {
        plan = (BandPlan){.centre = mask_of_first(air->groups), .edge = mask_of_first(air->groups)};
        for (int group = 0; group < air->groups; group++)
            plan.levels[group] = 1;
    }
    return plan;
}

gboolean band_plan_check(const Params *params, const Air *air, GError **error)
{
    g_autoptr(Value) mask = params_get(params, "enb.power_mask");
    if (mask && params_choice(params, "enb.reuse") != REUSE_NONE)
        return params_refuse(params, "enb.power_mask enb.reuse", error,
                             "a reuse brings its own mask, so a cell with a mask needs reuse = \"none\"");
    if (air->subband_groups < 0 && (mask || params_choice(params, "enb.reuse") != REUSE_NONE))
        return params_refuse(params, mask ? "enb.power_mask air" : "enb.reuse air", error,
                             "a grant hops over the whole band, so no part of that can be set aside");
    if (mask && (int)((const GArray *)mask->object)->len > air->grid.prbs)
        return params_refuse(params, "enb.power_mask carrier.bandwidth_mhz", error,
                             "the mask has more numbers than the carrier's %d PRBs", air->grid.prbs);
    for (int reuse_group = 0; reuse_group < REUSE_GROUPS; reuse_group++)
        if (!band_plan(params, air, reuse_group).centre)
            return params_refuse(params, mask ? "enb.power_mask" : "enb.reuse carrier.bandwidth_mhz", error,
                                 "that leaves a cell no whole group of %d PRBs; to switch one off, set on = false",
                                 air->group_prbs);
    return TRUE;
}

gboolean band_plans_equal(const BandPlan *a, const BandPlan *b)
{
    for (int group = 0; group < MAX_GROUPS; group++)
        if (a->levels[group] != b->levels[group])
            return FALSE;
    return TRUE;
}
