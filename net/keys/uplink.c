/* The keys that only the uplink has. */
#include "core/words.h"
#include "mac/policies.h"
#include "net/keys/keys.h"
#include "phy/mimo/receiver.h"

static Value *default_tx_antennas(const Params *params)
{
    if (!is_link(params) || !way_is_simulated(params, UPLINK))
        return value_number(1);
    g_autoptr(Value) one = value_number(1);
    g_autoptr(Params) settled = params_copy(params);
    params_set(settled, "ue.tx_antennas", one, NULL, NULL);
    g_autoptr(Params) own = way_params(settled, UPLINK);
    return value_number(scheme_antennas(own));
}

static Value *default_pucch_prbs(const Params *params)
{
    return value_number(2 * MAX(floor(params_number(params, "carrier.bandwidth_mhz") / 5), 1));
}

static Value *default_equal_shares(const Params *params)
{
    return value_boolean(params_choice(params, way_key(params, UPLINK, "uplink.mac.scheduler")) ==
                         words_index(POLICY_NAMES, "rr"));
}

static Value *default_sounding_overhead(const Params *params)
{
    return value_boolean(!is_link(params));
}

const ParamSpec UPLINK_KEYS[] = {
    {"ue.tx_antennas", .types = VALUE_NUMBER, .choices = "1 2 4", .flags = PARAM_NODE | PARAM_FIXED,
     .derive = default_tx_antennas, SENT, .help = "Transmit antennas; in a link, those of its scheme"},
    {"ue.power_dbm", NUMBER(-100, 100), .flags = PARAM_NODE, .initial = "23", SENT, NETWORK,
     .help = "The most that all its antennas send together"},
    {"enb.receiver", CHOICE(RECEIVER_NAMES), .flags = PARAM_NODE, .initial = "irc", SENT,
     .help = "Receiver; only the irc ones use the covariance of other UEs, a partner included"},
    {"enb.noise_figure_db", NUMBER(0, 100), .flags = PARAM_NODE, .initial = "5", SENT, NETWORK, .help = "Noise figure"},
    {"enb.joint_reception", SWITCH, .initial = "false", SENT, NETWORK,
     .help = "Whether all the antennas of a site receive each of its UEs"},

    {"power.p0_dbm", NUMBER(-150, 50), .flags = PARAM_NODE, .initial = "-106", SENT, NETWORK,
     .help = "A UE sends this on each PRB, plus alpha times its coupling loss, as far as its limit allows"},
    {"power.alpha", NUMBER(0, 1), .flags = PARAM_NODE, .initial = "1", SENT, NETWORK,
     .help = "Share of the coupling loss that power control makes up for"},
    {"power.backoff", CHOICE("none cubic-metric"), .initial = "none", SENT, NETWORK,
     .help = "Whether a UE's limit falls by its waveform's cubic metric over that of QPSK in SC-FDMA"},

    {"carrier.pucch_prbs", NUMBER(0, 98), .flags = PARAM_WHOLE, .derive = default_pucch_prbs, SENT, NETWORK,
     .help = "PRBs kept for the PUCCH, half at each edge; by default 2 for each 5 MHz"},
    {"sounding.overhead", SWITCH, .derive = default_sounding_overhead, SENT, CODED,
     .help = "Whether soundings take the last symbol of one subframe in each period; by default not in a link"},
    {"bsr.period_ms", NUMBER(1, 1e4), .flags = PARAM_WHOLE, .initial = "5", SENT, NETWORK,
     .help = "Time between a UE's buffer reports"},
    {"bsr.delay_ms", NUMBER(1, 1000), .flags = PARAM_WHOLE, .initial = "8", SENT, NETWORK,
     .help = "From a buffer report to the first subframe that is sent with it"},
    {"mac.equal_shares", SWITCH, .derive = default_equal_shares, SENT, NETWORK,
     .help = "Whether the uplink's band is split evenly among the UEs with data; by default with rr"},
    {"mac.max_prbs", NUMBER(1, 100), .flags = PARAM_WHOLE, .initial = "100", SENT, NETWORK,
     .help = "The most PRBs of one uplink grant"},
    {NULL},
};
