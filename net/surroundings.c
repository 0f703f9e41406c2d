#include "net/surroundings.h"

#include "net/antennas.h"
#include "net/keys/channel.h"

static Sight config_sight(const Params *params)
{
    return (Sight){sight_deployment(params), params_choice(params, "channel.line_of_sight"),
                   params_choice(params, "channel.office")};
}

static Buildings config_buildings(const Params *params)
{
    if (!params_applies(params, params_find(params, "channel.indoor_share", NULL)))
        return (Buildings){0};
    return (Buildings){loss_deployment(params), params_number(params, "carrier.frequency_ghz"),
                       params_number(params, "channel.high_loss_share"), params_number(params, "channel.in_car_share")};
}

PropagationConfig config_propagation(const Params *params)
{
    PathLossKind kind = params_choice(params, "channel.path_loss");
    gboolean hexagonal = params_choice(params, "layout.kind") == LAYOUT_HEX;
    return (PropagationConfig){
        .grid = {params_int(params, "layout.rings"), params_number(params, "layout.isd_m"),
                 params_number(params, "layout.min_distance_m"), hexagonal && params_int(params, "layout.wrap_around")},
        .path_loss = {kind, params_choice(params, "channel.environment"),
                      params_number(params, "carrier.frequency_ghz"), number_or_nan(params, "channel.path_loss"),
                      params_number(params, "channel.building_height_m"),
                      params_number(params, "channel.street_width_m")},
        .penetration_db = number_or_nan(params, "channel.penetration_db"),
        .shadowing_db = number_or_nan(params, "channel.shadowing_db"),
        .site_correlation = params_number(params, "channel.shadowing_correlation"),
        .decorrelation_m = number_or_nan(params, "channel.decorrelation_m"),
        .sight = config_sight(params),
        .buildings = config_buildings(params),
        .spatial = spatial_model_of(params),
    };
}

/* Only TR 38.901 has elevations, at its own heights. */
static LoneLink config_lone_link(const Params *params)
{
    SpatialModel model = spatial_model_of(params);
    Sight sight = config_sight(params);
    Span span = {params_number(params, "channel.distance_m"), .indoor = number_or_nan(params, "ue.indoor") == 1};
    if (model.family == SPATIAL_38901) {
        span.enb_height_m = params_number(params, "enb.height_m");
        span.ue_height_m = params_number(params, "ue.height_m");
    }
    LoneLink link = {model,
                     params_number(params, "carrier.frequency_ghz"),
                     span,
                     sight_probability(&sight, span.ground_m, span.ue_height_m),
                     number_or_nan(params, "channel.bearing_deg"),
                     number_or_nan(params, "ue.heading_deg"),
                     config_array(params, NODE_ENB),
                     config_array(params, NODE_UE)};
    link.enb.pattern = pattern_of_kind(PATTERN_OMNI);
    return link;
}

FadingConfig config_fading(const Params *params)
{
    if (spatial_model_of(params).family != SPATIAL_NONE)
        return (FadingConfig){profile_of_rays(), .spatial = config_lone_link(params)};
    const Profile *profile = profile_at(params_choice(params, "channel.fading"));
    g_autoptr(Value) matrix = params_get(params, "channel.matrix");
    return (FadingConfig){profile, params_choice(params, "channel.correlation"), params_number(params, "channel.k_db"),
                          .matrix = matrix && profile->steady == STEADY_ONLY ? matrix->object : NULL};
}

gboolean surroundings_check(const Params *params, GError **error)
{
    HexGrid grid = config_propagation(params).grid;
    const LayoutShape *shape = layout_shape(params_choice(params, "layout.kind"));
    SpatialModel model = spatial_model_of(params);
    if (model.family == SPATIAL_38901 && deployment_is_38901(loss_deployment(params)) &&
        model.deployment != loss_deployment(params))
        return params_refuse(params, "channel.fading channel.path_loss", error,
                             "the fading and the path loss are of different scenarios of TR 38.901; channel.fading = "
                             "\"38.901\" follows the path loss");
    return !shape || grid.min_distance_m <= grid.isd_m / 2 ||
           params_refuse(params, "layout.min_distance_m layout.isd_m", error,
                         "the minimum distance must be at most half the distance between sites");
}
