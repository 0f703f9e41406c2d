/* The keys that only links have. */
#include "net/link.h"
#include "net/keys/keys.h"
#include "net/parameters.h"
#include "phy/control/dci.h"
#include "phy/control/phich.h"
#include "phy/control/pucch.h"

static gboolean has_no_code(const Params *params)
{
    return trial_kind(params) != TRIAL_CODED && trial_kind(params) != TRIAL_PDCCH;
}

static const char *unless_modulation_is_free(const Params *params)
{
    if (trial_kind(params) == TRIAL_CODED)
        return "a coded link, where mac.mcs or mac.max_modulation sets the modulation";
    return is_uncoded(params) ? NULL : unless_coded(params);
}

static const char *unless_uncoded(const Params *params)
{
    return is_uncoded(params) || trial_kind(params) == TRIAL_PUCCH
               ? NULL
               : "this experiment; it belongs to a link with air = \"uncoded\", or the PUCCH's";
}

static const char *unless_no_code(const Params *params)
{
    return has_no_code(params) ? NULL : "this experiment; it belongs to an uncoded link, or the PHICH's or the PUCCH's";
}

static const char *unless_lte_link(const Params *params)
{
    return is_uncoded(params) ? unless_coded(params) : unless_link(params);
}

static const char *unless_phich(const Params *params)
{
    return trial_kind(params) == TRIAL_PHICH
               ? NULL
               : "this experiment; it belongs to a link with physical_channel = \"phich\"";
}

static const char *unless_pdcch(const Params *params)
{
    return trial_kind(params) == TRIAL_PDCCH
               ? NULL
               : "this experiment; it belongs to a link with physical_channel = \"pdcch\"";
}

static const char *unless_pucch(const Params *params)
{
    return trial_kind(params) == TRIAL_PUCCH
               ? NULL
               : "this experiment; it belongs to a link with physical_channel = \"pucch\"";
}

/* In slow fading one fade brings many errors, so a coded link runs for all its blocks unless told otherwise. */
static Value *default_min_errors(const Params *params)
{
    return value_number(has_no_code(params) ? 1000 : params_number(params, "max_blocks"));
}

static Value *default_max_blocks(const Params *params)
{
    return value_number(has_no_code(params) ? 1e6 : params_is_set(params, "duration_s") ? 1e15 : 1e4);
}

static Value *default_prbs(const Params *params)
{
    return reference_of(params) ? value_number(reference_of(params)->prbs) : NULL;
}

const ParamSpec LINK_KEYS[] = {
    {"snr_db", NUMBER(-MAX_SNR_DB, MAX_SNR_DB), .flags = PARAM_LIST, LINK,
     .help = "Received power over noise, on each antenna and resource element; a list"},
    {"min_errors", NUMBER(1, 1e15), .flags = PARAM_WHOLE, .derive = default_min_errors, LINK,
     .help = "Stop at this many failed first transmissions; by default 1000 without a code, and with one no limit"},
    {"max_blocks", NUMBER(1, 1e15), .flags = PARAM_WHOLE, .derive = default_max_blocks, LINK,
     .help = "Stop at this many blocks; by default 10,000, or 1,000,000 without a code, or no limit with duration_s"},
    {"prbs", NUMBER(1, 100), .flags = PARAM_WHOLE, .derive = default_prbs, .alien = unless_coded_link,
     .help = "PRBs granted, from the lowest; by default all"},
    {"reference_channel", CHOICE(REFERENCE_CHANNEL_NAMES), .alien = unless_coded_link,
     .help = "Fixed reference channel of TS 36.101 A.3.3 or, in the uplink, TS 36.104 A.3 to A.5"},
    {"modulation", CHOICE(UNCODED_MODULATION_NAMES), .initial = "qpsk", .alien = unless_modulation_is_free,
     .help = "Modulation of an uncoded link"},
    {"interferer.sir_db", NUMBER(-40, 100), .alien = unless_no_code,
     .help = "Received power over that of an interferer with one antenna; by default there is none"},

    {"loop.period_ms", NUMBER(0, 1e4), .initial = "0", .alien = unless_uncoded,
     .help = "Time between an uncoded link's reports of its best scheme; 0 is one for each TRAM"},
    {"loop.delay_ms", NUMBER(0, 1e4), .initial = "0", .alien = unless_uncoded,
     .help = "From the moment measured to the first TRAM that is sent with its report"},
    {"loop.bit_error_rate", NUMBER(0, 0.5), .initial = "0", .alien = unless_uncoded,
     .help = "Share of a report's bits that arrive wrong"},
    {"loop.serial", SWITCH, .initial = "false", .alien = unless_uncoded,
     .help = "Each report renews one bit of the index in turn, as in WCDMA's closed-loop mode 1"},
    {"loop.rate_control", SWITCH, .initial = "false", .alien = unless_uncoded,
     .help = "The report also shares the bits between two codewords, by giving each its own modulation"},

    {"physical_channel", CHOICE(PHYSICAL_CHANNEL_NAMES), .initial = "pdsch", .alien = unless_lte_link,
     .help = "What an LTE link sends: data, HARQ indicators, assignments, or the UE's ACKs and NACKs"},
    {"phich.users", NUMBER(1, PHICH_MAX_USERS), .flags = PARAM_WHOLE, .initial = "4", .alien = unless_phich,
     .help = "Users that share the group's elements and its power; the errors are the first's"},
    {"phich.others_db", NUMBER(-40, 40), .initial = "0", .alien = unless_phich,
     .help = "Each other user's power over the first's"},
    {"phich.pattern", CHOICE(PHICH_PATTERN_NAMES), .initial = "type-1", .alien = unless_phich,
     .help = "How four antennas take turns; sfbc-fstd is the other channels' way, which the PHICH avoids"},
    {"pdcch.bits", NUMBER(DCI_MIN_BITS, DCI_MAX_BITS), .flags = PARAM_WHOLE, .initial = "31", .alien = unless_pdcch,
     .help = "Bits of an assignment, without its CRC"},
    {"pdcch.cces", .types = VALUE_NUMBER, .choices = "1 2 4 8", .initial = "4", .alien = unless_pdcch,
     .help = "Aggregation level"},
    {"pucch.format", CHOICE(PUCCH_FORMAT_NAMES), .initial = "1a", .alien = unless_pucch,
     .help = "An indicator of one bit in BPSK, or of two in QPSK"},
    {"pucch.hopping", SWITCH, .initial = "true", .alien = unless_pucch,
     .help = "Whether the second slot is at the band's other edge, as in the standard"},

    {"seek.measure", CHOICE(MEASURE_NAMES), LINK,
     .help = "Search, from snr_db, for the SNR at which this reaches seek.value"},
    {"seek.value", NUMBER(1e-12, 0.9999), .flags = PARAM_INSISTS, .initial = "0.1",
     .needs = {"seek.measure", MEASURE_NAMES}, LINK, .help = "The value sought"},
    {NULL},
};
