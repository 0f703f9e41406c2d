/* The keys of propagation and fading. */
#include "net/keys/channel.h"

#include "core/units.h"
#include "core/words.h"
#include "net/keys/keys.h"
#include "phy/channel/path_loss.h"
#include "phy/channel/sight.h"

#define FADING_PROFILES "tu6 epa eva etu peda pedb veha vehb rayleigh rice"
#define RURAL .needs = {"channel.path_loss", "38.901-rma"}

double number_or_nan(const Params *params, const char *key)
{
    g_autoptr(Value) value = params_get(params, key);
    return value ? value->number : NAN;
}

Deployment loss_deployment(const Params *params)
{
    return path_loss_deployment(params_choice(params, "channel.path_loss"));
}

static SpatialModel named_model(const Params *params)
{
    g_autoptr(Value) name = params_get(params, "channel.fading");
    return spatial_model_at(words_index(SPATIAL_NAMES, name->text));
}

SpatialModel spatial_model_of(const Params *params)
{
    SpatialModel model = named_model(params);
    if (model.family == SPATIAL_38901 && model.deployment == DEPLOYMENT_NONE)
        model.deployment = deployment_is_38901(loss_deployment(params)) ? loss_deployment(params) : UMA;
    return model;
}

Deployment sight_deployment(const Params *params)
{
    SpatialModel model = spatial_model_of(params);
    if (deployment_has_sight(loss_deployment(params)))
        return loss_deployment(params);
    return model.family != SPATIAL_SCME && deployment_has_sight(model.deployment) ? model.deployment : DEPLOYMENT_NONE;
}

/* The SCM keeps the usual path loss, as it does in Case 1. */
static Value *default_path_loss(const Params *params)
{
    SpatialModel model = named_model(params);
    if (model.family != SPATIAL_38901)
        return value_text("3gpp-macro");
    return model.deployment == DEPLOYMENT_NONE ? value_text("38.901-uma") : params_get(params, "channel.fading");
}

static gboolean has_buildings(const Params *params)
{
    return deployment_is_38901(loss_deployment(params)) && loss_deployment(params) != INH;
}

/* A key has no value where the model has one for each UE or link. */
static Value *default_penetration(const Params *params)
{
    return has_buildings(params) ? NULL : value_number(loss_deployment(params) == DEPLOYMENT_NONE ? 20 : 0);
}

static Value *default_shadowing(const Params *params)
{
    return deployment_has_sight(loss_deployment(params)) ? NULL : value_number(8);
}

static Value *default_site_correlation(const Params *params)
{
    return value_number(deployment_is_38901(loss_deployment(params)) ? 0 : 0.5);
}

static Value *default_decorrelation(const Params *params)
{
    return deployment_is_38901(loss_deployment(params)) ? NULL : value_number(50);
}

/* TR 38.901 Tables 7.2-1 and 7.2-3. One loss for every link takes the place of the model's buildings. */
static Value *default_indoor_share(const Params *params)
{
    if (!has_buildings(params) || params_is_set(params, "channel.penetration_db"))
        return value_number(0);
    return value_number(loss_deployment(params) == RMA ? 0.5 : 0.8);
}

static Value *default_high_loss_share(const Params *params)
{
    return value_number(loss_deployment(params) == RMA ? 0 : 0.5);
}

static Value *default_in_car_share(const Params *params)
{
    return value_number(loss_deployment(params) == RMA);
}

static Value *default_sight(const Params *params)
{
    return value_text(deployment_is_38901(sight_deployment(params)) ? "random" : "never");
}

static Value *default_distance(const Params *params)
{
    Deployment deployment = spatial_model_of(params).deployment;
    return value_number(deployment == INH ? 20 : deployment == UMI || deployment == URBAN_MICRO ? 100 : 200);
}

static Value *default_doppler(const Params *params)
{
    double wavelength_m = LIGHT_SPEED_M_S / (params_number(params, "carrier.frequency_ghz") * 1e9);
    return value_number(params_number(params, "ue.speed_kmh") / 3.6 / wavelength_m);
}

