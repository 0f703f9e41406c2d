#include "net/traffic.h"

#include "net/keys/channel.h"
#include "net/nodes.h"

#define NEVER INT64_MAX
#define MAX_QUEUE_BITS ((int64_t)1 << 60)
#define MAX_PACKETS_PER_S 1e6

/* AMR at 12.2 kbit/s with compressed headers. At an activity of a half, talk and silence each last 2 s on average. */
#define VOICE_FRAME (20 * TIME_MS)
#define VOICE_TURN_RATE 0.02
enum { SILENCE_BYTES = 15, SILENCE_FRAMES = 8 };

gboolean traffic_check(const Params *params, GError **error)
{
    return params_choice(params, "traffic.kind") != TRAFFIC_CBR || !params_is_set(params, "traffic.packet_bytes") ||
           params_number(params, "traffic.rate_mbps") * 1e6 / 8 / params_number(params, "traffic.packet_bytes") <=
               MAX_PACKETS_PER_S ||
           params_refuse(params, "traffic.packet_bytes traffic.rate_mbps", error,
                         "a UE takes at most %.0f packets a second", MAX_PACKETS_PER_S);
}

static Time after(Time time, double wait_s)
{
    return wait_s < TIME_MAX_S ? time + time_from_s(wait_s) : NEVER;
}

static Time after_gap(TrafficSource *source, Time time)
{
    return after(time, source->gap_s * random_exponential(&source->random));
}

static void read_source(TrafficSource *source, const Params *params, Time now)
{
    g_autoptr(Value) kind = params_get(params, "traffic.kind");
    source->kind = source->silenced ? TRAFFIC_NONE : params_choice(params, "traffic.kind");
    source->rule = rule_of(kind);
    source->bps = params_number(params, "traffic.rate_mbps") * 1e6;
    source->activity = params_number(params, "traffic.activity");
    source->bytes = (int64_t)fmax(
        number_or_nan(params, traffic_has_files(source->kind) ? "traffic.file_bytes" : "traffic.packet_bytes"), 0);
    double old_gap_s = source->gap_s;
    source->gap_s = source->kind == TRAFFIC_FTP2 ? params_number(params, "traffic.reading_s")
                                                 : 1 / params_number(params, "traffic.arrivals_per_s");
    /* The wait has no memory, so it can begin again. In ftp2 there is none during a file. */
    if (source->started && source->gap_s != old_gap_s && traffic_has_files(source->kind) &&
        !(source->kind == TRAFFIC_FTP2 && source->next == NEVER))
        source->next = after_gap(source, now);
}

void traffic_read(Flow *flow)
{
    Network *network = flow->side->network;
    g_autoptr(Params) uplink = flow->side->way == UPLINK ? way_params(flow->ue->node.params, UPLINK) : NULL;
    const Params *params = uplink ? uplink : flow->ue->node.params;
    read_source(&flow->source, params, events_now(network->events));
    Queue *queue = &flow->user.queue;
    queue->full = flow->source.kind == TRAFFIC_FULL_BUFFER;
    queue->retransmits = params_int(params, "traffic.retransmit");
    queue->budget = queue->full ? 0 : time_from_s(fmax(number_or_nan(params, "traffic.delay_budget_ms"), 0) / 1000);
    flow->idle_time = time_from_s(params_number(params, "ue.idle_ms") / 1000);
    flow->side->has_queues |= !queue->full;
}

gboolean traffic_offer(Flow *flow, int64_t bytes, Time arrival, gboolean is_file)
{
    Queue *queue = &flow->user.queue;
    if (bytes < 0 || bytes > (MAX_QUEUE_BITS - queue->offered_bits) / 8)
        return FALSE;
    queue_offer(queue, 8 * bytes, arrival, is_file);
    flow->side->offered_bits += arrival >= flow->side->network->warmup ? 8.0 * (double)bytes : 0;
    return TRUE;
}

