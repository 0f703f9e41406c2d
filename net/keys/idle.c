/* A value that asks for nothing, such as a speed of 0, is left in peace. */
#include "net/keys/idle.h"

#include "net/antennas.h"
#include "net/config.h"
#include "net/handover.h"
#include "net/keys/channel.h"
#include "net/keys/keys.h"
#include "net/medium.h"
#include "net/population.h"

/* The MAC */

static gboolean sounds_nothing(const Params *params)
{
    return !is_uplink(params) && !(config_mode(params) && config_mode(params)->sounds);
}

static gboolean has_fixed_mcs(const Params *params)
{
    return params_is_set(params, "mac.mcs") || reference_of(params);
}

static gboolean steps_in_vain(const Params *params)
{
    return has_fixed_mcs(params) && params_number(params, "mac.olla_step_db") > 0;
}

static gboolean sends_once(const Params *params)
{
    return params_int(params, "mac.max_transmissions") == 1;
}

static gboolean has_no_rank_report(const Params *params)
{
    const Mode *mode = config_mode(params);
    return !mode || !mode->standard || mode->sounds || mode->max_rank == 1;
}

static Codebook *codebook_of(const Params *params)
{
    return config_codebook(params, params_int(params, transmit_antennas_key(params)),
                           params_int(params, receive_antennas_key(params)), NULL);
}

static gboolean has_one_scheme(const Params *params)
{
    g_autoptr(Codebook) codebook = codebook_of(params);
    return codebook && codebook->count == 1 && !codebook->falls_back;
}

static gboolean heeds_no_cqi(const Params *params)
{
    return is_link(params) && has_fixed_mcs(params) && !params_int(params, "mac.assignment_loss") &&
           has_one_scheme(params);
}

/* As mac/overlay.c and mac/pairing.c have it. */
static gboolean can_pair(const Entry *entry, gboolean uplink, int enb_antennas)
{
    int symbols = entry->nti->symbols;
    return 2 * symbols <= enb_antennas && (uplink ? symbols == 1 : symbols <= MAX_SHARED_RANK && !entry->open_loop);
}

static gboolean pairs_nobody(const Params *params)
{
    g_autoptr(Codebook) codebook = params_int(params, "mimo.max_users") > 1 ? codebook_of(params) : NULL;
    for (int i = 0; codebook && i < codebook->count; i++)
        if (can_pair(&codebook->entries[i], is_uplink(params), params_int(params, "enb.antennas")))
            return FALSE;
    return codebook != NULL;
}

/* Traffic and movement */

static gboolean is_full(const Params *params, Way way)
{
    return !way_is_simulated(params, way) ||
           params_choice(params, way_key(params, way, "uplink.traffic.kind")) == TRAFFIC_FULL_BUFFER;
}

static gboolean is_full_down(const Params *params)
{
    return is_full(params, DOWNLINK);
}

static gboolean is_full_up(const Params *params)
{
    return is_full(params, UPLINK);
}

static gboolean is_always_full(const Params *params)
{
    return is_full_down(params) && is_full_up(params);
}

static gboolean has_only_visitors(const Params *params)
{
    return !population_has_residents(params);
}

static gboolean follows_trace(const Params *params)
{
    return params_choice(params, "ue.mobility") == MOBILITY_TRACE;
}

static gboolean stays(const Params *params)
{
    return params_choice(params, "ue.mobility") == MOBILITY_FIXED;
}

static gboolean stays_unmeasured(const Params *params)
{
    return stays(params) && params_choice(params, "handover.rule") == HANDOVER_NONE;
}

/* The channel */

static gboolean has_no_rays(const Params *params)
{
    return spatial_model_of(params).family == SPATIAL_NONE;
}

static gboolean has_no_fading(const Params *params)
{
    return has_no_rays(params) && profile_at(params_choice(params, "channel.fading"))->steady == STEADY_ONLY;
}

static gboolean stays_at_set_doppler(const Params *params)
{
    return stays(params) && params_is_set(params, "channel.doppler_hz");
}

static gboolean stays_without_fading(const Params *params)
{
    return stays(params) && has_no_fading(params) && params_number(params, "ue.speed_kmh") > 0;
}

