#include "net/defaults.h"

#include "core/units.h"
#include "core/words.h"
#include "mac/reference_channels.h"
#include "net/parameters.h"
#include "phy/channel/pattern.h"
#include "phy/mimo/modes.h"
#include "phy/mimo/schemes.h"

static gboolean is_link(const Params *params)
{
    return params_is_set(params, "snr_db");
}

static gboolean is_uncoded(const Params *params)
{
    return params_choice(params, "air") == AIR_UNCODED;
}

const char *unless_network(const Params *params)
{
    return is_link(params) ? "a link, which has one eNB and one UE at a set SNR" : NULL;
}

const char *unless_link(const Params *params)
{
    return is_link(params) ? NULL : "a network; it belongs to ntisim.link";
}

const char *unless_coded(const Params *params)
{
    return is_uncoded(params) ? "an uncoded link" : NULL;
}

const char *unless_coded_link(const Params *params)
{
    return is_link(params) ? unless_coded(params) : unless_link(params);
}

const char *unless_uncoded(const Params *params)
{
    return is_uncoded(params) ? NULL : "air = \"lte\", where mac.mcs or mac.max_modulation sets the modulation";
}

Value *default_gain(const Params *params)
{
    return value_number(pattern_of_kind(params_choice(params, "enb.pattern")).gain_dbi);
}

Value *default_tilt(const Params *params)
{
    return value_number(pattern_of_kind(params_choice(params, "enb.pattern")).tilt_deg);
}

Value *default_doppler(const Params *params)
{
    double wavelength_m = LIGHT_SPEED_M_S / (params_number(params, "carrier.frequency_ghz") * 1e9);
    return value_number(params_number(params, "ue.speed_kmh") / 3.6 / wavelength_m);
}

static const ReferenceChannel *reference_of(const Params *params)
{
    return params_is_set(params, "reference_channel") ? reference_channel_at(params_choice(params, "reference_channel"))
                                                      : NULL;
}

/* A UE that is out of range is sent nothing, so time must end a link too. A block takes 8 subframes at most. */
Value *default_duration(const Params *params)
{
    return value_number(is_link(params) ? fmin((16 * params_number(params, "max_blocks") + 100) / 1000, 1e6) : 1);
}

/* With a fixed MCS nothing has to settle. */
Value *default_warmup(const Params *params)
{
    gboolean fixed = is_link(params) && (reference_of(params) || params_is_set(params, "mac.mcs"));
    return value_number(fixed ? params_number(params, "csi.delay_ms") / 1000 : 0.2);
}

Value *default_bandwidth(const Params *params)
{
    return value_number(reference_of(params) ? reference_of(params)->bandwidth_mhz : 10);
}

Value *default_control_symbols(const Params *params)
{
    return value_number(reference_of(params) ? reference_of(params)->control_symbols : 3);
}

Value *default_max_modulation(const Params *params)
{
    return value_text(reference_of(params) && reference_of(params)->qm == 8 ? "256qam" : "64qam");
}

Value *default_transmit_antennas(const Params *params)
{
    if (!is_link(params) || reference_of(params))
        return value_number(reference_of(params) ? reference_of(params)->antennas : 2);
    g_autoptr(Value) given = params_get(params, "mimo.mode");
    const Mode *mode = given->type == VALUE_TEXT ? mode_named(given->text) : NULL;
    if (mode)
        return value_number(mode->max_rank == 1 && words_index(mode->antennas, "1") >= 0 ? 1 : 2);
    g_autoptr(Nti) named = given->type == VALUE_TEXT ? scheme_named(given->text, NULL) : NULL;
    const GPtrArray *schemes = given->object;
    int antennas = named ? named->antennas : 1;
    for (guint i = 0; schemes && i < schemes->len; i++)
        antennas = MAX(antennas, ((const Nti *)schemes->pdata[i])->antennas);
    return value_number(antennas);
}

Value *default_mode(const Params *params)
{
    return value_text(is_uncoded(params) ? "simo" : "nti");
}

Value *default_phy_model(const Params *params)
{
    return value_text(is_link(params) ? "bit-true" : "abstract");
}

/* In slow fading one fade brings many errors, so a coded link runs for all its blocks unless told otherwise. */
Value *default_min_errors(const Params *params)
{
    return value_number(is_uncoded(params) ? 1000 : params_number(params, "max_blocks"));
}

Value *default_max_blocks(const Params *params)
{
    return value_number(is_uncoded(params) ? 1e6 : params_is_set(params, "duration_s") ? 1e15 : 1e4);
}
