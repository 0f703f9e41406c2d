#include "net/population.h"

#include "net/deployment.h"

/* The UEs of FTP model 1 each come for one file, in one direction. The others are residents. */
enum { RESIDENTS = WAYS };

static gboolean has_visitors(const Params *params, Way way)
{
    return way_is_simulated(params, way) && params_choice(params, "layout.kind") != LAYOUT_NONE &&
           params_choice(params, way_key(params, way, "uplink.traffic.kind")) == TRAFFIC_FTP1;
}

gboolean population_has_residents(const Params *params)
{
    for (Way way = DOWNLINK; way < WAYS; way++)
        if (way_is_simulated(params, way) && !has_visitors(params, way))
            return TRUE;
    return FALSE;
}

static gboolean follow_trace(const Params *params)
{
    return params_choice(params, "ue.mobility") == MOBILITY_TRACE;
}

gboolean population_check(const Params *params, GError **error)
{
    gboolean arrive =
        has_visitors(params, DOWNLINK) || has_visitors(params, UPLINK) || params_is_set(params, "ue.stay_s");
    return !arrive || !follow_trace(params) ||
           params_refuse(
               params, "ue.mobility traffic.kind ue.stay_s", error,
               "a trace has a fixed set of UEs, so none can arrive; ftp2 and ftp3 give files to UEs that stay");
}

double population_size(const Params *params, int cells)
{
    g_autoptr(Value) mobility = params_get(params, "ue.mobility");
    if (cells == 0 || !population_has_residents(params))
        return 0;
    return follow_trace(params) ? ((const Movements *)mobility->object)->count
                                : round(cells * params_number(params, "ue.per_cell"));
}

static void on_departure(void *network, int64_t id)
{
    node_remove(network_node(network, NODE_UE, (int)id), NULL);
}

static void after_random_time(Network *network, double mean_s, Random *random, EventHandler handler, int64_t argument)
{
    double wait_s = mean_s * random_exponential(random);
    Time now = events_now(network->events);
    if (wait_s < time_to_s(network->end - now))
        events_at(network->events, now + time_from_s(wait_s), PHASE_TRAFFIC, handler, network, argument);
}

/* `kind` is a direction for a visitor. */
static gboolean add_ue(Network *network, int kind, Random *random, GError **error)
{
    Point place = deployment_drop_ue(network, random);
    g_autoptr(Value) x = value_number(place.x_m);
    g_autoptr(Value) y = value_number(place.y_m);
    Ue *ue = (Ue *)network_add(network, NODE_UE, (Setting[]){{"ue.x_m", x}, {"ue.y_m", y}},
                               follow_trace(network->params) ? 0 : 2, error);
    if (!ue)
        return FALSE;
    ue_open_flows(ue);
    ue->visits = kind != RESIDENTS;
    for (Way way = DOWNLINK; way < WAYS; way++) {
        Flow *flow = ue->flows[way];
        if (flow && (int)way == kind)
            traffic_offer(flow, flow->source.bytes, events_now(network->events), TRUE);
        if (flow && (ue->visits || flow->source.kind == TRAFFIC_FTP1)) {
            flow->source.silenced = TRUE;
            traffic_read(flow);
        }
    }
    if (!ue->visits && params_is_set(network->params, "ue.stay_s"))
        after_random_time(network, params_number(network->params, "ue.stay_s"), random, on_departure, ue->node.id);
    return TRUE;
}

static double mean_gap_s(const Network *network, int kind)
{
    const Params *params = network->params;
    if (kind == RESIDENTS)
        return params_number(params, "ue.stay_s") / population_size(params, network->layout.cells);
    return 1 / (network->layout.cells * params_number(network->sides[kind]->params, "traffic.arrivals_per_s"));
}

/* The argument counts the arrivals of a kind, the first being none. Each has a stream of its own, so that the points of
 * a sweep have the same UEs. */
static void on_arrival(void *object, int64_t argument)
{
    enum { KINDS = RESIDENTS + 1 };
    Network *network = object;
    int kind = (int)(argument % KINDS);
    Random random = random_stream(network->key, RANDOM_ARRIVALS, argument);
    after_random_time(network, mean_gap_s(network, kind), &random, on_arrival, argument + KINDS);
    g_autoptr(GError) error = NULL;
    if (argument >= KINDS && !add_ue(network, kind, &random, &error)) {
        g_prefix_error(&error, "a UE arrives at %g s, and ", time_to_s(events_now(network->events)));
        network_fail(network, g_steal_pointer(&error));
    }
}

gboolean population_place(Network *network, GError **error)
{
    const Params *params = network->params;
    int size = (int)population_size(params, network->layout.cells);
    for (int ue = 1; ue <= size; ue++) {
        Random random = random_stream(network->key, RANDOM_PLACEMENT, ue);
        if (!add_ue(network, RESIDENTS, &random, error))
            return FALSE;
    }
    for (int kind = DOWNLINK; kind <= RESIDENTS; kind++)
        if (kind == RESIDENTS ? size > 0 && params_is_set(params, "ue.stay_s") : has_visitors(params, kind))
            on_arrival(network, kind);
    return TRUE;
}
