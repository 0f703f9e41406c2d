#include "net/parameters.h"

#include "net/keys/keys.h"

static void *join_tables(void *unused G_GNUC_UNUSED)
{
    static const ParamSpec *const tables[] = {RUN_KEYS,     NODE_KEYS, CHANNEL_KEYS, MAC_KEYS,
                                              TRAFFIC_KEYS, PHY_KEYS,  LINK_KEYS};
    GArray *specs = g_array_new(TRUE, TRUE, sizeof(ParamSpec));
    for (size_t i = 0; i < G_N_ELEMENTS(tables); i++)
        for (const ParamSpec *spec = tables[i]; spec->key; spec++)
            g_array_append_vals(specs, spec, 1);
    return g_array_free(specs, FALSE);
}

const ParamSpec *parameters(void)
{
    static GOnce once = G_ONCE_INIT;
    return g_once(&once, join_tables, NULL);
}
