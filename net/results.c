#include "net/results.h"

#include "core/units.h"
#include "net/coupling.h"
#include "net/traces.h"

gboolean results_measuring(const Network *network)
{
    return events_now(network->events) >= network->warmup;
}

static void count_block(Flow *flow, BlockCounts *counts, const Block *block, int payload_bits, Fate fate,
                        int bit_errors)
{
    if (block->transmissions == 1)
        tally_add(&counts->first, fate != FATE_DELIVERED, block->rate.tbs, bit_errors);
    counts->sent_bits += block->rate.tbs;
    counts->ended_blocks += fate == FATE_DELIVERED || fate == FATE_DROPPED;
    counts->lost_blocks += fate == FATE_DROPPED;
    flow->ue->serving->loads[flow->side->way].delivered_bits += fate == FATE_DELIVERED ? payload_bits : 0;
    flow->delivered_bits += fate == FATE_DELIVERED ? payload_bits : 0;
    flow->dropped_bits += fate == FATE_DROPPED ? payload_bits : 0;
}

static void count_grant(Flow *flow, Usage usages[], const Grant *grant)
{
    for (int first = 0, end = 0, count = grant->transmission.prb_count; first < count; first = end) {
        int shared = 0;
        for (; end < count && grant->entries[end] == grant->entries[first]; end++)
            shared += grant->shared[end];
        Usage *usage = &usages[grant->entries[first]];
        usage->prbs += end - first;
        usage->overridden_prbs += grant->process->overridden ? end - first : 0;
        usage->shared_prbs += shared;
    }
    if (flow->side->way == UPLINK) {
        double mw = grant_radiated_mw(grant);
        flow->sent_subframes++;
        flow->sent_mw += mw;
        flow->most_mw = MAX(flow->most_mw, mw);
    }
}

void results_take_grant(Flow *flow, Desk *desk, const Grant *grant, const Outcome *outcome)
{
    const Network *network = flow->side->network;
    desk->cut_short |= outcome->cut_short;
    if (results_measuring(network))
        count_grant(flow, flow->repertoire->usages[desk->member], grant);
    FOR_EACH_BIT (codeword, grant->transmission.sent) {
        Block *block = &grant->process->blocks[grant->process->slots[codeword]];
        int payload_bits = block->payload_bits;
        Fate fate = harq_settle(&flow->user.harq, block, (outcome->decoded & BIT(codeword)) != 0, &flow->user.queue);
        if (results_measuring(network))
            count_block(flow, &desk->counts, block, payload_bits - block->payload_bits, fate,
                        outcome->bit_errors[codeword]);
        desk->lowered_mcs |= block->rate.lowered;
        if (trace_wanted(network->trace, TRACE_TB))
            trace_block(flow, grant, codeword, outcome);
    }
}

void results_take_audit(const Flow *flow, Desk *desk, const Grant *grant, int codeword, double predicted_bler,
                        gboolean decoded)
{
    desk->counts.audited_blocks++;
    desk->counts.audited_errors += !decoded;
    flow->ue->serving->loads[flow->side->way].predicted_errors += predicted_bler;
    trace_audit(flow, grant, codeword, predicted_bler, decoded);
}

void results_take_report(Flow *flow, int set, const Message *message, const Report *told)
{
    const Network *network = flow->side->network;
    flow->feedback_bits += results_measuring(network) ? message->bits.count : 0;
    if (trace_wanted(network->trace, TRACE_CSI))
        trace_report(flow, set, message, told);
}

static void warn_of_desks(const Side *side)
{
    Network *network = side->network;
    const Air *air = &side->mac->config.air;
    gboolean cut_short = FALSE, lowered_mcs = FALSE, wasted_groups = FALSE;
    for (int member = 0; member < team_size(network->team); member++) {
        cut_short |= side->desks[member]->cut_short;
        lowered_mcs |= side->desks[member]->lowered_mcs;
        wasted_groups |= side->desks[member]->wasted_groups;
    }
    if (cut_short)
        network_warn(network, "ml", ML_CUT_SHORT_WARNING);
    if (lowered_mcs)
        network_warn(network, "mac.mcs",
                     "the fixed MCS is above code rate %g on some grants, which get the highest MCS that is not",
                     air->max_code_rate);
    if (wasted_groups)
        network_warn(network, "uplink-groups",
                     "the uplink is granted in groups of %d PRBs, and UEs with the power for less than one have filled "
                     "a cell's band; single PRBs would carry more, so this throughput is too low",
                     air->group_prbs);
}

void results_take_subframe(Network *network)
{
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (network->sides[way])
            warn_of_desks(network->sides[way]);
    if (!results_measuring(network))
        return;
    network->subframes++;
    network->ue_subframes += network->present->len;
    tally_tick(&network_link_counts(network)->first);
}

