#include "net/transfers.h"

#include "net/traces.h"

#define OUTAGE_SHARE 0.02 /* of a UE's packets, which TR 36.814 allows to be late or lost */

typedef enum { DELIVERED, LATE, DROPPED, UNFINISHED } Ending;
enum { DELAYS, FILE_RATES, HISTOGRAMS };

/* A histogram counts values to three digits, so that percentiles over all drops need no row for each packet. A bin is
 * those digits, plus a thousand for each power of ten above the least; 0 stands for zero. */
enum { LEAST_POWER = -15 };

static int bin_of(double value)
{
    int power = value > 0 ? (int)floor(log10(value)) - 2 : LEAST_POWER - 1;
    if (power < LEAST_POWER)
        return 0;
    int digits = (int)lround(value / pow(10, power));
    return (power - LEAST_POWER) * 1000 + (digits < 1000 ? digits : 1100);
}

static double value_of(int bin)
{
    int power = bin / 1000 + LEAST_POWER;
    return power < 0 ? bin % 1000 / pow(10, -power) : bin % 1000 * pow(10, power);
}

typedef struct {
    int bin;
    int64_t count;
} Bar;

static void count_value(GHashTable **histogram, double value)
{
    *histogram = *histogram ? *histogram : g_hash_table_new_full(g_int_hash, g_int_equal, g_free, NULL);
    Bar first = {bin_of(value), 1}, *bar = g_hash_table_lookup(*histogram, &first);
    if (bar)
        bar->count++;
    else
        g_hash_table_add(*histogram, g_memdup2(&first, sizeof first));
}

static Ending ending_of(const Packet *packet, Time delay, Time budget)
{
    if (packet->dropped_bits > 0)
        return DROPPED;
    return packet->delivered_bits < packet->bits ? UNFINISHED : budget > 0 && delay > budget ? LATE : DELIVERED;
}

static void add(TransferCounts *counts, const Packet *packet, Ending ending, double delay_ms, double mbps)
{
    counts->count++;
    counts->late += ending == LATE;
    counts->dropped += ending == DROPPED;
    counts->unfinished += ending == UNFINISHED;
    counts->delay_ms += ending <= LATE ? delay_ms : 0;
    counts->files += packet->is_file;
    counts->file_mbps += packet->is_file ? mbps : 0;
}

/* Leaving out what is unfinished would leave out the slowest, so a rate is that of the bits which did arrive. */
static void take(Flow *flow, const Packet *packet, Time end, Ending ending)
{
    static const char *const endings[] = {"delivered", "late", "dropped", "unfinished"};
    const Network *network = flow->side->network;
    Transfers *all = &flow->side->transfers;
    double delay_ms = (double)(end - packet->arrival) / TIME_MS;
    double mbps = delay_ms > 0 ? (double)packet->delivered_bits / delay_ms / 1000 : 0;
    gboolean measured = packet->arrival >= network->warmup;
    if (measured) {
        add(&flow->transfers, packet, ending, delay_ms, mbps);
        add(&all->counts, packet, ending, delay_ms, mbps);
    }
    if (measured && ending <= LATE)
        count_value(&all->histograms[DELAYS], delay_ms);
    if (measured && packet->is_file)
        count_value(&all->histograms[FILE_RATES], mbps);
    const Enb *serving = flow->ue->serving;
    EMIT(network, TRACE_TRANSFER, field_real(time_to_s(end)), direction_field(flow->side),
         integer_if(serving != NULL, serving ? serving->node.id : 0), field_integer(flow->user.id),
         field_text(packet->is_file ? "file" : "packet"), field_real(time_to_s(packet->arrival)),
         field_integer(packet->bits), field_integer(packet->delivered_bits), field_text(endings[ending]),
         field_real(ending <= LATE ? delay_ms : NAN), field_real(mbps), field_boolean(measured));
}

void transfers_take(Flow *flow, const Packet *packet, Time end)
{
    take(flow, packet, end, ending_of(packet, end - packet->arrival, flow->user.queue.budget));
}

void transfers_close(Flow *flow, Time end)
{
    Queue *queue = &flow->user.queue;
    /* A script that hears of these may send more, for which it is too late. */
    int64_t left = queue->packets ? queue->first + queue->packets->len - queue->head : 0;
    gboolean held = FALSE;
    for (Packet packet; left-- > 0 && queue_hand_on(queue, TRUE, &packet);) {
        Ending ending = ending_of(&packet, end - packet.arrival, queue->budget);
        held |= packet.delivered_bits + packet.dropped_bits < packet.bits;
        take(flow, &packet, end, held && ending != DROPPED ? UNFINISHED : ending);
    }
    const TransferCounts *own = &flow->transfers;
    int64_t ended = own->count - own->unfinished;
    if (queue->budget > 0 && ended > 0) {
        flow->side->transfers.judged_ues++;
        flow->side->transfers.outage_ues += (double)(own->late + own->dropped) > OUTAGE_SHARE * (double)ended;
    }
}

static int by_bin(const void *a, const void *b)
{
    return ((const Bar *)a)->bin - ((const Bar *)b)->bin;
}

void transfers_emit_histograms(const Side *side)
{
    for (int i = 0; i < HISTOGRAMS; i++) {
        GHashTable *histogram = side->transfers.histograms[i];
        g_autoptr(GList) bars = histogram ? g_list_sort(g_hash_table_get_keys(histogram), by_bin) : NULL;
        for (const GList *at = bars; at; at = at->next)
            EMIT(side->network, TRACE_TRANSFER_COUNT, direction_field(side),
                 field_text(i == DELAYS ? "delay_ms" : "file_mbps"), field_real(value_of(((const Bar *)at->data)->bin)),
                 field_integer(((const Bar *)at->data)->count));
    }
}

void transfers_clear(Transfers *transfers)
{
    for (int i = 0; i < HISTOGRAMS; i++)
        g_clear_pointer(&transfers->histograms[i], g_hash_table_unref);
}
