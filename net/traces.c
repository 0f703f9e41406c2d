#include "net/traces.h"

#include "core/units.h"
#include "mac/tpmi.h"

/* The columns that all of them start with. */
#define WHOSE(flow)                                                                                  \
    field_real(time_to_s(events_now((flow)->side->network->events))), direction_field((flow)->side), \
        field_integer((flow)->ue->serving->node.id), field_integer((flow)->ue->node.id)

#define HOLD(held, flow, point, ...)                             \
    trace_hold(held, point, (Field[]){WHOSE(flow), __VA_ARGS__}, \
               sizeof((Field[]){WHOSE(flow), __VA_ARGS__}) / sizeof(Field))

static int runs_of(const Transmission *transmission)
{
    int runs = 1;
    for (int i = 1; i < transmission->prb_count; i++)
        runs += transmission->prbs[i] != transmission->prbs[i - 1] + 1;
    return runs;
}

void trace_block(const Flow *flow, const Grant *grant, int codeword, const Outcome *outcome)
{
    const Transmission *transmission = &grant->transmission;
    const Process *process = grant->process;
    const Block *block = &process->blocks[process->slots[codeword]];
    const BlockFormat *format = &transmission->codewords[codeword].format;
    const Entry *entry = &flow->repertoire->codebook->entries[grant->entries[0]];
    gboolean uplink = flow->side->way == UPLINK;
    HOLD(&flow->roster->rows, flow, TRACE_TB, field_integer(process - flow->user.harq.processes + 1),
         field_integer(process->slots[codeword] + 1), field_integer(block->transmissions), field_text(entry->name),
         field_real(nti_rank(entry->nti)), field_integer(block->rate.mcs), field_integer(process->prbs),
         field_integer(format->tbs), field_real(outcome->sinr_db[codeword]),
         field_boolean((outcome->decoded & BIT(codeword)) != 0), field_integer(format->qm),
         field_integer(format->coded_bits), field_integer(format->rv), field_boolean(process->overridden),
         field_integer(grant->partners), integer_if(grant->tpmi != NO_TPMI, grant->tpmi),
         integer_if(!uplink, uplink ? 0 : flow->ue->serving->cluster->now->cells[transmission->home_point] + 1),
         field_boolean(outcome->missed), field_integer(transmission->prbs[0]), field_integer(runs_of(transmission)),
         field_real(uplink && flow->side->network->link_gain == 0 ? to_db(grant_radiated_mw(grant)) : NAN));
}

void trace_audit(const Flow *flow, const Grant *grant, int codeword, double predicted_bler, gboolean decoded)
{
    const Block *block = &grant->process->blocks[grant->process->slots[codeword]];
    HOLD(&flow->roster->rows, flow, TRACE_AUDIT,
         field_text(flow->repertoire->codebook->entries[grant->entries[0]].name), field_integer(codeword + 1),
         field_integer(block->rate.mcs), field_integer(grant->transmission.prb_count), field_real(predicted_bler),
         field_boolean(decoded));
}

static Field payload_of(const Message *message, GString *text)
{
    for (int i = 0; i < message->bits.count; i++)
        g_string_append_c(text, (char)('0' + message->bits.at[i]));
    return field_text(message->format->exact ? NULL : text->str);
}

void trace_report(Flow *flow, int set, const Message *message, const Report *told)
{
    static const char *const contents[] = {"all", "rank", "wideband", "subband"}; /* by Fields */
    const Codebook *codebook = flow->repertoire->codebook;
    gboolean graded = codebook->knowledge != KNOWS_EXPLICITLY && message->fields != FIELDS_RANK;
    gboolean of_band = message->fields == FIELDS_SUBBAND, open = graded && told->open_entry >= 0;
    const Entry *entry = &codebook->entries[told->entry];
    int cqis[2];
    for (int codeword = 0; codeword < 2; codeword++) {
        int own = codebook->shared_cqi ? 0 : codeword;
        cqis[codeword] = of_band ? told->band_cqi[own][told->best_band] : told->cqi[own];
    }
    g_autoptr(GString) payload = g_string_new(NULL);
    HeldRows *held = flow->side->way == DOWNLINK ? &flow->reports[set] : &flow->roster->rows;
    HOLD(held, flow, TRACE_CSI, field_real(time_to_s(message->measured + flow->side->mac->config.feedback.delay)),
         field_text(graded ? entry->name : NULL), field_real(nti_rank(entry->nti)), integer_if(graded, cqis[0]),
         integer_if(graded && entry->nti->codewords > 1, cqis[1]),
         field_text(open ? codebook->entries[told->open_entry].name : NULL), integer_if(open, told->open_cqi),
         field_text(message->format->name), field_text(contents[message->fields]),
         integer_if(of_band, told->best_band + 1), integer_if(!message->format->exact, message->bits.count),
         payload_of(message, payload), field_boolean(message->lost), field_boolean(set == PROTECTED));
}