static gboolean heads_nowhere(const Params *params)
{
    return has_no_rays(params) && params_choice(params, "ue.mobility") != MOBILITY_STRAIGHT;
}

/* Such a formula has no term for the heights, nor for the frequency. */
static gboolean loss_is_by_ground(const Params *params)
{
    g_autoptr(Value) loss =
        params_get(params, params_is_set(params, "enb.path_loss") ? "enb.path_loss" : "channel.path_loss");
    return loss->type == VALUE_NUMBER || key_matches(loss->text, "3gpp-* scm-*-macro");
}

static gboolean needs_no_wavelength(const Params *params)
{
    gboolean draws_afresh =
        trial_kind(params) != TRIAL_CODED && trial_kind(params) != TRIAL_PDCCH && !medium_has_memory(params);
    return has_no_rays(params) && (is_link(params) || loss_is_by_ground(params)) &&
           (has_no_fading(params) || draws_afresh || params_is_set(params, "channel.doppler_hz"));
}

static gboolean knows_no_sight(const Params *params)
{
    return sight_deployment(params) == DEPLOYMENT_NONE;
}

static gboolean has_one_penetration(const Params *params)
{
    return params_is_set(params, "channel.penetration_db");
}

static gboolean has_no_shadowing(const Params *params)
{
    return has_no_rays(params) && number_or_nan(params, "channel.shadowing_db") == 0;
}

static gboolean has_no_reuse(const Params *params)
{
    return params_choice(params, "enb.reuse") == REUSE_NONE;
}

/* Antennas */

static gboolean is_one_element(const Array *array)
{
    return pattern_is_element(array->pattern.kind) && array->elements == 1;
}

static gboolean tilts_one_element(const Params *params, NodeKind kind)
{
    Array array = config_array(params, kind);
    return is_one_element(&array) && array.pattern.tilt_deg != 0;
}

static gboolean has_one_element(const Params *params, NodeKind kind)
{
    Array array = config_array(params, kind);
    return is_one_element(&array) && array.panel.rows == 1;
}

static gboolean has_one_column(const Params *params, NodeKind kind)
{
    Panel panel = config_array(params, kind).panel;
    return !has_no_rays(params) && panel.columns == 1 && panel_ports(panel) > 1;
}

static gboolean has_one_row(const Params *params, NodeKind kind)
{
    return !has_no_rays(params) && config_array(params, kind).panel.rows == 1;
}

static gboolean tilts_a_sphere(const Params *params, NodeKind kind)
{
    Array array = config_array(params, kind);
    return has_no_rays(params) && array.pattern.kind == PATTERN_OMNI && array.elements == 1 &&
           array.mechanical_tilt_deg != 0;
}

FOR_BOTH_NODES(gboolean, tilts_one_element)
FOR_BOTH_NODES(gboolean, has_one_element)
FOR_BOTH_NODES(gboolean, has_one_column)
FOR_BOTH_NODES(gboolean, has_one_row)
FOR_BOTH_NODES(gboolean, tilts_a_sphere)

static gboolean faces_all_ways(const Params *params)
{
    Array array = config_array(params, NODE_UE);
    return has_no_rays(params) && (array.elements == 1 || array.mechanical_tilt_deg == 0);
}

static gboolean is_flat(const Params *params)
{
    Array array = config_array(params, NODE_ENB);
    return has_no_rays(params) && loss_is_by_ground(params) && params_int(params, "ue.elements") == 1 &&
           (array.pattern.kind == PATTERN_OMNI
                ? array.elements == 1
                : array.pattern.kind == PATTERN_3GPP_2D && array.mechanical_tilt_deg == 0);
}

