/* The keys of propagation and fading. */
#include "core/units.h"
#include "net/keys/keys.h"
#include "phy/channel/path_loss.h"
#include "phy/channel/profiles.h"

#define FADES .needs = {"channel.fading", "tu6 epa eva etu peda pedb veha vehb rayleigh rice"}

static Value *default_doppler(const Params *params)
{
    double wavelength_m = LIGHT_SPEED_M_S / (params_number(params, "carrier.frequency_ghz") * 1e9);
    return value_number(params_number(params, "ue.speed_kmh") / 3.6 / wavelength_m);
}

const ParamSpec CHANNEL_KEYS[] = {
    {"channel.path_loss", .types = VALUE_TEXT | VALUE_NUMBER, .choices = PATH_LOSS_NAMES, .least = 0, .most = 400,
     .initial = "3gpp-macro", NETWORK, .help = "Path loss model, or one loss in dB for every link"},
    {"channel.environment", CHOICE(ENVIRONMENT_NAMES), .flags = PARAM_INSISTS, .initial = "large-city",
     .needs = {"channel.path_loss", "hata cost231"}, NETWORK, .help = "Surroundings, for Hata and COST 231"},
    {"channel.penetration_db", NUMBER(0, 200), .initial = "20", NETWORK, .help = "Building loss, added to every link"},
    {"channel.shadowing_db", NUMBER(0, 30), .initial = "8", NETWORK, .help = "Standard deviation of the shadowing"},
    {"channel.shadowing_correlation", NUMBER(0, 1), .initial = "0.5", NETWORK,
     .help = "Correlation of the shadowing between sites"},
    {"channel.decorrelation_m", NUMBER(0.1, 1e5), .initial = "50", NETWORK,
     .help = "Distance over which the shadowing's correlation falls to 1/e"},
    {"channel.fading", CHOICE(FADING_NAMES), .initial = "tu6", .help = "Tap profile, flat fading, or none"},
    {"channel.k_db", NUMBER(-60, 100), .flags = PARAM_INSISTS, .initial = "5", .needs = {"channel.fading", "rice"},
     .help = "Power of the all-ones line of sight over that of the scatter"},
    {"channel.matrix", .types = VALUE_MATRIX, .flags = PARAM_INSISTS, .needs = {"channel.fading", "none"},
     .help = "Fixed channel of every link, a row for each receive antenna, not scaled; by default part of a DFT"},
    {"channel.correlation", CHOICE(CORRELATION_NAMES), .initial = "low", FADES,
     .help = "Antenna correlation of TS 36.101 B.2.3"},
    {"channel.doppler_hz", NUMBER(0, 1e5), .flags = PARAM_NODE, .derive = default_doppler, FADES,
     .help = "Greatest Doppler shift; by default from the UE's speed"},
    {NULL},
};
