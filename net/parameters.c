#include "net/parameters.h"

#include "core/words.h"
#include "net/allocation.h"
#include "net/keys/airs.h"
#include "net/keys/keys.h"

#define PAPR_KEYS                                                                               \
    "drops seed carrier.bandwidth_mhz mimo.mode modulation prbs max_blocks waveform.spreading " \
    "waveform.clusters waveform.second_prb papr.oversampling"

/* A twin has no default, since the uplink otherwise takes the key's own value. */
static void add_uplink_twins(GArray *specs)
{
    for (guint i = 0, count = specs->len; i < count; i++) {
        ParamSpec twin = g_array_index(specs, ParamSpec, i);
        if (!(twin.flags & PARAM_EACH_WAY))
            continue;
        twin.help = g_strconcat("The uplink's own ", twin.key, NULL);
        twin.key = g_strconcat("uplink.", twin.key, NULL);
        twin.flags = twin.flags & ~(PARAM_EACH_WAY | PARAM_INSISTS);
        twin.initial = NULL;
        twin.derive = NULL;
        twin.needs.key = "direction";
        twin.needs.values = SENDING_DIRECTIONS;
        g_array_append_val(specs, twin);
    }
}

static void *join_tables(void *unused G_GNUC_UNUSED)
{
    static const ParamSpec *const tables[] = {RUN_KEYS,     LAYOUT_KEYS,   NODE_KEYS,   ANTENNA_KEYS,  CHANNEL_KEYS,
                                              MAC_KEYS,     AIR_KEYS,      UPLINK_KEYS, WAVEFORM_KEYS, DEPLOYMENT_KEYS,
                                              TRAFFIC_KEYS, MOBILITY_KEYS, PHY_KEYS,    LINK_KEYS};
    GArray *specs = g_array_new(TRUE, TRUE, sizeof(ParamSpec));
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        for (const ParamSpec *spec = tables[i]; spec->key; spec++)
            g_array_append_vals(specs, spec, 1);
    for (guint i = 0; i < specs->len; i++)
        airs_mark_key(&g_array_index(specs, ParamSpec, i));
    add_uplink_twins(specs);
    return g_array_free(specs, FALSE);
}

const ParamSpec *parameters(void)
{
    static GOnce once = G_ONCE_INIT;
    return g_once(&once, join_tables, NULL);
}

static const char *alien_to_papr(const Params *params G_GNUC_UNUSED)
{
    return "a PAPR experiment, which has a transmitter and nothing else";
}

static Value *default_papr_prbs(const Params *params)
{
    return value_number(allocation_carrier_prbs(params) > 10 ? 10 : 4);
}

static void *narrow_to_papr(void *unused G_GNUC_UNUSED)
{
    static const ParamSpec defaults[] = {{"direction", .initial = "uplink"},
                                         {"mimo.mode", .initial = "simo"},
                                         {"prbs", .derive = default_papr_prbs},
                                         {"max_blocks", .initial = "100000"}};
    ParamSpec *specs = join_tables(NULL);
    for (ParamSpec *spec = specs; spec->key; spec++) {
        spec->alien = words_index(PAPR_KEYS, spec->key) < 0 ? alien_to_papr : NULL;
        spec->needs.key = g_strcmp0(spec->needs.key, "direction") == 0 ? NULL : spec->needs.key;
        for (size_t i = 0; i < G_N_ELEMENTS(defaults); i++)
            if (g_str_equal(spec->key, defaults[i].key)) {
                spec->initial = defaults[i].initial;
                spec->derive = defaults[i].derive;
            }
    }
    return specs;
}

const ParamSpec *parameters_for(const char *kind)
{
    static GOnce once = G_ONCE_INIT;
    return g_str_equal(kind, "papr") ? g_once(&once, narrow_to_papr, NULL) : parameters();
}
