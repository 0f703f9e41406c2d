/* Linked with the program's own objects, this makes tests/net/watched: an ntisim that looks at every subframe of every
 * network and coded link, between scheduling and receiving. It checks what no trace shows, and tells
 * tests/net/random.lua in `records`: a row "breach: ..." for each fault, and counts of what it has seen. */
#include "core/units.h"
#include "net/ear.h"
#include "net/traces.h"

#define ROUNDING 1e-4 /* of a power, which the kernels keep in single precision */

/* The linker's --wrap sends the program's calls of network_new here. */
Network *watched_network_new(const Params *params, int drop_index, int threads, Trace *trace,
                             GError **error) __asm__("__wrap_network_new");
Network *plain_network_new(const Params *params, int drop_index, int threads, Trace *trace,
                           GError **error) __asm__("__real_network_new");

static void record(const Side *side, const char *what, double value)
{
    g_autofree char *name = g_strconcat(what, " in the ", way_name(side->way), NULL);
    EMIT(side->network, TRACE_RECORD, field_real(time_to_s(events_now(side->network->events))), field_text(name),
         field_real(value));
}

#define EXPECT(side, holds, breach, value) ((holds) ? (void)0 : record(side, "breach: " breach, value))

/* What the grants of one scheduler take of each of its cells. */
typedef struct {
    int users[MAX_POINTS][MAX_PRBS], unaware[MAX_POINTS][MAX_PRBS];
    double power[MAX_POINTS][MAX_PRBS];
} Load;

/* From the weights, where the model goes by the covariances. */
static double antenna_power(const Nti *nti, Mask codewords, int antenna)
{
    double power = 0;
    for (int unit = 0; unit < nti->length; unit++)
        FOR_EACH_BIT (symbol, nti_symbols_of(nti, codewords))
            power += pow(cabsf(nti->weights[(unit * nti->symbols + symbol) * nti->antennas + antenna]), 2);
    return power / nti->length;
}

static void add_grant(Load *load, const Flow *flow, const Grant *grant)
{
    const Transmission *sent = &grant->transmission;
    const Side *side = flow->side;
    int prbs = side->mac->config.air.grid.prbs;
    int pucch =
        side->way == UPLINK && params_concern(side->params, params_find(side->params, "carrier.pucch_prbs", NULL))
            ? params_int(side->params, "carrier.pucch_prbs") / 2
            : 0;
    double ue_power = 0;
    for (int i = 0; i < sent->prb_count; i++) {
        int prb = sent->prbs[i];
        EXPECT(side, i == 0 || prb > sent->prbs[i - 1], "a grant has a PRB twice, or out of order", prb);
        EXPECT(side, prb >= pucch && prb < prbs - pucch, "a grant lies outside the band for data", prb);
        load->users[sent->home_point][prb]++;
        load->unaware[sent->home_point][prb] += !grant->shared[i];
        for (int antenna = 0; antenna < sent->schemes[i]->antennas; antenna++) {
            double power = antenna_power(sent->schemes[i], sent->sent, antenna);
            load->power[sent->first_point + antenna / flow->user.aperture.antennas][prb] += power;
            ue_power += power / sent->prb_count;
        }
    }
    if (side->way == UPLINK && side->network->link_gain == 0) {
        double dbm = grant->power_dbm + to_db(ue_power);
        EXPECT(side, dbm <= params_number(flow->ue->node.params, "ue.power_dbm") + ROUNDING, "a UE is above its power",
               dbm);
    }
}

/* Returns the PRBs on which a cell sends. */
static int check_enb_power(const Side *side, const Enb *enb, const double power[MAX_PRBS], int64_t subframe)
{
    const Air *air = &side->mac->config.air;
    if (!enb->on && enb->cluster->aperture.points > 1)
        return 0; /* its cluster may still give it weights, but its links have no gain */
    gboolean silent = !enb->on || subframe % BLANKING_PERIOD < enb->blank_subframes;
    double total = 0;
    int used = 0;
    for (int prb = 0; prb < air->prbs; prb++) {
        double most = silent ? 0 : enb->plans[DOWNLINK].levels[prb / air->group_prbs];
        EXPECT(side, power[prb] <= most * (1 + ROUNDING), "a PRB is above its power", power[prb]);
        EXPECT(side,
               air->grid.layout != LAYOUT_LTE ||
                   fabs(enb->cluster->now->power[enb->point].at[prb] - power[prb]) <= ROUNDING,
               "neighbours meet another power than is sent", power[prb]);
        total += power[prb] / air->grid.prbs;
        used += power[prb] > 0;
    }
    EXPECT(side, total <= 1 + ROUNDING, "an eNB is above its power", total);
    return used;
}