void results_take_handover(const Handover *handover)
{
    static const char *const causes[] = {"script", "a3", "rule", "failure", "cell-off"};
    Ue *ue = handover->ue;
    Network *network = ue->node.network;
    const Move *move = &handover->move;
    if (results_measuring(network) && move->to) {
        ++*(move->cause == CAUSE_FAILURE ? &ue->link_failures : &ue->handovers);
        ++*(move->cause == CAUSE_FAILURE ? &network->link_failures : &network->handovers);
    }
    Point place = mobility_position(ue);
    EMIT(network, TRACE_HANDOVER, field_real(time_to_s(events_now(network->events))), field_integer(ue->node.id),
         field_integer(handover->from->node.id), integer_if(move->to != NULL, move->to ? move->to->node.id : 0),
         field_text(causes[move->cause]), field_real(place.x_m), field_real(place.y_m),
         field_real(handover->geometry_db), field_real(ue->geometry_db), field_real(time_to_s(handover->stay)),
         field_real((double)move->interruption / TIME_MS));
}

static double ratio(double part, double whole)
{
    return whole > 0 ? part / whole : NAN;
}

static double mbps(const Network *network, int64_t bits, int64_t subframes)
{
    return ratio((double)bits / 1e6, time_to_s(subframes * network_air(network)->tti));
}

/* A full buffer has no arrivals of its own, so its account is that of the measured time. */
static void emit_ue(const Side *side, Ue *ue)
{
    const Network *network = side->network;
    Flow *flow = ue->flows[side->way];
    /* One that never came on the air, or is there for the other direction, would pass for a UE in outage. */
    if (!flow || (flow->source.silenced && flow->user.queue.offered_bits == 0))
        return;
    transfers_close(flow, node_removed(&ue->node) ? ue->left : events_now(network->events));
    Point place = mobility_position(ue);
    const Queue *queue = &flow->user.queue;
    int64_t subframes = MIN(ue->stay.end, network->subframes) - ue->stay.first;
    int64_t delivered = queue->full ? flow->delivered_bits : queue->delivered_bits;
    int64_t dropped = queue->full ? flow->dropped_bits : queue->dropped_bits, pending = queue_pending_bits(queue);
    gboolean placed = ue->serving && !node_removed(&ue->node) && !ue->outdated && !network->enbs_changed;
    EMIT(network, TRACE_UE, direction_field(side), field_integer(ue->node.id),
         integer_if(ue->serving != NULL, ue->serving ? ue->serving->node.id : 0), field_real(place.x_m),
         field_real(place.y_m), field_real(ue->speed_kmh), field_real(ue->coupling_loss_db),
         field_real(ue->geometry_db), field_real(mbps(network, flow->delivered_bits, subframes)),
         field_integer(delivered + dropped + pending), field_integer(delivered), field_integer(dropped),
         field_integer(pending),
         field_real(side->mac->format.exact ? NAN : 1e6 * mbps(network, flow->feedback_bits, subframes)),
         field_real(to_db(ratio(flow->sent_mw, (double)flow->sent_subframes))),
         field_real(flow->sent_subframes > 0 ? to_db(flow->most_mw) : NAN), field_real(ue->node.height_m),
         field_boolean(ue->shelter.indoor), integer_if(placed, placed && coupling_span(ue->serving, ue).line_of_sight),
         field_integer(flow->transfers.count), field_integer(flow->transfers.late + flow->transfers.dropped),
         field_real(transfers_mean_delay_ms(&flow->transfers)), field_integer(ue->handovers),
         field_integer(ue->link_failures));
}

void results_emit_ue(Ue *ue)
{
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (ue->flows[way])
            emit_ue(ue->flows[way]->side, ue);
}

static void emit_cell(const Side *side, const Enb *enb)
{
    const Network *network = side->network;
    g_autoptr(Value) carrier = params_get(enb->node.params, "enb.carrier");
    double available = (double)enb->loads[side->way].available_prbs;
    EMIT(network, TRACE_CELL, direction_field(side), field_integer(enb->node.id), field_integer(enb->site + 1),
         field_real(enb->node.place.x_m), field_real(enb->node.place.y_m), field_real(enb->azimuth_deg),
         field_integer(enb->ues), field_real(mbps(network, enb->loads[side->way].delivered_bits, network->subframes)),
         field_real(ratio((double)enb->loads[side->way].used_prbs, available)),
         field_real(side->way == UPLINK ? to_db(ratio(enb->rise, available)) : NAN), field_real(enb->power_dbm),
         field_real(enb->path_loss.frequency_ghz), field_text(carrier ? carrier->text : NULL));
}

typedef struct {
    const Entry *entry;
    Usage usage;
} Total;

