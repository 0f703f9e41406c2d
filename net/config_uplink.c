#include "net/config_uplink.h"

#include "core/words.h"
#include "net/allocation.h"
#include "net/config.h"
#include "net/keys/keys.h"

static Air air_of(const Params *params, int max_qm)
{
    gboolean link = is_link(params);
    Air air = air_lte_uplink(params_number(params, "carrier.bandwidth_mhz"),
                             link ? 0 : params_int(params, "carrier.pucch_prbs"), max_qm);
    air.spreading = params_choice(params, "waveform.spreading");
    air.max_runs = params_int(params, "waveform.clusters");
    air.grid.csi_elements = params_int(params, "sounding.overhead") ? PRB_SUBCARRIERS : 0;
    air.grid.csi_period = params_int(params, "sounding.period_ms");
    Allocation allocation;
    if (link && allocation_find(params, &allocation, NULL))
        air_fix_grant(&air, allocation.prbs, allocation.count);
    return air;
}

void config_sounded_feedback(const Params *params, MacConfig *config)
{
    Time period = config_ms(params, "sounding.period_ms"), delay = config_ms(params, "sounding.delay_ms");
    config->feedback = (FeedbackConfig){
        REPORT_SOUNDING, -1, period, delay, 1, period, .ack_loss = params_number(params, "mac.ack_loss")};
    config->sounding = (SoundingConfig){period, delay, .snr_db = INFINITY};
}

void config_uplink(const Params *params, int max_qm, MacConfig *config)
{
    config->air = air_of(params, max_qm);
    config_sounded_feedback(params, config);
    config->uplink =
        (UplinkConfig){config_ms(params, "bsr.period_ms"), config_ms(params, "bsr.delay_ms"),
                       params_choice(params, "power.backoff") > 0,
                       !is_link(params) && params_int(params, "mac.equal_shares"), params_int(params, "mac.max_prbs")};
}

static gboolean check_network(const Params *params, GError **error)
{
    int pucch = params_int(params, "carrier.pucch_prbs"),
        prbs = lte_prbs(params_number(params, "carrier.bandwidth_mhz"));
    if (pucch % 2 != 0 || pucch >= prbs)
        return params_refuse(params, "carrier.pucch_prbs carrier.bandwidth_mhz", error,
                             "the PUCCH takes as many PRBs at each edge, and leaves some: an even number up to %d",
                             (prbs - 1) / 2 * 2);
    if (params_int(params, "mimo.max_users") > 2)
        return params_refuse(params, "mimo.max_users", error, "the uplink's pilots keep at most 2 UEs apart");
    if (params_int(params, "mimo.max_users") > 1 && !receiver_at(params_choice(params, "enb.receiver")).whitens)
        return params_refuse(params, "mimo.max_users enb.receiver", error,
                             "only irc and irc-sic tell a pair of UEs apart");
    int sectors = params_int(params, "layout.sectors"), antennas = sectors * params_int(params, "enb.antennas");
    return !params_int(params, "enb.joint_reception") || params_choice(params, "layout.kind") == LAYOUT_NONE ||
           antennas <= MAX_RECEIVERS ||
           params_refuse(params, "enb.joint_reception enb.antennas layout.sectors", error,
                         "that makes %d antennas at a site; at most %d can receive together", antennas, MAX_RECEIVERS);
}

gboolean config_check_uplink(const Params *params, GError **error)
{
    Allocation allocation;
    if (params_choice(params, "mac.max_modulation") == words_index(MODULATION_NAMES, "256qam"))
        return params_refuse(params, "mac.max_modulation direction", error, "the uplink goes up to 64qam");
    Receiver receiver = receiver_at(params_choice(params, "enb.receiver"));
    if ((receiver.searches || receiver.orders) && params_choice(params, "waveform.spreading") != SPREAD_NOT)
        return params_refuse(params, "enb.receiver waveform.spreading", error,
                             "%s among constellation points, which a DFT mixes; it needs waveform.spreading = \"none\"",
                             receiver.orders ? "mmse-osic decides" : "ml searches");
    return is_link(params) ? allocation_find(params, &allocation, error) : check_network(params, error);
}
