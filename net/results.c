#include "net/results.h"

#include "mac/tpmi.h"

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
         field_integer(format->coded_bits), field_integer(format->rv), field_boolean(process->overridden),
         field_integer(grant->partners), integer_if(grant->tpmi != NO_TPMI, grant->tpmi),
         field_integer(ue->serving->cluster->now->cells[grant->transmission.home_point] + 1),
         field_boolean(outcome->missed));
}

static void count_block(Ue *ue, const Block *block, int payload_bits, Fate fate, int bit_errors)
{
    Network *network = ue->node.network;
    if (block->transmissions == 1)
        tally_add(&network->first, fate != FATE_DELIVERED, block->rate.tbs, bit_errors);
    network->sent_bits += block->rate.tbs;
    network->ended_blocks += fate == FATE_DELIVERED || fate == FATE_DROPPED;
    network->lost_blocks += fate == FATE_DROPPED;
    ue->serving->delivered_bits += fate == FATE_DELIVERED ? payload_bits : 0;
    ue->delivered_bits += fate == FATE_DELIVERED ? payload_bits : 0;
    ue->dropped_bits += fate == FATE_DROPPED ? payload_bits : 0;
}

static void count_prbs(const Ue *ue, const Grant *grant)
{
    LinkKind *kind = &ue->node.network->link_kinds[ue->serving->node.antennas][ue->node.antennas];
    for (int i = 0; i < grant->transmission.prb_count; i++) {
        Usage *usage = &kind->usages[grant->entries[i]];
        usage->prbs++;
        usage->overridden_prbs += grant->process->overridden;
        usage->shared_prbs +=
            grant->shared &&
            grant->shared >> (grant->transmission.prbs[i] / network_air(ue->node.network)->group_prbs) & 1;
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

static Field payload_of(const Message *message, GString *text)
{
    for (guint i = 0; i < message->bits->len; i++)
        g_string_append_c(text, (char)('0' + message->bits->data[i]));
    return field_text(message->format->exact ? NULL : text->str);
}

static void trace_report(const Ue *ue, const Message *message, const Report *told)
{
    static const char *const contents[] = {"all", "rank", "wideband", "subband"}; /* by Fields */
    const Network *network = ue->node.network;
    const Codebook *codebook = ue->user.outlook.codebook;
    gboolean graded = codebook->knowledge != KNOWS_EXPLICITLY && message->fields != FIELDS_RANK;
    gboolean of_band = message->fields == FIELDS_SUBBAND, open = graded && told->open_entry >= 0;
    const Entry *entry = &codebook->entries[told->entry];
    int cqis[2];
    for (int codeword = 0; codeword < 2; codeword++) {
        int own = codebook->shared_cqi ? 0 : codeword;
        cqis[codeword] = of_band ? told->band_cqi[own][told->best_band] : told->cqi[own];
    }
    g_autoptr(GString) payload = g_string_new(NULL);
    EMIT(network, TRACE_CSI, time_now(network), DIRECTION, field_integer(ue->serving->node.id),
         field_integer(ue->node.id), field_real(time_to_s(message->measured + network->mac->config.feedback.delay)),
         field_text(graded ? entry->name : NULL), field_real(nti_rank(entry->nti)),
         integer_if(graded, cqis[0]), integer_if(graded && entry->nti->codewords > 1, cqis[1]),
         field_text(open ? codebook->entries[told->open_entry].name : NULL), integer_if(open, told->open_cqi),
         field_text(message->format->name), field_text(contents[message->fields]),
         integer_if(of_band, told->best_band + 1), integer_if(!message->format->exact, message->bits->len),
         payload_of(message, payload), field_boolean(message->lost));
}

void results_take_report(Ue *ue, const Message *message, const Report *told)
{
    ue->feedback_bits += results_measuring(ue->node.network) ? message->bits->len : 0;
    if (trace_wanted(ue->node.network->trace, TRACE_CSI))
        trace_report(ue, message, told);
}

void results_take_subframe(Network *network)
{
    if (!results_measuring(network))
        return;
    network->subframes++;
    tally_tick(&network->first);
    for (guint i = 0; i < network->now.emissions->len; i++) {
        Enb *enb = network_enb(network, i);
        int prbs = network_air(network)->grid.prbs, used = 0;
        for (int prb = 0; prb < prbs; prb++)
            used += enb->cluster->now->power[enb->point].at[prb] > 0;
        enb->available_prbs += prbs;
        enb->used_prbs += used;
    }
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

double results_feedback_bps(const Ue *ue)
{
    const Network *network = ue->node.network;
    return network->mac->format.exact ? NAN : 1e6 * mbps(network, ue->feedback_bits, ue->subframes);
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
         field_integer(pending), field_real(results_feedback_bps(ue)));
}

static void emit_cell(const Network *network, const Enb *enb)
{
    EMIT(network, TRACE_CELL, DIRECTION, field_integer(enb->node.id), field_integer(enb->site + 1),
         field_real(enb->node.place.x_m), field_real(enb->node.place.y_m), field_real(enb->azimuth_deg),
         field_integer(enb->ues), field_real(mbps(network, enb->delivered_bits, network->subframes)),
         field_real(ratio((double)enb->used_prbs, (double)enb->available_prbs)));
}

typedef struct {
    const Entry *entry;
    Usage usage;
} Total;

/* The same scheme may stand in the codebooks of several kinds of link. */
static void add_usage(GArray *totals, const LinkKind *kind)
{
    for (int i = 0; kind->codebook && i < kind->codebook->total; i++) {
        const Entry *entry = &kind->codebook->entries[i];
        const Usage *more = &kind->usages[i];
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

void results_emit_schemes(const Network *network)
{
    g_autoptr(GArray) totals = g_array_new(FALSE, TRUE, sizeof(Total));
    for (int enb = 1; enb <= MAX_ANTENNAS; enb++)
        for (int ue = 1; ue <= MAX_ANTENNAS; ue++)
            add_usage(totals, &network->link_kinds[enb][ue]);
    for (guint i = 0; i < totals->len; i++) {
        const Total *total = &g_array_index(totals, Total, i);
        if (total->usage.prbs > 0)
            EMIT(network, TRACE_SCHEME, DIRECTION, field_text(total->entry->name),
                 field_real(nti_rank(total->entry->nti)), field_integer(total->usage.prbs),
                 field_integer(total->usage.overridden_prbs), field_integer(total->usage.shared_prbs));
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
