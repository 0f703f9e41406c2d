#include "net/caveats.h"

#include "core/units.h"
#include "net/codebooks.h"

enum { FEW_DROPS = 10 };

#define LONG_DELAY (25 * TIME_MS)
#define FAST_DOPPLER_HZ 350.0 /* beyond it the channel changes within a subframe more than it stays */

static gboolean is_among(const char *key, const char *patterns)
{
    g_auto(GStrv) list = g_strsplit(patterns, " ", -1);
    for (char **pattern = list; *pattern; pattern++)
        if (g_pattern_match_simple(*pattern, key))
            return TRUE;
    return FALSE;
}

static void check_direction_keys(Network *network)
{
    static const char of_downlink[] = "csi.* comp.* carrier.control_symbols carrier.pilot_ports ue.receiver "
                                      "ue.antennas mimo.fallback mac.assignment_loss";
    const Side *downlink = network->sides[DOWNLINK];
    for (const ParamSpec *spec = params_specs(network->params); spec->key; spec++) {
        if (!params_is_set(network->params, spec->key) || g_str_equal(spec->key, "csi.averaging_ms"))
            continue;
        if (!downlink && is_among(spec->key, of_downlink))
            network_warn(network, spec->key, "%s has no effect on the uplink", spec->key);
        if (!network->uplink && downlink && !downlink->mac->sounder &&
            is_among(spec->key, "sounding.period_ms sounding.delay_ms"))
            network_warn(network, spec->key, "%s has no effect but in tm7, tm8 and the uplink", spec->key);
    }
}

static void check_channel_keys(Network *network)
{
    const Params *params = network->params;
    const PropagationConfig *config = &network->surroundings;
    SpatialFamily family = config->spatial.family;
    if (params_is_set(params, "channel.line_of_sight") && config->sight.deployment == DEPLOYMENT_NONE)
        network_warn(
            network, "channel.line_of_sight",
            "channel.line_of_sight has no effect unless the path loss or the fading is 38.901 or scm-urban-micro");
    if (params_is_set(params, "channel.penetration_db") &&
        (params_is_set(params, "channel.high_loss_share") || params_is_set(params, "channel.in_car_share")))
        network_warn(network, "channel.penetration_db",
                     "channel.high_loss_share and in_car_share have no effect while channel.penetration_db is set");
    double ghz = config->path_loss.frequency_ghz, most_ghz = config->spatial.deployment == RMA ? 7 : 100;
    if (family == SPATIAL_38901 && (ghz < 0.5 || ghz > most_ghz))
        network_warn(network, "fading-range", "38.901 fading is used at %g GHz, outside its range of 0.5 to %g GHz",
                     ghz, most_ghz);
    if ((family == SPATIAL_SCM || family == SPATIAL_SCME) && (ghz < 0.5 || ghz > 6))
        network_warn(network, "fading-range", "the SCM's fading is used at %g GHz, outside its range of 0.5 to 6 GHz",
                     ghz);
    if (network->link_gain > 0 && (family == SPATIAL_SCM || family == SPATIAL_38901) &&
        params_int(params, "drops") < FEW_DROPS)
        network_warn(network, "few-geometries",
                     "each drop of a link has one draw of this model's delays and angles, so its rates are those of a "
                     "few places and not the model's mean; raise drops, or use a fixed scme model");
}

static void check_side(const Side *side)
{
    Network *network = side->network;
    const MacConfig *config = &side->mac->config;
    const Params *params = side->params;
    if (config->feedback.delay > LONG_DELAY && 2 * config->feedback.delay > network->warmup)
        network_warn(network, "delay-warmup",
                     "nothing is sent until the first report or sounding arrives, after %g ms, and that counts as lost "
                     "throughput; make warmup_s twice as long as that",
                     1000 * time_to_s(config->feedback.delay));
    if (side->way == DOWNLINK && side->mac->format.later > LATER_PADDED && config_mode(params) &&
        !config_mode(params)->cancels)
        network_warn(network, "csi.report", "with one codeword, an incremental or averaged report is the full one");
    if (side->way == UPLINK && network->sides[DOWNLINK] && params_int(params, "ue.tx_antennas") > 1 &&
        params_is_set(network->params, "mimo.mode") && !params_is_set(network->params, "uplink.mimo.mode"))
        network_warn(
            network, "uplink.mimo.mode",
            "with direction = \"both\", mimo.mode is the downlink's alone; uplink.mimo.mode sets the uplink's");
    if (side->way == DOWNLINK || params_is_set(params, "snr_db"))
        return;
    if (params_int(params, "enb.joint_reception") && !receiver_at(params_choice(params, "enb.receiver")).whitens)
        network_warn(network, "joint-receiver",
                     "only irc and irc-sic weigh each cell's antennas by their own interference; with another "
                     "receiver, joint reception can lose throughput");
    if (config->uplink.max_prbs > config->air.group_prbs && config->uplink.max_prbs < config->air.prbs &&
        config->uplink.max_prbs % config->air.group_prbs != 0)
        network_warn(network, "mac.max_prbs", "mac.max_prbs is rounded down to whole groups of %d PRBs",
                     config->air.group_prbs);
}