const ParamSpec CHANNEL_KEYS[] = {
    {"channel.path_loss", .types = VALUE_TEXT | VALUE_NUMBER | VALUE_FUNCTION, .choices = PATH_LOSS_NAMES, .least = 0,
     .most = 400, .derive = default_path_loss, NETWORK,
     .help = "Path loss model, one loss in dB for every link, or a function of distance; 38.901 fading brings its own"},
    {"channel.environment", CHOICE(ENVIRONMENT_NAMES), .flags = PARAM_INSISTS, .initial = "large-city",
     .needs = {"channel.path_loss", "hata cost231"}, NETWORK, .help = "Surroundings, for Hata and COST 231"},
    {"channel.building_height_m", NUMBER(5, 50), .flags = PARAM_INSISTS, .initial = "5", RURAL, NETWORK,
     .help = "Mean height of the buildings"},
    {"channel.street_width_m", NUMBER(5, 50), .flags = PARAM_INSISTS, .initial = "20", RURAL, NETWORK,
     .help = "Mean width of the streets"},
    {"channel.line_of_sight", CHOICE(SIGHT_NAMES), .derive = default_sight,
     .help =
         "In 38.901 and scm-urban-micro: by its probability for each UE, or for each place, or on every link or none"},
    {"channel.office", CHOICE(OFFICE_NAMES), .flags = PARAM_INSISTS, .initial = "open",
     .needs = {"channel.path_loss", "38.901-inh"}, .help = "Kind of office, for the probability of a line of sight"},
    {"channel.penetration_db", NUMBER(0, 200), .derive = default_penetration, NETWORK,
     .help = "Building loss, added to every link; by default a 38.901 path loss has each UE's own, and the SCM's none"},
    {"channel.indoor_share", NUMBER(0, 1), .derive = default_indoor_share, WITH_BUILDINGS, NETWORK,
     .help = "Share of UEs indoors; by default the model's, or none if channel.penetration_db is set"},
    {"channel.high_loss_share", NUMBER(0, 1), .derive = default_high_loss_share, WITH_BUILDINGS, NETWORK,
     .help = "Share of indoor UEs behind coated glass and concrete"},
    {"channel.in_car_share", NUMBER(0, 1), .derive = default_in_car_share, WITH_BUILDINGS, NETWORK,
     .help = "Share of outdoor UEs in cars; by default all in RMa"},
    {"channel.shadowing_db", NUMBER(0, 30), .derive = default_shadowing, NETWORK,
     .help = "Standard deviation of the shadowing; by default a path loss with a line of sight has each link's own"},
    {"channel.shadowing_correlation", NUMBER(0, 1), .derive = default_site_correlation, NETWORK,
     .help = "Correlation of the shadowing between sites; by default none in 38.901"},
    {"channel.decorrelation_m", NUMBER(0.1, 1e5), .derive = default_decorrelation, NETWORK,
     .help = "Distance over which the shadowing's correlation falls to 1/e; by default 38.901 has each link's own"},
    {"channel.fading", CHOICE(FADING_NAMES " " SPATIAL_NAMES), .initial = "tu6",
     .help = "Tap profile, flat fading, none, or a spatial model"},
    {"channel.k_db", NUMBER(-60, 100), .flags = PARAM_INSISTS, .initial = "5", .needs = {"channel.fading", "rice"},
     .help = "Power of the all-ones line of sight over that of the scatter"},
    {"channel.matrix", .types = VALUE_MATRIX, .flags = PARAM_INSISTS, .needs = {"channel.fading", "none"},
     .help = "Fixed channel of every link, a row for each receive antenna, not scaled; by default part of a DFT"},
    {"channel.correlation", CHOICE(CORRELATION_NAMES), .initial = "low", .needs = {"channel.fading", FADING_PROFILES},
     .help = "Antenna correlation of TS 36.101 B.2.3"},
    {"channel.doppler_hz", NUMBER(0, 1e5), .flags = PARAM_NODE, .derive = default_doppler,
     .needs = {"channel.fading", FADING_PROFILES " " SPATIAL_NAMES},
     .help = "Greatest Doppler shift; by default from the UE's speed"},
    {"channel.bearing_deg", NUMBER(-360, 360), WITH_RAYS, LINK,
     .help = "Of the UE, clockwise from the eNB's broadside; by default SCME's own, or any within 60 degrees"},
    {"channel.distance_m", NUMBER(1, 1e4), .derive = default_distance,
     .needs = {"channel.fading", "scm-urban-micro 38.901 38.901-uma 38.901-umi 38.901-rma 38.901-inh"}, LINK,
     .help = "Ground distance, for the line of sight and the elevations"},
    {NULL},
};