/* Returns the PRBs that a cell has granted. */
static int check_sharing(const Side *side, const Load *load, int point)
{
    int most = params_int(side->params, "mimo.max_users"), granted = 0, shared = 0;
    for (int prb = 0; prb < MAX_PRBS; prb++) {
        int users = load->users[point][prb];
        EXPECT(side, users <= most, "a PRB has more UEs than mimo.max_users", prb);
        EXPECT(side, users < 2 || load->unaware[point][prb] == 0, "a PRB is given twice without MU-MIMO", prb);
        granted += users > 0;
        shared += users > 1;
    }
    if (shared > 0)
        record(side, "shared PRBs", shared);
    return granted;
}

static void check_cell(const Side *side, const Enb *enb, int64_t subframe, int *blocks, int *used_prbs)
{
    const Roster *roster = side->way == UPLINK ? &enb->ear->roster : &enb->cluster->roster;
    int point = side->way == UPLINK ? 0 : enb->point;
    Load load = {0};
    for (const Grant *grant = roster->grants; grant < roster->grants + roster->grant_count; grant++) {
        const Flow *flow = roster_flow(roster, grant);
        for (const Grant *earlier = roster->grants; earlier < grant; earlier++)
            EXPECT(side, earlier->user != grant->user, "a UE has two grants", flow->ue->node.id);
        add_grant(&load, flow, grant);
        *blocks += point == 0 ? mask_count(grant->transmission.sent) : 0;
    }
    int granted = check_sharing(side, &load, point);
    *used_prbs += side->way == UPLINK ? granted : check_enb_power(side, enb, load.power[point], subframe);
}

/* A queue works out its pending bits as a remainder, so the results add up whatever is lost. This finds each bit. */
static void check_bits(const Flow *flow)
{
    const Queue *queue = &flow->user.queue;
    const Harq *harq = &flow->user.harq;
    int64_t in_blocks = 0, in_packets = 0;
    for (const Process *process = harq->processes; process < harq->processes + harq->count; process++)
        FOR_EACH_BIT (index, process->alive)
            in_blocks += process->blocks[index].payload_bits;
    for (guint i = 0; queue->packets && i < queue->packets->len; i++)
        in_packets += g_array_index(queue->packets, Packet, i).waiting_bits;
    int64_t lost = queue->offered_bits - queue->delivered_bits - queue->dropped_bits - queue->waiting_bits - in_blocks;
    EXPECT(flow->side, lost == 0, "bits are neither delivered, dropped, waiting nor in HARQ", (double)lost);
    EXPECT(flow->side, queue->full || in_packets == queue->waiting_bits, "the bits that wait are not the packets'",
           (double)in_packets);
}

static void check_side(const Side *side, int64_t subframe)
{
    const Network *network = side->network;
    int blocks = 0, used_prbs = 0;
    for (int cell = 0; cell < network_count(network, NODE_ENB); cell++)
        check_cell(side, network_enb(network, cell), subframe, &blocks, &used_prbs);
    for (guint i = 0; i < network->present->len; i++)
        check_bits(((const Ue *)network->present->pdata[i])->flows[side->way]);
    if (blocks > 0) {
        record(side, "blocks", blocks);
        record(side, "used PRBs", used_prbs);
    }
}

/* It was scheduled a subframe ahead, and so is the first of its phase. */
static void on_subframe(void *object, int64_t subframe)
{
    Network *network = object;
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (network->sides[way])
            check_side(network->sides[way], subframe);
    events_at(network->events, (subframe + 1) * network_air(network)->tti, PHASE_RECEIVE, on_subframe, network,
              subframe + 1);
}

Network *watched_network_new(const Params *params, int drop_index, int threads, Trace *trace, GError **error)
{
    Network *network = plain_network_new(params, drop_index, threads, trace, error);
    if (network)
        events_at(network->events, 0, PHASE_RECEIVE, on_subframe, network, 0);
    return network;
}
