#include "core/units.h"
#include "net/nodes.h"
#include "net/results.h"
#include "net/trial.h"

enum { PROGRESS_SUBFRAMES = 50, FEW_PLANNED_BLOCKS = 300 };

#define SLOW_CYCLES 0.2 /* of the Doppler in a HARQ round trip, within which a fade lasts */

typedef struct {
    const Trial *trial;
    Network *network;
} Watch;

static Network *network_for(const Trial *trial, GError **error)
{
    g_autoptr(Params) params = params_copy(trial->params);
    g_autoptr(Value) none = value_text("none");
    params_set(params, "layout.kind", none, NULL, NULL);
    Network *network = network_new(params, trial->drop_index, 1, trial->trace, error);
    if (!network)
        return NULL;
    network->link_gain = from_db(trial->gain_db);
    network_link_counts(network)->first = tally_start(params);
    network_add(network, NODE_ENB, NULL, 0, NULL);
    network_add(network, NODE_UE, NULL, 0, NULL);
    return network;
}

static void on_subframe(void *object, int64_t count)
{
    const Watch *watch = object;
    Network *network = watch->network;
    if (tally_is_full(&network_link_counts(network)->first))
        events_stop(network->events);
    if (count % PROGRESS_SUBFRAMES == 0)
        trial_progress(watch->trial, &network_link_counts(network)->first);
    events_at(network->events, events_now(network->events) + network_air(network)->tti, PHASE_SCRIPT, on_subframe,
              object, count + 1);
}

/* A reference channel's peak has a new block on every codeword of every subframe that it uses. Otherwise, the peak is
 * what was sent. */
static double peak_bits(const Flow *flow, const Params *params)
{
    const Network *network = flow->side->network;
    if (!params_is_set(params, "reference_channel"))
        return (double)network_link_counts(network)->sent_bits;
    const Air *air = network_air(network);
    const Codebook *codebook = flow->user.outlook.codebook;
    const Entry *widest = codebook->entries;
    for (const Entry *entry = widest; entry < codebook->entries + codebook->count; entry++)
        widest = nti_rank(entry->nti) > nti_rank(widest->nti) ? entry : widest;
    double bits = 0;
    for (int64_t i = 0, first = (network->warmup + air->tti - 1) / air->tti; i < network->subframes; i++) {
        int mcs = flow->side->mac->config.mcs[(first + i) % FRAME_SUBFRAMES];
        for (int codeword = 0; mcs != SILENT_SUBFRAME && codeword < widest->nti->codewords; codeword++)
            bits += air->block_bits(air->mcs[mcs].size_index, air->prbs, widest->layers[codeword], 0);
    }
    return bits;
}

/* Two right answers that are not the ones which a user may take them for. */
static void warn_of_meaning(Network *network, const Flow *flow)
{
    const Ue *ue = flow->ue;
    const Codebook *codebook = flow->user.outlook.codebook;
    const MacConfig *config = &flow->side->mac->config;
    gboolean reference = params_is_set(network->params, "reference_channel");
    gboolean fixed = config->mcs[0] != ADAPTIVE_MCS;
    for (int i = 1; fixed && i < codebook->count; i++)
        if (nti_rank(codebook->entries[i].nti) != nti_rank(codebook->entries[0].nti))
            network_warn(
                network, "reference-rank", "%s",
                reference
                    ? "the rank adapts, while the reference channel's peak is that of the highest; the tests of TS "
                      "36.101 fix it, as mimo.rank does"
                    : "the MCS is fixed, but the rank is chosen as if it adapted, which flattens an error curve; set "
                      "mimo.rank, or one scheme");
    int64_t blocks = network_link_counts(network)->first.total.blocks;
    if (fixed && blocks == 0)
        network_warn(network, "no-blocks",
                     "a link sent no block; the fixed MCS may leave no room for one on so few PRBs");
    if (config->air.most_planned > 1 && blocks > 0 && blocks < FEW_PLANNED_BLOCKS)
        network_warn(network, "few-planned",
                     "a link ended after %d blocks, of which the last are still in HARQ, so its throughput is some "
                     "percent too low; raise max_blocks and min_errors",
                     (int)blocks);
    double cycles = ue->doppler_hz * time_to_s(config->air.harq_round_trip);
    gboolean slow = network->fading.profile->steady != STEADY_ONLY && cycles < SLOW_CYCLES;
    if (slow && !reference && config->mcs[0] != ADAPTIVE_MCS && config->max_transmissions > 1 &&
        network_link_counts(network)->first.total.errors > 0)
        network_warn(network, "harq-in-fades",
                     "in slow fading retransmissions fill the fades, so bler counts mostly the good subframes; for the "
                     "channel's own "
                     "error curve set mac.max_transmissions = 1");
}

gboolean trial_coded(const Trial *trial, TrialResult *result, GError **error)
{
    g_autoptr(Network) network = network_for(trial, error);
    if (!network)
        return FALSE;
    Watch watch = {trial, network};
    events_at(network->events, 0, PHASE_SCRIPT, on_subframe, &watch, 0);
    if (!network_simulate(network, error))
        return FALSE;
    results_emit_schemes(network_first_side(network));
    const Ue *ue = network->present->pdata[0];
    const Side *side = network_first_side(network);
    const Flow *flow = ue->flows[side->way];
    const BlockCounts *counts = network_link_counts(network);
    warn_of_meaning(network, flow);
    double measured_s = time_to_s(network->subframes * network_air(network)->tti),
           peak = peak_bits(flow, trial->params);
    *result = (TrialResult){
        .first = counts->first,
        .feedback_bps = side->mac->format.exact ? NAN : (double)flow->feedback_bits / measured_s,
        .residual_bler = (double)counts->lost_blocks / (double)counts->ended_blocks,
        .throughput_mbps = (double)flow->delivered_bits / measured_s / 1e6,
        .throughput_fraction = peak > 0 ? (double)flow->delivered_bits / peak : 0,
        .simulated_s = time_to_s(events_now(network->events)),
        .wavelengths = network->fading.profile->steady == STEADY_ONLY ? NAN : ue->doppler_hz * measured_s,
    };
    return TRUE;
}
