#include "net/keys/airs.h"

#include "mac/air.h"
#include "mac/capabilities.h"
#include "net/keys/keys.h"
#include "net/parameters.h"

static const char *unless_among(const Params *params, Mask airs)
{
    static const char *const names[] = {"air = \"lte\"", "air = \"uncoded\"", "air = \"fh-ofdma\"", "air = \"wimax\""};
    int air = params_choice(params, "air");
    return airs & BIT(air) ? NULL : names[air];
}

static const char *unless_lte(const Params *params)
{
    return unless_among(params, BIT(AIR_LTE) | BIT(AIR_UNCODED));
}

static const char *unless_lte_or_wimax(const Params *params)
{
    return unless_among(params, ~BIT(AIR_FH_OFDMA));
}

static const char *unless_fh_ofdma(const Params *params)
{
    return unless_among(params, BIT(AIR_FH_OFDMA));
}

static const char *unless_wimax(const Params *params)
{
    return unless_among(params, BIT(AIR_WIMAX));
}

/* The first pattern that matches counts. */
static const struct {
    const char *airs, *keys;
    const char *(*alien)(const Params *params);
} OWNERS[] = {
    {"fh-ofdma", "mimo.virtual_antennas mac.planned_transmissions", unless_fh_ofdma},
    {"wimax", "wimax.*", unless_wimax},
    {"lte, wimax", "mac.combining mac.max_modulation sounding.period_ms sounding.delay_ms", unless_lte_or_wimax},
    {"lte",
     "carrier.control_symbols carrier.pilot_ports carrier.pucch_prbs mimo.fallback mimo.max_users mimo.weights "
     "sounding.* comp.* enb.cluster csi.rank_period csi.trigger* csi.explicit_bits mac.assignment_loss "
     "reference_channel physical_channel waveform.* phy.domain",
     unless_lte},
};

void airs_mark_key(ParamSpec *spec)
{
    for (size_t i = 0; i < G_N_ELEMENTS(OWNERS) && !spec->also_alien; i++)
        if (key_matches(spec->key, OWNERS[i].keys))
            spec->also_alien = OWNERS[i].alien;
}

const char *airs_of_key(const ParamSpec *spec)
{
    size_t i = 0;
    while (OWNERS[i].alien != spec->also_alien)
        i++;
    return OWNERS[i].airs;
}

static Value *default_virtual_antennas(const Params *params)
{
    int antennas = params_int(params, "enb.antennas");
    return value_number(antennas >= 4 ? 4 : MIN(antennas, 2));
}

static Value *default_planned(const Params *params)
{
    int most = MIN(params_int(params, "mac.max_transmissions"), MAX_PLANNED);
    return value_number(params_is_set(params, "mac.mcs") ? most : MAX(most - 2, 1));
}

const ParamSpec AIR_KEYS[] = {
    {"mimo.virtual_antennas", .types = VALUE_NUMBER, .choices = "1 2 4", .derive = default_virtual_antennas,
     .help = "Beams that have pilots and carry layers; by default as many as the antennas allow"},
    {"mac.planned_transmissions", NUMBER(1, MAX_PLANNED), .flags = PARAM_WHOLE, .derive = default_planned,
     .help = "The latest transmission by which rate prediction may mean a packet to decode; by default two before the "
             "last"},
    {"wimax.permutation", CHOICE("distributed adjacent"), .initial = "distributed", LINK,
     .help = "Whether a slot is spread over the band, or on adjacent subcarriers"},
    {"wimax.demodulator", .types = VALUE_TEXT, .initial = DEMODULATOR_NAMES, .needs = {"direction", "downlink both"},
     LINK, .help = "What the station can receive: some of these names, or field 155 in hexadecimal"},
    {"wimax.modulator", .types = VALUE_TEXT, .initial = MODULATOR_NAMES, SENT, LINK,
     .help = "What it can send: some of these names, or field 156 in hexadecimal"},
    {NULL},
};
