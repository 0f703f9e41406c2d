#include "net/config.h"

#include "core/words.h"
#include "mac/reference_channels.h"
#include "net/clusters.h"
#include "net/config_airs.h"
#include "net/config_uplink.h"
#include "net/keys/keys.h"
#include "net/network.h"
#include "net/parameters.h"
#include "phy/control/control.h"

Time config_ms(const Params *params, const char *key)
{
    return time_from_s(params_number(params, key) / 1000);
}

static FeedbackConfig config_feedback(const Params *params)
{
    return (FeedbackConfig){
        .report = params_choice(params, "csi.report"),
        .triggered = params_choice(params, "csi.triggered_report") - 1,
        .period = config_ms(params, "csi.period_ms"),
        .delay = config_ms(params, "csi.delay_ms"),
        .rank_period = params_int(params, "csi.rank_period"),
        .trigger_period = config_ms(params, "csi.trigger_period_ms"),
        .trigger_bits = 8 * params_number(params, "csi.trigger_bytes"),
        .explicit_bits = params_int(params, "csi.explicit_bits"),
        .bias_db = params_number(params, "csi.bias_db"),
        .error_db = params_number(params, "csi.error_db"),
        .report_loss = params_number(params, "csi.loss"),
        .ack_loss = params_number(params, "mac.ack_loss"),
    };
}

/* A cell has CSI-RS for 2, 4 or 8 ports. In TM10 it also mutes those of its cluster, and four elements on which its UEs
 * measure the interference from beyond. */
static int csi_elements(const Params *params, const MacConfig *config)
{
    const Mode *mode = config_mode(params);
    int antennas = params_int(params, "enb.antennas"), own = MAX(1 << bits_for(antennas), 2);
    if (mode && mode->coordinates)
        return MIN(own * (config->coordination == COORDINATE_NOT ? 1 : clusters_csi_cells(params)) + 4,
                   MAX_CSI_ELEMENTS);
    gboolean needed =
        mode && mode->pilots != PILOTS_OF_CELL ? mode->csi_pilots : antennas > config->air.grid.cell_ports;
    return needed ? own : 0;
}

static void config_beams(const Params *params, MacConfig *config)
{
    const Mode *mode = config_mode(params);
    gboolean long_term = params_choice(params, "mimo.weights") == words_index(WEIGHTS_NAMES, "covariance");
    config->knowledge = mode && mode->sounds                         ? KNOWS_SOUNDING
                        : config->feedback.report == REPORT_EXPLICIT ? KNOWS_EXPLICITLY
                                                                     : KNOWS_INDEX;
    config->sounding = (SoundingConfig){config_ms(params, "sounding.period_ms"), config_ms(params, "sounding.delay_ms"),
                                        params_number(params, "sounding.snr_db"),
                                        long_term ? config_ms(params, "sounding.averaging_ms") : 0};
    config->coordination = mode && mode->coordinates ? params_choice(params, "comp.scheme") : COORDINATE_NOT;
    if (config->coordination != COORDINATE_NOT)
        config->feedback.delay += config_ms(params, "comp.backhaul_ms");
    Grid *grid = &config->air.grid;
    grid->cell_ports = params_int(params, "carrier.pilot_ports");
    grid->csi_elements = csi_elements(params, config);
    grid->csi_period = params_int(params, "csi.period_ms");
}

static void config_downlink(const Params *params, int max_qm, MacConfig *config)
{
    config->air = air_lte_downlink(params_number(params, "carrier.bandwidth_mhz"),
                                   params_int(params, "carrier.control_symbols"), max_qm);
    config_beams(params, config);
    if (params_is_set(params, "prbs"))
        air_narrow(&config->air, params_int(params, "prbs"));
}

MacConfig config_mac(const Params *params)
{
    MacConfig config = {
        .feedback = config_feedback(params),
        .max_users = params_int(params, "mimo.max_users"),
        .selector = params_choice(params, "mimo.selection"),
        .policy = policy_at(params_choice(params, "mac.scheduler")),
        .averaging = config_ms(params, "mac.averaging_ms"),
        .max_transmissions = params_int(params, "mac.max_transmissions"),
        .chase = params_choice(params, "mac.combining") == words_index(COMBINING_NAMES, "chase"),
        .target_bler = params_number(params, "mac.target_bler"),
        .olla_step_db = params_number(params, "mac.olla_step_db"),
    };
    (!config_is_lte(params) ? config_other_air
     : is_uplink(params)    ? config_uplink
                            : config_downlink)(params, 2 * (params_choice(params, "mac.max_modulation") + 1), &config);
    for (int subframe = 0; subframe < FRAME_SUBFRAMES; subframe++)
        config.mcs[subframe] = params_is_set(params, "mac.mcs") ? params_int(params, "mac.mcs") : ADAPTIVE_MCS;
    if (params_is_set(params, "reference_channel"))
        reference_channel_apply(reference_channel_at(params_choice(params, "reference_channel")), &config.air,
                                config.mcs);
    return config;
}

int config_uncoded_qm(const Params *params)
{
    static const int bits[] = {1, 2, 3, 4, 6, 8};
    return bits[params_choice(params, "modulation")];
}

