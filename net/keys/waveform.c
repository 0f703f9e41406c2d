/* The keys of the uplink's waveform, and of the experiment that measures it. */
#include "net/allocation.h"
#include "net/keys/keys.h"

enum { USUAL_GAP_PRBS = 10 };

static const char *belongs_to_papr(const Params *params G_GNUC_UNUSED)
{
    return "this experiment; it belongs to ntisim.papr";
}

static Value *default_clusters(const Params *params)
{
    return value_number(MIN(allocation_scheme_clusters(params), 2));
}

static Value *default_second_prb(const Params *params)
{
    int prbs = allocation_size(params), half = prbs / 2;
    return value_number(half + CLAMP(allocation_carrier_prbs(params) - prbs, 0, USUAL_GAP_PRBS));
}

const ParamSpec WAVEFORM_KEYS[] = {
    {"waveform.spreading", CHOICE(SPREADING_NAMES), .initial = "whole", SENT, CODED,
     .help = "No DFT (OFDM), one over all PRBs (SC-FDMA, or clustered DFT-S-OFDM), or one for each cluster"},
    {"waveform.clusters", .types = VALUE_NUMBER, .choices = "1 2", .derive = default_clusters, SENT, CODED,
     .help = "Separate runs of PRBs, in a network the most; by default the scheme's"},
    {"waveform.second_prb", NUMBER(0, MAX_PRBS), .flags = PARAM_WHOLE | PARAM_INSISTS, .derive = default_second_prb,
     .needs = {"waveform.clusters", "2"}, .alien = unless_coded_link,
     .help = "Where the second of two equal clusters starts, the first starting at 0; by default after a gap of 10"},
    {"papr.oversampling", NUMBER(1, 16), .flags = PARAM_WHOLE, .initial = "1", .alien = belongs_to_papr,
     .help = "Samples of the envelope for each of the FFT's"},
    {NULL},
};
