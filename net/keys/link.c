/* The keys that only links have. */
#include "net/link.h"
#include "net/keys/keys.h"
#include "net/parameters.h"

/* In slow fading one fade brings many errors, so a coded link runs for all its blocks unless told otherwise. */
static Value *default_min_errors(const Params *params)
{
    return value_number(is_uncoded(params) ? 1000 : params_number(params, "max_blocks"));
}

static Value *default_max_blocks(const Params *params)
{
    return value_number(is_uncoded(params) ? 1e6 : params_is_set(params, "duration_s") ? 1e15 : 1e4);
}

const ParamSpec LINK_KEYS[] = {
    {"snr_db", NUMBER(-MAX_SNR_DB, MAX_SNR_DB), .flags = PARAM_LIST, LINK,
     .help = "Received power over noise, on each antenna and resource element; a list"},
    {"min_errors", NUMBER(1, 1e15), .flags = PARAM_WHOLE, .derive = default_min_errors, LINK,
     .help = "Stop at this many failed first transmissions; by default 1000 without a code, and with one no limit"},
    {"max_blocks", NUMBER(1, 1e15), .flags = PARAM_WHOLE, .derive = default_max_blocks, LINK,
     .help = "Stop at this many blocks; by default 10,000, or 1,000,000 without a code, or no limit with duration_s"},
    {"prbs", NUMBER(1, 100), .flags = PARAM_WHOLE, .alien = unless_coded_link,
     .help = "PRBs granted, from the lowest; by default all"},
    {"reference_channel", CHOICE(REFERENCE_CHANNEL_NAMES), .alien = unless_coded_link,
     .help = "Fixed reference channel of TS 36.101 A.3.3"},
    {"modulation", CHOICE(UNCODED_MODULATION_NAMES), .initial = "qpsk", .alien = unless_uncoded,
     .help = "Modulation of an uncoded link"},
    {"seek.measure", CHOICE(MEASURE_NAMES), LINK,
     .help = "Search, from snr_db, for the SNR at which this reaches seek.value"},
    {"seek.value", NUMBER(1e-12, 0.9999), .flags = PARAM_INSISTS, .initial = "0.1",
     .needs = {"seek.measure", MEASURE_NAMES}, LINK, .help = "The value sought"},
    {NULL},
};
