#include "mac/zone.h"

enum { MOST_SCALED = 4096 }; /* a script may change its masks all the time */

/* In its air interface, open PRBs stand in for the closed ones, so that the wideband fields speak for the zone. */
typedef struct {
    Mask groups;
    Air air;
    CsiMeter *meter;
} View;

typedef struct {
    const Nti *scheme;
    float level;
    Nti *scaled;
} Scaled;

struct Zoning {
    const Air *air;
    const CqiScale *scale;
    PhySetup setup;
    GHashTable *views, *scaled;
    int64_t subframe; /* in which a scaled scheme was last given out */
};

static void view_free(void *view)
{
    csi_meter_free(((View *)view)->meter);
    g_free(view);
}

static guint scaled_hash(const void *key)
{
    const Scaled *scaled = key;
    return g_direct_hash(scaled->scheme) + (guint)(scaled->level * 65536);
}

static gboolean scaled_equal(const void *a, const void *b)
{
    const Scaled *first = a, *second = b;
    return first->scheme == second->scheme && first->level == second->level;
}

static void scaled_free(void *scaled)
{
    nti_unref(((Scaled *)scaled)->scaled);
    g_free(scaled);
}

Zoning *zoning_new(const Air *air, const CqiScale *scale, const PhySetup *setup)
{
    Zoning *zoning = g_new(Zoning, 1);
    *zoning = (Zoning){air,
                       scale,
                       *setup,
                       g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, view_free),
                       g_hash_table_new_full(scaled_hash, scaled_equal, scaled_free, NULL),
                       -1};
    return zoning;
}

void zoning_free(Zoning *zoning)
{
    g_hash_table_unref(zoning->views);
    g_hash_table_unref(zoning->scaled);
    g_free(zoning);
}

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

static CsiMeter *meter_of(Zoning *zoning, Mask groups, int band_groups)
{
    const Air *air = zoning->air;
    View *view = g_hash_table_lookup(zoning->views, &groups);
    if (view)
        return view->meter;
    view = g_memdup2(&(View){groups, *air, NULL}, sizeof(View));
    Mask turns = 0;
    FOR_EACH_BIT (closed, mask_of_first(air->groups) & ~groups) {
        int open = stand_in(groups, closed, band_groups, &turns);
        for (int i = 0; i < air_group_prbs(air, closed); i++)
            view->air.prb_at[closed * air->group_prbs + i] =
                air->prb_at[open * air->group_prbs + i % air_group_prbs(air, open)];
    }
    /* The PHY takes the first and the last of a list of PRBs for its bounds. */
    for (int prb = 0; prb < air->prbs; prb++) {
        view->air.prb_at[0] = MIN(view->air.prb_at[0], view->air.prb_at[prb]);
        view->air.prb_at[air->prbs - 1] = MAX(view->air.prb_at[air->prbs - 1], view->air.prb_at[prb]);
    }
    view->meter = csi_meter_new(&view->air, zoning->scale, &zoning->setup);
    g_hash_table_insert(zoning->views, &view->groups, view);
    return view->meter;
}

Zone zone_make(Zoning *zoning, Mask groups, const float levels[], int band_groups)
{
    Zone zone = {.closed = mask_of_first(zoning->air->groups) & ~groups};
    zone.meter = zone.closed ? meter_of(zoning, groups, band_groups) : NULL;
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

const Nti *zone_scale(const Zone *zone, int group, const Nti *scheme, int64_t subframe)
{
    Zoning *zoning = zone->zoning;
    if (zone_level(zone, group) == 1)
        return scheme;
    if (subframe != zoning->subframe && g_hash_table_size(zoning->scaled) > MOST_SCALED)
        g_hash_table_remove_all(zoning->scaled);
    zoning->subframe = subframe;
    Scaled wanted = {scheme, zone->levels[group], NULL};
    const Scaled *known = g_hash_table_lookup(zoning->scaled, &wanted);
    if (known)
        return known->scaled;
    wanted.scaled = nti_new_like(scheme, scheme->generator, scheme->power * wanted.level);
    g_hash_table_add(zoning->scaled, g_memdup2(&wanted, sizeof wanted));
    return wanted.scaled;
}