#define EACH_WAY .each_way = TRUE
#define WITH_TWIN(key) key " uplink." key
#define FULL "with a full buffer"
#define FIXED "with a fixed MCS"
// clang-format off
#define OF_BOTH(key, holds, reason) \
    {"enb." key, OF_ENB, enb_##holds, reason, FALSE}, {"ue." key, OF_UE, ue_##holds, reason, FALSE}
// clang-format on

const IdleCase IDLE_CASES[] = {
    {"csi.report csi.*period* csi.delay_ms csi.trigger* csi.explicit_bits csi.restriction csi.loss csi.*_db comp.* "
     "carrier.control_symbols carrier.pilot_ports ue.receiver ue.antennas mimo.fallback mac.assignment_loss",
     OF_POINT, is_uplink, "on the uplink", EACH_WAY},
    {"sounding.period_ms sounding.delay_ms", OF_POINT, sounds_nothing, "but in tm7, tm8 and the uplink", EACH_WAY},
    {WITH_TWIN("mac.target_bler"), OF_POINT, has_fixed_mcs, FIXED, EACH_WAY},
    {WITH_TWIN("mac.olla_step_db"), OF_POINT, steps_in_vain, FIXED, EACH_WAY},
    {WITH_TWIN("mac.combining"), OF_POINT, sends_once, "with one transmission of each block", EACH_WAY},
    {"csi.rank_period", OF_POINT, has_no_rank_report, .reason = "in a mode whose reports have no RI"},
    {"csi.bias_db csi.error_db", OF_POINT, heeds_no_cqi, "in a link with a fixed MCS and one scheme", EACH_WAY},
    {WITH_TWIN("mimo.max_users"), OF_ALL_ENBS, pairs_nobody,
     "where no UEs can be paired: a pair needs two of the eNB's antennas for each layer of a UE, and in the uplink a "
     "scheme of one symbol, in the downlink a precoder of one or two layers",
     EACH_WAY},

    {"bsr.period_ms", OF_UE, is_full_up, .reason = FULL},
    {"bsr.delay_ms", OF_UE, is_full_up, .reason = FULL},
    {"csi.trigger_bytes", OF_UE, is_full_down, .reason = FULL},
    {"ue.idle_ms", OF_UE, is_always_full, .reason = FULL},
    {"ue.per_cell ue.speed_kmh", OF_POINT, follows_trace, .reason = "with a trace, which has its own UEs and speeds"},
    {"ue.per_cell ue.stay_s", OF_POINT, has_only_visitors,
     .reason = "in ftp1, where each file comes with a UE of its own"},
    {"mobility.period_ms", OF_UE, stays_unmeasured, .reason = "while ue.mobility is fixed"},
    {"mobility.step_m", OF_UE, stays, .reason = "while ue.mobility is fixed"},

    {"ue.speed_kmh", OF_UE, stays_at_set_doppler, .reason = "while channel.doppler_hz is set"},
    {"ue.speed_kmh", OF_UE, stays_without_fading, .reason = "without fading or ue.mobility"},
    {"ue.heading_deg", OF_UE, heads_nowhere, .reason = "without a spatial model or a straight move"},
    {"carrier.frequency_ghz", OF_ALL_ENBS, needs_no_wavelength,
     .reason = "while neither the path loss nor the Doppler follows from it"},
    {"channel.line_of_sight", OF_POINT, knows_no_sight,
     .reason = "unless the path loss or the fading is 38.901 or scm-urban-micro"},
    {"channel.high_loss_share channel.in_car_share", OF_POINT, has_one_penetration,
     .reason = "while channel.penetration_db is set"},
    {"channel.shadowing_correlation channel.decorrelation_m", OF_POINT, has_no_shadowing,
     .reason = "without shadowing"},
    {"enb.reuse_group", OF_ENB, has_no_reuse, .reason = "unless enb.reuse is hard, soft or fractional"},

    OF_BOTH("tilt_deg", tilts_one_element, "on one element; set elements, or mechanical_tilt_deg"),
    OF_BOTH("element_spacing_wavelengths", has_one_element, "on one element"),
    OF_BOTH("spacing_wavelengths", has_one_column, "on an array of one column, such as one crossed pair"),
    OF_BOTH("row_spacing_wavelengths", has_one_row, "on an array of one row"),
    OF_BOTH("mechanical_tilt_deg", tilts_a_sphere, "on an isotropic antenna without a spatial model"),
    {"ue.azimuth_deg", OF_UE, faces_all_ways, .reason = "without a spatial model"},
    {"enb.height_m ue.height_m", OF_ALL_ENBS, is_flat,
     .reason = "while the path loss goes by the ground distance, and the antenna pattern has no elevation"},
    {NULL},
};
