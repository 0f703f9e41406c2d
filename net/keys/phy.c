/* The keys of the PHYs and the traces. */
#include "phy/phy.h"
#include "net/keys/keys.h"

static Value *default_phy_model(const Params *params)
{
    return value_text(is_link(params) ? "bit-true" : "abstract");
}

const ParamSpec PHY_KEYS[] = {
    {"phy.model", CHOICE(PHY_NAMES), .derive = default_phy_model,
     .help = "What decides whether a block decodes; bit-true in a link"},
    {"phy.estimation", CHOICE(ESTIMATION_NAMES), .initial = "ideal", .help = "What a receiver knows of the channel"},
    {"phy.audit", NUMBER(0, 1), .initial = "0", CODED,
     .help = "Share of first transmissions that go through both PHYs, into audit"},
    {"phy.domain", CHOICE(DOMAIN_NAMES), .initial = "frequency", CODED,
     .help = "Where the bit-true PHY applies the channel; time is slower, and adds what leaks between subcarriers and "
             "symbols"},
    {"phy.decoder", CHOICE(DECODER_NAMES), .initial = "max-log-map", CODED,
     .help = "The bit-true PHY's turbo decoder; link adaptation and the abstract PHY go by max-log-map"},
    {"phy.iterations", NUMBER(1, 100), .flags = PARAM_WHOLE, .initial = "8", CODED,
     .help = "The most iterations of that decoder; link adaptation and the abstract PHY go by 8"},
    {"phy.interferers", NUMBER(0, 1e4), .flags = PARAM_WHOLE, .initial = "8", NETWORK,
     .help = "Strongest interferers with their own matrices; the rest are white noise that follows their activity"},

    {"trace.tb", SWITCH, .initial = "false", CODED, .help = "Store every transmission in tb_trace"},
    {"trace.csi", SWITCH, .initial = "false", CODED, .help = "Store every report in csi_trace"},
    {NULL},
};
