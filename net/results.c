#include "net/results.h"

#define DIRECTION field_text("downlink")
#define EMIT(network, point, ...) \
    trace_emit((network)->trace, point, (Field[]){__VA_ARGS__}, sizeof((Field[]){__VA_ARGS__}) / sizeof(Field))

gboolean results_measuring(const Network *network)
{
    return events_now(network->events) >= network->warmup;
}

static Field time_now(const Network *network)
{
    return field_real(time_to_s(events_now(network->events)));
}

static Field integer_if(gboolean known, int64_t integer)
{
    return known ? field_integer(integer) : (Field){.type = FIELD_NULL};
}

static void trace_block(const Ue *ue, const Grant *grant, int codeword, const Outcome *outcome)
{
    const Network *network = ue->node.network;
    const Process *process = grant->process;
    const Block *block = &process->blocks[process->slots[codeword]];
    const BlockFormat *format = &grant->transmission.codewords[codeword].format;
    const Entry *entry = &ue->user.outlook.codebook->entries[grant->entries[0]];
    EMIT(network, TRACE_TB, time_now(network), DIRECTION, field_integer(ue->serving->node.id),
         field_integer(ue->node.id), field_integer(process - ue->user.harq.processes + 1),
         field_integer(process->slots[codeword] + 1), field_integer(block->transmissions), field_text(entry->name),
         field_real(nti_rank(entry->nti)), field_integer(block->rate.mcs), field_integer(process->prbs),
         field_integer(format->tbs), field_real(outcome->sinr_db[codeword]),
         field_boolean((outcome->decoded & BIT(codeword)) != 0), field_integer(format->qm),
         field_integer(format->coded_bits), field_integer(format->rv), field_boolean(process->overridden));
}

static void count_block(Ue *ue, const Block *block, int payload_bits, Fate fate, int bit_errors)
{
    Network *network = ue->node.network;
    if (block->transmissions == 1)
        tally_add(&network->first, fate != FATE_DELIVERED, block->rate.tbs, bit_errors);
    network->sent_bits += block->rate.tbs;
    network->ended_blocks += fate != FATE_AGAIN;
    network->lost_blocks += fate == FATE_DROPPED;
    ue->serving->delivered_bits += fate == FATE_DELIVERED ? payload_bits : 0;
    ue->delivered_bits += fate == FATE_DELIVERED ? payload_bits : 0;
    ue->dropped_bits += fate == FATE_DROPPED ? payload_bits : 0;
}

static void count_prbs(const Ue *ue, const Grant *grant)
{
    LinkKind *kind = &ue->node.network->link_kinds[ue->serving->node.antennas][ue->node.antennas];
    ue->serving->used_prbs += grant->transmission.prb_count;
    for (int i = 0; i < grant->transmission.prb_count; i++) {
        kind->prbs[grant->entries[i]]++;
        kind->overridden_prbs[grant->entries[i]] += grant->process->overridden;
    }
}

void results_take_grant(Ue *ue, const Grant *grant, const Outcome *outcome)
{
    Network *network = ue->node.network;
    if (outcome->cut_short)
        network_warn(network, "ml", ML_CUT_SHORT_WARNING);
    if (results_measuring(network))
        count_prbs(ue, grant);
    FOR_EACH_BIT (codeword, grant->transmission.sent) {
        Block *block = &grant->process->blocks[grant->process->slots[codeword]];
        int payload_bits = block->payload_bits;
        Fate fate = harq_settle(&ue->user.harq, block, (outcome->decoded & BIT(codeword)) != 0, &ue->user.queue);
        if (results_measuring(network))
            count_block(ue, block, payload_bits, fate, outcome->bit_errors[codeword]);
        if (block->rate.lowered)
            network_warn(network, "mac.mcs",
                         "the fixed MCS is above code rate %g on some grants, which get the highest MCS that is not",
                         network_air(network)->max_code_rate);
        if (trace_wanted(network->trace, TRACE_TB))
            trace_block(ue, grant, codeword, outcome);
    }
}

void results_take_audit(const Ue *ue, const Grant *grant, int codeword, double predicted_bler, gboolean decoded)
{
    Network *network = ue->node.network;
    const Block *block = &grant->process->blocks[grant->process->slots[codeword]];
    network->audited_blocks++;
    network->audited_errors += !decoded;
    network->predicted_errors += predicted_bler;
    EMIT(network, TRACE_AUDIT, time_now(network), DIRECTION, field_integer(ue->serving->node.id),
         field_integer(ue->node.id), field_text(ue->user.outlook.codebook->entries[grant->entries[0]].name),
         field_integer(codeword + 1), field_integer(block->rate.mcs), field_integer(grant->transmission.prb_count),
         field_real(predicted_bler), field_boolean(decoded));
}