void caveats_of_network(Network *network)
{
    const Params *params = network->params;
    const Grid *grid = &network_air(network)->grid;
    check_direction_keys(network);
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (network->sides[way])
            check_side(network->sides[way]);
    if (!grid->uplink && grid->control_symbols < 2 && grid->prbs <= 10)
        network_warn(network, "carrier.control_symbols",
                     "at 1.4 MHz the standard's control region has at least 2 symbols, so rates with 1 are too high");
    int sectors = params_int(params, "layout.sectors");
    if (sectors != 3 && params_choice(params, "layout.kind") == LAYOUT_HEX && !params_is_set(params, "enb.pattern"))
        network_warn(network, "layout.sectors",
                     "layout.sectors = %d keeps the 70 degree antenna of three sectors; enb.pattern chooses another",
                     sectors);
    check_channel_keys(network);
    if (params_is_set(params, "ue.speed_kmh") && params_is_set(params, "channel.doppler_hz"))
        network_warn(network, "ue.speed_kmh", "ue.speed_kmh has no effect while channel.doppler_hz is set");
}

/* docs/ml.md has the model's errors. */
static void check_ml_model(const Ue *ue, Span span, const Nti *nti)
{
    Network *network = ue->node.network;
    const FadingConfig *fading = &network->fading;
    SpatialFamily family = fading->spatial.model.family;
    gboolean sight = network->link_gain > 0 ? fading->spatial.sight_probability > 0 : span.line_of_sight;
    gboolean steady =
        fading->profile->steady != STEADY_NONE || family == SPATIAL_DIRECT || (family != SPATIAL_NONE && sight);
    int most = steady ? 1 : fading->correlation > 0 || family != SPATIAL_NONE ? 2 : 4;
    for (int group = 0; group < nti->group_count; group++)
        if (mask_count(nti->groups[group]) > most)
            network_warn(network, "ml-model",
                         "the abstract PHY's model of ML can be several dB out with a line of sight, a fixed channel, "
                         "more than 2 "
                         "correlated layers or more than 4 symbols together; check it with phy.audit, or use phy.model "
                         "= \"bit-true\"");
}

static void check_even_power(Network *network, const Entry *entry)
{
    const Nti *nti = entry->nti;
    for (int unit = 0; unit < nti->length; unit++) {
        double power = 0;
        for (int i = 0; i < nti->antennas * nti->symbols; i++)
            power += squared_magnitude(nti_weight(nti, unit, i % nti->antennas, i / nti->antennas));
        if (power > 1.25 * nti->power)
            network_warn(network, "uneven-power",
                         "scheme '%s' has more power in some units than in others, and the abstract PHY spreads its "
                         "interference "
                         "evenly, which is optimistic; use phy.model = \"bit-true\"",
                         entry->name);
    }
}

static void check_abstraction(const Flow *flow, Span span)
{
    const Ue *ue = flow->ue;
    Network *network = ue->node.network;
    const Codebook *codebook = flow->user.outlook.codebook;
    gboolean uplink = flow->side->way == UPLINK;
    Receiver receiver = uplink ? receiver_at(params_choice(ue->serving->node.params, "enb.receiver")) : ue->receiver;
    for (const Entry *entry = codebook->entries; entry < codebook->entries + codebook->count; entry++) {
        if (receiver.searches)
            check_ml_model(ue, span, entry->nti);
        if (entry->nti->length > 1 && network_count(network, NODE_ENB) > 1)
            check_even_power(network, entry);
    }
    if (flow->side->wiener &&
        (uplink ? params_int(flow->side->params, "enb.joint_reception") : flow->user.aperture.points > 1))
        network_warn(
            network, "joint-pilots",
            "with pilots, the abstract PHY is optimistic where cells send or receive together, by up to 11 points of "
            "block errors and 5%% of throughput; check it with phy.audit, or use phy.model = \"bit-true\"");
    if (flow->user.outlook.doppler_hz > FAST_DOPPLER_HZ)
        network_warn(network, "doppler",
                     "the abstract PHY takes the channel as steady within a subframe, which at a Doppler of %.0f Hz "
                     "can be over 1 dB "
                     "out; check it with phy.audit, or use phy.model = \"bit-true\"",
                     ue->doppler_hz);
}

