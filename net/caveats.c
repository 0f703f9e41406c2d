#include "net/caveats.h"

#define FAST_DOPPLER_HZ 350.0 /* beyond it the channel changes within a subframe more than it stays */

static gboolean is_abstract(const Network *network)
{
    return network->phy == network->phys[PHY_ABSTRACT];
}

void caveats_of_network(Network *network)
{
    const Params *params = network->params;
    const Grid *grid = &network_air(network)->grid;
    if (grid->control_symbols < 2 && grid->prbs <= 10)
        network_warn(network, "carrier.control_symbols",
                     "at 1.4 MHz the standard's control region has at least 2 symbols, so rates with 1 are too high");
    int sectors = params_int(params, "layout.sectors");
    if (sectors != 3 && params_choice(params, "layout.kind") == LAYOUT_HEX && !params_is_set(params, "enb.pattern"))
        network_warn(network, "layout.sectors",
                     "layout.sectors = %d keeps the 70 degree antenna of three sectors; enb.pattern chooses another",
                     sectors);
    if (params_is_set(params, "ue.speed_kmh") && params_is_set(params, "channel.doppler_hz"))
        network_warn(network, "ue.speed_kmh", "ue.speed_kmh has no effect while channel.doppler_hz is set");
}

/* docs/ml.md has the model's errors. */
static void check_ml_model(Network *network, const Nti *nti)
{
    int most = network->fading.profile->steady != STEADY_NONE ? 1 : network->fading.correlation > 0 ? 2 : 4;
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

static void check_abstraction(const Ue *ue)
{
    Network *network = ue->node.network;
    const Codebook *codebook = ue->user.outlook.codebook;
    for (const Entry *entry = codebook->entries; entry < codebook->entries + codebook->count; entry++) {
        if (ue->receiver.searches)
            check_ml_model(network, entry->nti);
        if (entry->nti->length > 1 && network->now.emissions->len > 1)
            check_even_power(network, entry);
    }
    if (ue->user.outlook.doppler_hz > FAST_DOPPLER_HZ)
        network_warn(network, "doppler",
                     "the abstract PHY takes the channel as steady within a subframe, which at a Doppler of %.0f Hz "
                     "can be over 1 dB "
                     "out; check it with phy.audit, or use phy.model = \"bit-true\"",
                     ue->doppler_hz);
}

void caveats_of_ue(const Ue *ue, Span span)
{
    Network *network = ue->node.network;
    if (is_abstract(network))
        check_abstraction(ue);
    if (network->link_gain > 0)
        return;
    g_autofree char *misuse = path_loss_misuse(&network->surroundings.path_loss, span);
    if (misuse)
        network_warn(network, "path-loss", "%s (first for UE %d)", misuse, ue->node.id);
    if (hex_folds(&network->surroundings.grid, ue->node.place))
        network_warn(network, "wrap-around",
                     "UE %d lies outside the grid, and wrap-around puts it back inside; set layout.wrap_around = false "
                     "to keep it out",
                     ue->node.id);
}