/* Each source starts at a random point of its cycle. */
static void start(Flow *flow, Time now)
{
    TrafficSource *source = &flow->source;
    source->started = TRUE;
    source->random =
        random_stream(flow->side->network->key, RANDOM_TRAFFIC, random_pair(flow->side->way, flow->user.id));
    source->next = source->kind == TRAFFIC_RULE ? now : NEVER;
    flow->busy_at = now;
    if (source->kind == TRAFFIC_CBR) {
        source->owed_bytes = (double)source->bytes * random_uniform(&source->random);
    } else if (source->kind == TRAFFIC_VOIP) {
        source->next = now + (Time)(VOICE_FRAME * random_uniform(&source->random));
        source->talking = random_uniform(&source->random) < source->activity;
        source->silent_frames = (int)(SILENCE_FRAMES * random_uniform(&source->random));
    } else if (traffic_has_files(source->kind)) {
        source->next = after_gap(source, now);
    }
}

static void offer_constant_rate(Flow *flow, Time now)
{
    TrafficSource *source = &flow->source;
    double brought = source->bps * time_to_s(flow->side->mac->config.air.tti) / 8;
    if (source->bytes == 0) {
        source->owed_bytes += brought;
        int64_t bytes = (int64_t)(source->owed_bytes + 1e-9);
        source->owed_bytes -= (double)bytes;
        traffic_offer(flow, bytes, now, FALSE);
        return;
    }
    while (source->bps > 0 && source->owed_bytes >= (double)source->bytes) {
        source->owed_bytes -= (double)source->bytes;
        double ago_s = fmin(8 * source->owed_bytes / source->bps, time_to_s(flow->side->mac->config.air.tti));
        traffic_offer(flow, source->bytes, now - time_from_s(ago_s), FALSE);
    }
    source->owed_bytes += brought;
}

static void offer_voice(Flow *flow)
{
    TrafficSource *source = &flow->source;
    source->silent_frames = source->talking ? 0 : source->silent_frames + 1;
    if (source->talking || source->silent_frames % SILENCE_FRAMES == 1)
        traffic_offer(flow, source->talking ? source->bytes : SILENCE_BYTES, source->next, FALSE);
    double turns = VOICE_TURN_RATE * (source->talking ? 1 - source->activity : source->activity);
    source->talking ^= random_uniform(&source->random) < turns;
    source->next += VOICE_FRAME;
}

static void offer_file(Flow *flow)
{
    TrafficSource *source = &flow->source;
    traffic_offer(flow, source->bytes, source->next, TRUE);
    source->next = source->kind == TRAFFIC_FTP2 ? NEVER : after_gap(source, source->next);
}

static void offer_by_rule(Flow *flow)
{
    enum { BYTES, WAIT_S, ANSWERS };
    TrafficSource *source = &flow->source;
    Question question = {FACTS({"ue", field_integer(flow->user.id)},
                               {"direction", field_text(way_name(flow->side->way))},
                               {"time_s", field_real(time_to_s(source->next))}),
                         ANSWERS, .may_act = TRUE};
    double answers[ANSWERS];
    rule_ask(source->rule, network_asker(flow->side->network), &question, answers);
    if (answers[BYTES] > 0)
        traffic_offer(flow, (int64_t)answers[BYTES], source->next, FALSE);
    source->next = after(source->next, answers[WAIT_S]);
}

void traffic_arrive(Flow *flow, Time now)
{
    TrafficSource *source = &flow->source;
    if (!source->started)
        start(flow, now);
    if (source->kind == TRAFFIC_CBR)
        offer_constant_rate(flow, now);
    while (source->next <= now && !node_removed(&flow->ue->node))
        (source->kind == TRAFFIC_RULE ? offer_by_rule : source->kind == TRAFFIC_VOIP ? offer_voice : offer_file)(flow);
    if (queue_pending_bits(&flow->user.queue) > 0)
        flow->busy_at = now;
}

void traffic_depart(Flow *flow, Time end)
{
    Queue *queue = &flow->user.queue;
    if (queue->budget > 0)
        queue_discard(queue, end + flow->side->mac->config.air.tti - queue->budget);
    for (Packet packet; queue_hand_on(queue, FALSE, &packet);) {
        if (packet.is_file && flow->source.kind == TRAFFIC_FTP2)
            flow->source.next = after_gap(&flow->source, end);
        transfers_take(flow, &packet, end);
    }
}