void results_take_report(const Ue *ue, const Report *report)
{
    const Network *network = ue->node.network;
    if (!trace_wanted(network->trace, TRACE_CSI))
        return;
    const Entry *entries = ue->user.outlook.codebook->entries, *entry = &entries[report->entry];
    gboolean open = report->open_entry >= 0;
    EMIT(network, TRACE_CSI, time_now(network), DIRECTION, field_integer(ue->serving->node.id),
         field_integer(ue->node.id), field_real(time_to_s(report->measured + network->mac->config.report_delay)),
         field_text(entry->name), field_real(nti_rank(entry->nti)), field_integer(report->cqi[0]),
         integer_if(entry->nti->codewords > 1, report->cqi[1]),
         field_text(open ? entries[report->open_entry].name : NULL), integer_if(open, report->open_cqi));
}

void results_take_subframe(Network *network)
{
    if (!results_measuring(network))
        return;
    network->subframes++;
    tally_tick(&network->first);
    for (guint i = 0; i < network->now.emissions->len; i++)
        network_enb(network, i)->available_prbs += network_air(network)->grid.prbs;
    for (guint i = 0; i < network->present->len; i++)
        ((Ue *)network->present->pdata[i])->subframes++;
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
static void emit_ue(const Network *network, const Ue *ue)
{
    const Queue *queue = &ue->user.queue;
    int64_t delivered = queue->full ? ue->delivered_bits : queue->delivered_bits;
    int64_t dropped = queue->full ? ue->dropped_bits : queue->dropped_bits, pending = queue_pending_bits(queue);
    EMIT(network, TRACE_UE, DIRECTION, field_integer(ue->node.id),
         integer_if(ue->serving != NULL, ue->serving ? ue->serving->node.id : 0), field_real(ue->node.place.x_m),
         field_real(ue->node.place.y_m), field_real(ue->speed_kmh), field_real(ue->coupling_loss_db),
         field_real(ue->geometry_db), field_real(mbps(network, ue->delivered_bits, ue->subframes)),
         field_integer(delivered + dropped + pending), field_integer(delivered), field_integer(dropped),
         field_integer(pending));
}

static void emit_cell(const Network *network, const Enb *enb)
{
    EMIT(network, TRACE_CELL, DIRECTION, field_integer(enb->node.id), field_integer(enb->site + 1),
         field_real(enb->node.place.x_m), field_real(enb->node.place.y_m), field_real(enb->azimuth_deg),
         field_integer(enb->ues->len), field_real(mbps(network, enb->delivered_bits, network->subframes)),
         field_real(ratio((double)enb->used_prbs, (double)enb->available_prbs)));
}

typedef struct {
    const Entry *entry;
    int64_t prbs, overridden_prbs;
} Usage;

/* The same scheme may stand in the codebooks of several kinds of link. */
static void add_usage(GArray *usages, const LinkKind *kind)
{
    for (int i = 0; kind->codebook && i < kind->codebook->count; i++) {
        const Entry *entry = &kind->codebook->entries[i];
        guint at = 0;
        while (at < usages->len && !g_str_equal(g_array_index(usages, Usage, at).entry->name, entry->name))
            at++;
        g_array_set_size(usages, MAX(usages->len, at + 1));
        Usage *usage = &g_array_index(usages, Usage, at);
        *usage = (Usage){entry, usage->prbs + kind->prbs[i], usage->overridden_prbs + kind->overridden_prbs[i]};
    }
}

void results_emit_schemes(const Network *network)
{
    g_autoptr(GArray) usages = g_array_new(FALSE, TRUE, sizeof(Usage));
    for (int enb = 1; enb <= MAX_ANTENNAS; enb++)
        for (int ue = 1; ue <= MAX_ANTENNAS; ue++)
            add_usage(usages, &network->link_kinds[enb][ue]);
    for (guint i = 0; i < usages->len; i++) {
        const Usage *usage = &g_array_index(usages, Usage, i);
        if (usage->prbs > 0)
            EMIT(network, TRACE_SCHEME, DIRECTION, field_text(usage->entry->name),
                 field_real(nti_rank(usage->entry->nti)), field_integer(usage->prbs),
                 field_integer(usage->overridden_prbs));
    }
}

void results_emit(const Network *network)
{
    int cells = network_count(network, NODE_ENB);
    int64_t delivered_bits = 0, available_prbs = 0, used_prbs = 0;
    for (guint i = 0; i < network->nodes[NODE_UE]->len; i++)
        emit_ue(network, network->nodes[NODE_UE]->pdata[i]);
    for (int i = 0; i < cells; i++) {
        const Enb *enb = network_enb(network, i);
        emit_cell(network, enb);
        delivered_bits += enb->delivered_bits;
        available_prbs += enb->available_prbs;
        used_prbs += enb->used_prbs;
    }
    results_emit_schemes(network);
    const Air *air = network_air(network);
    double cell_mbps = mbps(network, delivered_bits, network->subframes * cells);
    EMIT(network, TRACE_DROP, DIRECTION, field_real(time_to_s(network->subframes * air->tti)),
         field_real(air->bandwidth_mhz), field_integer(cells), field_real(cell_mbps),
         field_real(cell_mbps / air->bandwidth_mhz), field_integer(network->first.total.blocks),
         field_integer(network->first.total.errors), field_integer(network->ended_blocks),
         field_integer(network->lost_blocks), field_integer(available_prbs), field_integer(used_prbs),
         field_integer(network->audited_blocks), field_integer(network->audited_errors),
         field_real(network->predicted_errors));
}