static gboolean check_feedback(const Params *params, const MacConfig *mac, GError **error)
{
    const Mode *mode = config_mode(params);
    const FeedbackConfig *feedback = &mac->feedback;
    if (feedback->report > REPORT_EXPLICIT)
        return params_refuse(params, "csi.report air", error,
                             "that report belongs to another air interface; LTE has \"%s\"", LTE_REPORT_NAMES);
    if (feedback->report == REPORT_EXPLICIT && !(mode && mode->csi_pilots))
        return params_refuse(params, "csi.report mimo.mode", error,
                             "an explicit report needs the CSI-RS and the beams of tm9 or tm10");
    if (feedback->report != REPORT_EXPLICIT && mac->coordination != COORDINATE_NOT)
        return params_refuse(params, "csi.report comp.scheme mimo.mode", error,
                             "a cluster needs each cell's channel, which only the explicit report has; "
                             "csi.explicit_bits = 16 makes that all but exact");
    if (feedback->report == REPORT_PUSCH_1_2 || feedback->triggered == REPORT_PUSCH_1_2)
        if (mode && mode->max_users > 1 && mode->pilots == PILOTS_OF_CELL)
            return params_refuse(
                params, "csi.report csi.triggered_report mimo.mode", error,
                "an assignment of %s names one precoder for the whole grant, so the standard has no pusch-1-2 for it",
                mode->name);
    if (feedback->report == REPORT_PUCCH_1_1 && feedback->period == mac->air.tti && feedback->rank_period == 1)
        return params_refuse(params, "csi.rank_period csi.period_ms", error,
                             "an RI in every subframe leaves none for a CQI");
    if (!mode || !mode->standard)
        return TRUE;
    int most_users = MAX(mode->max_users, 1);
    return mac->max_users <= most_users ||
           params_refuse(params, "mimo.max_users mimo.mode", error,
                         "mode %s serves at most %d UE%s on a PRB; tm8 to tm10 serve up to 4", mode->name, most_users,
                         most_users > 1 ? "s" : "");
}

static gboolean check_downlink(const Params *params, GError **error)
{
    MacConfig mac = config_mac(params);
    const Grid *grid = &mac.air.grid;
    const Mode *mode = config_mode(params);
    if (grid->control_symbols > 3 && grid->prbs > 10)
        return params_refuse(params, "carrier.control_symbols carrier.bandwidth_mhz", error,
                             "above 1.4 MHz the control region has 1, 2 or 3 symbols");
    if (grid->control_symbols > 3 && mode && mode->pilots == PILOTS_PORT_5)
        return params_refuse(params, "carrier.control_symbols mimo.mode", error,
                             "the pilots of %s start in the fourth symbol, so the control region has at most 3",
                             mode->name);
    if (params_int(params, "mac.assignment_loss") && control_cces(grid, params_int(params, "enb.antennas")) == 0)
        return params_refuse(params, "mac.assignment_loss carrier.control_symbols carrier.bandwidth_mhz", error,
                             "the control region has no room for an assignment");
    if (mac.air.prbs > grid->prbs)
        return params_refuse(params, "prbs carrier.bandwidth_mhz", error, "the carrier has %d PRBs", grid->prbs);
    return check_feedback(params, &mac, error) && clusters_check(params, error);
}

gboolean config_check_radio(const Params *params, GError **error)
{
    if (reference_of(params) && reference_channel_is_uplink(reference_of(params)) != is_uplink(params))
        return params_refuse(params, "reference_channel direction", error, "that reference channel is one of the %s",
                             way_name(is_uplink(params) ? DOWNLINK : UPLINK));
    if (!(!config_is_lte(params) ? config_check_other_air
          : is_uplink(params)    ? config_check_uplink
                                 : check_downlink)(params, error))
        return FALSE;
    MacConfig mac = config_mac(params);
    if (mac.mcs[0] >= mac.air.mcs_count)
        return params_refuse(params, "mac.mcs mac.max_modulation air", error, "here the MCS is from 0 to %d",
                             mac.air.mcs_count - 1);
    gboolean decodes = params_choice(params, "phy.model") == PHY_BIT_TRUE || params_number(params, "phy.audit") > 0;
    if (params_choice(params, "phy.domain") == DOMAIN_TIME && !decodes)
        return params_refuse(params, "phy.domain phy.model", error, "only the bit-true PHY has a time domain");
    if ((params_choice(params, "phy.decoder") != DECODER_MAX_LOG || params_int(params, "phy.iterations") != 8) &&
        !decodes)
        return params_refuse(params, "phy.decoder phy.iterations phy.model", error,
                             "only the bit-true PHY has a decoder");
    g_autoptr(Codebook) codebook = config_codebook(params, params_int(params, transmit_antennas_key(params)),
                                                   params_int(params, receive_antennas_key(params)), error);
    return codebook != NULL;
}

gboolean network_check(const Params *params, GError **error)
{
    if (is_link(params))
        return params_refuse(params, "snr_db", error, "snr_db does not apply to a network; it belongs to ntisim.link");
    if (params_choice(params, "air") == AIR_UNCODED)
        return params_refuse(params, "air", error, "a network needs a code; air = \"uncoded\" belongs to ntisim.link");
    return params_check_kind(params, error) && surroundings_check(params, error) &&
           ways_check(params, config_check_radio, error);
}
