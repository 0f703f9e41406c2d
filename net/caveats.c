#include "net/caveats.h"

#include "core/units.h"
#include "net/codebooks.h"
#include "net/idle.h"
#include "net/keys/keys.h"

enum { FEW_DROPS = 10 };

#define LONG_DELAY (25 * TIME_MS)
#define FAST_DOPPLER_HZ 350.0 /* beyond it the channel changes within a subframe more than it stays */
#define CHECK_IT "; check it with phy.audit, or use phy.model = \"bit-true\""

static void check_fading(Network *network)
{
    const Params *params = network->params;
    const PropagationConfig *config = &network->surroundings;
    SpatialFamily family = config->spatial.family;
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
    if (side->way == DOWNLINK || is_link(params))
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
    check_fading(network);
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
                         "more than 2 correlated layers or more than 4 symbols together" CHECK_IT);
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
                         "interference evenly, which is optimistic; use phy.model = \"bit-true\"",
                         entry->name);
    }
}

/* docs/validation.md has these errors. */
static void check_pilots(const Flow *flow, Receiver receiver)
{
    Network *network = flow->side->network;
    gboolean uplink = flow->side->way == UPLINK;
    SpatialFamily family = network->surroundings.spatial.family;
    if (uplink ? params_int(flow->side->params, "enb.joint_reception") : flow->user.aperture.points > 1)
        network_warn(network, "joint-pilots",
                     "with pilots, the abstract PHY is optimistic where cells send or receive together, by some 5 to "
                     "11 points of block errors and 8%% of throughput" CHECK_IT);
    else if (!uplink && family != SPATIAL_NONE && flow->user.aperture.antennas >= 4)
        network_warn(network, "beam-pilots",
                     "with pilots, the abstract PHY is optimistic on a spatial model with 4 antennas or more, by 2 to "
                     "4 points of block errors" CHECK_IT);
    if (uplink && receiver.filter == FILTER_MATCHED)
        network_warn(network, "mrc-pilots",
                     "with pilots, the abstract PHY is optimistic for mrc in the uplink, at a high SINR by some 35 "
                     "points of block errors and 30%% of throughput" CHECK_IT);
    gboolean steady = family == SPATIAL_NONE && network->fading.profile->steady != STEADY_NONE;
    if (!uplink && receiver.whitens && flow->ue->node.antennas > 1 && network_count(network, NODE_ENB) > 1 &&
        (steady || flow->user.aperture.antennas == 1))
        network_warn(
            network, "irc-pilots",
            "with pilots, the abstract PHY can misjudge IRC against cells of one antenna or in a steady channel, "
            "by some 13 points of block errors and 7%% of throughput" CHECK_IT);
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
    if (flow->side->wiener)
        check_pilots(flow, receiver);
    if (flow->user.outlook.doppler_hz > FAST_DOPPLER_HZ)
        network_warn(network, "doppler",
                     "the abstract PHY takes the channel as steady within a subframe, which at a Doppler of %.0f Hz "
                     "can be over 1 dB out" CHECK_IT,
                     ue->doppler_hz);
}

static void check_node(const Node *node)
{
    SpatialFamily family = node->network->surroundings.spatial.family;
    if (node->array.panel.rows > 1 && (family == SPATIAL_SCM || family == SPATIAL_SCME))
        network_warn(node->network, "flat-model",
                     "the SCM has no spread in elevation, so the rows of a planar array fade alike; 38.901 has one");
    idle_note_node(node);
}

void caveats_of_cell(const Enb *enb)
{
    Network *network = enb->node.network;
    check_node(&enb->node);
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
}

void caveats_of_ue(const Ue *ue, Span span)
{
    Network *network = ue->node.network;
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (ue->flows[way] && network->sides[way]->phy_kind == PHY_ABSTRACT)
            check_abstraction(ue->flows[way], span);
    check_node(&ue->node);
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
