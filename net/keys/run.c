/* The keys of a run and its carrier. */
#include "net/codebooks.h"
#include "net/keys/keys.h"
#include "net/parameters.h"

/* A UE that is out of range is sent nothing, so time must end a link too. A block takes 8 subframes at most. */
static Value *default_duration(const Params *params)
{
    return value_number(is_link(params) ? fmin((16 * params_number(params, "max_blocks") + 100) / 1000, 1e6) : 1);
}

/* With a fixed MCS nothing has to settle. */
static Value *default_warmup(const Params *params)
{
    gboolean fixed = is_link(params) && (reference_of(params) || params_is_set(params, "mac.mcs"));
    if (!fixed || params_choice(params, "direction") == WAYS)
        return value_number(0.2);
    return value_number(params_number(params, is_uplink(params) ? "sounding.delay_ms" : "csi.delay_ms") / 1000);
}

static Value *default_direction(const Params *params)
{
    return value_text(way_name(trial_kind(params) == TRIAL_PUCCH ? UPLINK : DOWNLINK));
}

static Value *default_bandwidth(const Params *params)
{
    return value_number(reference_of(params)           ? reference_of(params)->bandwidth_mhz
                        : is_air(params, AIR_FH_OFDMA) ? 5
                                                       : 10);
}

static Value *default_frequency(const Params *params)
{
    return value_number(is_air(params, AIR_FH_OFDMA) ? 1.9 : is_air(params, AIR_WIMAX) ? 2.5 : 2);
}

static Value *default_control_symbols(const Params *params)
{
    return value_number(reference_of(params) && !is_uplink(params) ? reference_of(params)->control_symbols : 3);
}

static Value *default_pilot_ports(const Params *params)
{
    const Mode *mode = config_mode(params);
    gboolean own_pilots =
        (mode && mode->pilots != PILOTS_OF_CELL) || params_int(params, "enb.antennas") > MAX_CELL_PORTS;
    return value_number(own_pilots ? 2 : MAX_CELL_PORTS);
}

const ParamSpec RUN_KEYS[] = {
    {"duration_s", NUMBER(0.001, 1e6), .derive = default_duration, CODED,
     .help = "Time measured, after the warm-up; in a link, by default 16 ms for each of max_blocks"},
    {"warmup_s", NUMBER(0, 1e6), .derive = default_warmup, CODED,
     .help =
         "Time simulated first, and left out of the results; in a link with a fixed MCS, just until its first report"},
    {"drops", NUMBER(1, 1e6), .flags = PARAM_WHOLE, .initial = "1", .help = "Independent runs of each point"},
    {"seed", NUMBER(0, 4294967295.0), .flags = PARAM_WHOLE, .initial = "1", .help = "Key of every random stream"},
    {"air", CHOICE(AIR_NAMES), .initial = "lte", .help = "Air interface; uncoded and wimax are for links"},
    {"direction", CHOICE(DIRECTION_NAMES), .derive = default_direction,
     .help = "Direction simulated; both are on carriers of their own"},

    {"carrier.frequency_ghz", NUMBER(0.03, 100), .derive = default_frequency,
     .help = "Carrier frequency; by default 1.9 in fh-ofdma and 2.5 in wimax"},
    {"carrier.bandwidth_mhz", .types = VALUE_NUMBER, .choices = "1.4 3 5 10 15 20", .derive = default_bandwidth,
     .help = "Nominal bandwidth"},
    {"carrier.control_symbols", NUMBER(1, 4), .flags = PARAM_WHOLE, .derive = default_control_symbols, CODED,
     .help = "OFDM symbols of the control region; 4 only at 1.4 MHz"},
    {"carrier.pilot_ports", .types = VALUE_NUMBER, .choices = "1 2 4", .derive = default_pilot_ports, CODED,
     .help = "The most ports that a cell has its own pilots for; by default 2 from tm7 up, or above 4 antennas"},
    {NULL},
};
