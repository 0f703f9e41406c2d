#include "net/surroundings.h"

enum { MAX_UES = 200000 };

PropagationConfig config_propagation(const Params *params)
{
    PathLossKind kind = params_choice(params, "channel.path_loss");
    gboolean hexagonal = params_choice(params, "layout.kind") == LAYOUT_HEX;
    return (PropagationConfig){
        .grid = {params_int(params, "layout.rings"), params_number(params, "layout.isd_m"),
                 params_number(params, "layout.min_distance_m"), hexagonal && params_int(params, "layout.wrap_around")},
        .path_loss = {kind, params_choice(params, "channel.environment"),
                      params_number(params, "carrier.frequency_ghz"),
                      kind == LOSS_FIXED ? params_number(params, "channel.path_loss") : 0},
        .penetration_db = params_number(params, "channel.penetration_db"),
        .shadowing_db = params_number(params, "channel.shadowing_db"),
        .site_correlation = params_number(params, "channel.shadowing_correlation"),
        .decorrelation_m = params_number(params, "channel.decorrelation_m"),
    };
}

FadingConfig config_fading(const Params *params)
{
    const Profile *profile = profile_at(params_choice(params, "channel.fading"));
    g_autoptr(Value) matrix = params_get(params, "channel.matrix");
    return (FadingConfig){profile, params_choice(params, "channel.correlation"), params_number(params, "channel.k_db"),
                          matrix && profile->steady == STEADY_ONLY ? matrix->object : NULL};
}

gboolean surroundings_check(const Params *params, GError **error)
{
    HexGrid grid = config_propagation(params).grid;
    if (params_choice(params, "layout.kind") != LAYOUT_HEX)
        return TRUE;
    if (grid.min_distance_m > grid.isd_m / 2)
        return params_refuse(params, "layout.min_distance_m layout.isd_m", error,
                             "the minimum distance must be at most half the distance between sites");
    double ues = hex_site_count(&grid) * params_int(params, "layout.sectors") * params_number(params, "ue.per_cell");
    return ues <= MAX_UES || params_refuse(params, "ue.per_cell layout.rings layout.sectors", error,
                                           "that makes %.0f UEs; at most %d are allowed", ues, MAX_UES);
}