/* Keys that have no effect on this array, for want of another key. */
static void check_array(const Node *node)
{
#define KEY(name) (node->kind == NODE_ENB ? "enb." name : "ue." name)
    Network *network = node->network;
    const Array *array = &node->array;
    SpatialFamily family = network->surroundings.spatial.family;
    gboolean rays = family != SPATIAL_NONE,
             one_element = pattern_is_element(array->pattern.kind) && array->elements == 1;
    gboolean isotropic = array->pattern.kind == PATTERN_OMNI && one_element && !rays;
    const struct {
        gboolean idle;
        const char *key, *reason;
    } keys[] = {
        {one_element && array->pattern.tilt_deg != 0, KEY("tilt_deg"),
         "on one element; set elements, or mechanical_tilt_deg"},
        {one_element && array->panel.rows == 1, KEY("element_spacing_wavelengths"), "on one element"},
        {rays && array->panel.columns == 1 && node->antennas > 1, KEY("spacing_wavelengths"),
         "on an array of one column, such as one crossed pair"},
        {rays && array->panel.rows == 1, KEY("row_spacing_wavelengths"), "on an array of one row"},
        {isotropic && array->mechanical_tilt_deg != 0, KEY("mechanical_tilt_deg"),
         "on an isotropic antenna without a spatial model"},
        {!rays && node->kind == NODE_UE && (one_element || array->mechanical_tilt_deg == 0), "ue.azimuth_deg",
         "without a spatial model"},
        {!rays && node->kind == NODE_UE && ((const Ue *)node)->course.kind != MOBILITY_STRAIGHT, "ue.heading_deg",
         "without a spatial model or a straight move"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        if (keys[i].idle && params_is_set(node->params, keys[i].key))
            network_warn(network, keys[i].key, "%s has no effect %s", keys[i].key, keys[i].reason);
    if (array->panel.rows > 1 && (family == SPATIAL_SCM || family == SPATIAL_SCME))
        network_warn(network, "flat-model",
                     "the SCM has no spread in elevation, so the rows of a planar array fade alike; 38.901 has one");
#undef KEY
}

void caveats_of_cell(const Enb *enb)
{
    Network *network = enb->node.network;
    const BandPlan *plan = &enb->plans[network_first_side(network)->way];
    double power = band_plan_power(plan, network_air(network));
    if (enb->plans[DOWNLINK].coarsened || enb->plans[UPLINK].coarsened)
        network_warn(network, "mask-groups",
                     "the mask of cell %d varies within a group of PRBs, which is granted as a whole: the group has "
                     "the mean power, and is unused if one of its PRBs is",
                     enb->node.id);
    if (network->sides[DOWNLINK] && power > 1.1)
        network_warn(network, "mask-power", "with its mask, cell %d sends up to %.1f dB more than its power_dbm",
                     enb->node.id, to_db(power));
    for (int group = 0; network->uplink && params_is_set(enb->node.params, "enb.power_mask") && group < MAX_GROUPS;
         group++)
        if (enb->plans[UPLINK].levels[group] != 0 && enb->plans[UPLINK].levels[group] != 1)
            network_warn(network, "mask-uplink",
                         "in the uplink a mask only closes PRBs; power control sets the power on the others");
    if (params_is_set(enb->node.params, "enb.reuse_group") &&
        params_choice(enb->node.params, "enb.reuse") == REUSE_NONE)
        network_warn(network, "enb.reuse_group",
                     "enb.reuse_group has no effect unless enb.reuse is hard, soft or fractional");
}

void caveats_of_ue(const Ue *ue, Span span)
{
    Network *network = ue->node.network;
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (ue->flows[way] && network->sides[way]->phy == network->sides[way]->phys[PHY_ABSTRACT])
            check_abstraction(ue->flows[way], span);
    check_array(&ue->node);
    check_array(&ue->serving->node);
    if (network->link_gain > 0)
        return;
    g_autofree char *misuse = path_loss_misuse(&ue->serving->path_loss, span);
    if (misuse)
        network_warn(network, "path-loss", "%s (first for UE %d)", misuse, ue->node.id);
    if (!ue->course.has_moved && hex_folds(&network->surroundings.grid, ue->node.place))
        network_warn(network, "wrap-around",
                     "UE %d lies outside the grid, and wrap-around puts it back inside; set layout.wrap_around = false "
                     "to keep it out",
                     ue->node.id);
}
