#include "mac/zone.h"

#include "core/memo.h"

enum { MOST_SCALED = 4096 }; /* a script may change its masks all the time */

typedef struct {
    Mask groups;
    int64_t band_groups;
} View;

typedef struct {
    const Nti *scheme;
    double level;
} Scaled;

struct Zoning {
    const Air *air;
    Memo *views, *scaled;
};

/* A group of the same band if there is one, so that the band's CQI is its own. The others take turns. */
static int stand_in(Mask groups, int closed, int band_groups, Mask *turns)
{
    Mask near = groups & mask_of_first(band_groups) << closed / band_groups * band_groups;
    if (near)
        return mask_first(near);
    *turns = *turns ? *turns : groups;
    int group = mask_first(*turns);
    *turns &= ~BIT(group);
    return group;
}

static void *list_prbs(const void *key, const void *data)
{
    const View *view = key;
    const Air *air = data;
    uint8_t *prbs = g_memdup2(air->prb_at, sizeof air->prb_at);
    Mask turns = 0;
    FOR_EACH_BIT (closed, mask_of_first(air->groups) & ~view->groups) {
        int open = stand_in(view->groups, closed, (int)view->band_groups, &turns);
        for (int i = 0; i < air_group_prbs(air, closed); i++)
            prbs[closed * air->group_prbs + i] = air->prb_at[open * air->group_prbs + i % air_group_prbs(air, open)];
    }
    /* The PHY takes the first and the last of a list of PRBs for its bounds. */
    for (int prb = 0; prb < air->prbs; prb++) {
        prbs[0] = MIN(prbs[0], prbs[prb]);
        prbs[air->prbs - 1] = MAX(prbs[air->prbs - 1], prbs[prb]);
    }
    return prbs;
}

static void *scale(const void *key, const void *data G_GNUC_UNUSED)
{
    const Scaled *wanted = key;
    const Nti *scheme = wanted->scheme;
    return nti_new_like(scheme, scheme->generator, scheme->power * wanted->level);
}

Zoning *zoning_new(const Air *air)
{
    Zoning *zoning = g_new(Zoning, 1);
    *zoning = (Zoning){air, memo_new(sizeof(View), list_prbs, air, g_free),
                       memo_new(sizeof(Scaled), scale, NULL, (GDestroyNotify)nti_unref)};
    return zoning;
}

void zoning_free(Zoning *zoning)
{
    memo_free(zoning->views);
    memo_free(zoning->scaled);
    g_free(zoning);
}

Zone zone_make(Zoning *zoning, Mask groups, const float levels[], int band_groups)
{
    Zone zone = {.closed = mask_of_first(zoning->air->groups) & ~groups};
    zone.measured_prbs = zone.closed ? memo_get(zoning->views, &(View){groups, band_groups}) : NULL;
    memo_limit(zoning->scaled, MOST_SCALED);
    float highest = 0;
    FOR_EACH_BIT (group, levels ? groups : 0) {
        zone.zoning = levels[group] != 1 ? zoning : zone.zoning;
        highest = MAX(highest, levels[group]);
    }
    for (int group = 0; zone.zoning && group < zoning->air->groups; group++)
        zone.levels[group] = groups & BIT(group) ? levels[group] : highest;
    zone.reported_db = zone.zoning ? 10 * log10f(highest) : 0;
    return zone;
}

const Nti *zone_scale(const Zone *zone, int group, const Nti *scheme)
{
    return zone_level(zone, group) == 1 ? scheme
                                        : memo_get(zone->zoning->scaled, &(Scaled){scheme, zone->levels[group]});
}