/* The same scheme may stand in the codebooks of several kinds of link. */
static void add_usage(GArray *totals, const Repertoire *repertoire, int member)
{
    for (int i = 0; repertoire->codebook && i < repertoire->codebook->total; i++) {
        const Entry *entry = &repertoire->codebook->entries[i];
        const Usage *more = &repertoire->usages[member][i];
        guint at = 0;
        while (at < totals->len && !g_str_equal(g_array_index(totals, Total, at).entry->name, entry->name))
            at++;
        g_array_set_size(totals, MAX(totals->len, at + 1));
        Usage sum = g_array_index(totals, Total, at).usage;
        g_array_index(totals, Total, at) = (Total){
            entry,
            {sum.prbs + more->prbs, sum.overridden_prbs + more->overridden_prbs, sum.shared_prbs + more->shared_prbs}};
    }
}

void results_emit_schemes(const Side *side)
{
    g_autoptr(GArray) totals = g_array_new(FALSE, TRUE, sizeof(Total));
    for (int transmitters = 1; transmitters <= MAX_ANTENNAS; transmitters++)
        for (int receivers = 1; receivers <= MAX_ANTENNAS; receivers++)
            for (int member = 0; member < team_size(side->network->team); member++)
                add_usage(totals, &side->repertoires[transmitters][receivers], member);
    for (guint i = 0; i < totals->len; i++) {
        const Total *total = &g_array_index(totals, Total, i);
        if (total->usage.prbs > 0)
            EMIT(side->network, TRACE_SCHEME, direction_field(side), field_text(total->entry->name),
                 field_real(nti_rank(total->entry->nti)), field_integer(total->usage.prbs),
                 field_integer(total->usage.overridden_prbs), field_integer(total->usage.shared_prbs));
    }
}

static BlockCounts count_all_blocks(const Side *side)
{
    BlockCounts all = {0};
    for (int member = 0; member < team_size(side->network->team); member++) {
        const BlockCounts *more = &side->desks[member]->counts;
        all.first.total.blocks += more->first.total.blocks;
        all.first.total.errors += more->first.total.errors;
        all.ended_blocks += more->ended_blocks;
        all.lost_blocks += more->lost_blocks;
        all.audited_blocks += more->audited_blocks;
        all.audited_errors += more->audited_errors;
    }
    return all;
}

static void emit_side(const Side *side)
{
    const Network *network = side->network;
    int cells = network_count(network, NODE_ENB);
    int64_t delivered_bits = 0, available_prbs = 0, used_prbs = 0;
    double predicted_errors = 0;
    BlockCounts blocks = count_all_blocks(side);
    for (guint i = 0; i < network->nodes[NODE_UE]->len; i++)
        emit_ue(side, network->nodes[NODE_UE]->pdata[i]);
    for (int i = 0; i < cells; i++) {
        const Enb *enb = network_enb(network, i);
        emit_cell(side, enb);
        delivered_bits += enb->loads[side->way].delivered_bits;
        available_prbs += enb->loads[side->way].available_prbs;
        used_prbs += enb->loads[side->way].used_prbs;
        predicted_errors += enb->loads[side->way].predicted_errors;
    }
    results_emit_schemes(side);
    transfers_emit_histograms(side);
    const TransferCounts *counts = &side->transfers.counts;
    const Air *air = &side->mac->config.air;
    double cell_mbps = mbps(network, delivered_bits, network->subframes * cells);
    EMIT(network, TRACE_DROP, direction_field(side), field_real(time_to_s(network->subframes * air->tti)),
         field_real(air->bandwidth_mhz), field_integer(cells), field_real(cell_mbps),
         field_real(cell_mbps / air->bandwidth_mhz), field_integer(blocks.first.total.blocks),
         field_integer(blocks.first.total.errors), field_integer(blocks.ended_blocks),
         field_integer(blocks.lost_blocks), field_integer(available_prbs), field_integer(used_prbs),
         field_integer(blocks.audited_blocks), field_integer(blocks.audited_errors), field_real(predicted_errors),
         field_real(side->has_queues ? ratio(side->offered_bits / 1e6, time_to_s(network->subframes * cells * air->tti))
                                     : NAN),
         field_integer(counts->count), field_integer(counts->late), field_integer(counts->dropped),
         field_integer(counts->unfinished), field_real(counts->delay_ms), field_integer(counts->files),
         field_real(counts->file_mbps), field_integer(side->transfers.judged_ues),
         field_integer(side->transfers.outage_ues), field_real(time_to_s(network->ue_subframes * air->tti)),
         field_integer(network->handovers), field_integer(network->link_failures));
}

void results_emit(const Network *network)
{
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (network->sides[way])
            emit_side(network->sides[way]);
}
