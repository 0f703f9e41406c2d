#include "net/network.h"

#include "net/caveats.h"
#include "net/config.h"
#include "net/coverage.h"
#include "net/deployment.h"
#include "net/idle.h"
#include "net/parameters.h"
#include "net/population.h"
#include "net/results.h"
#include "net/subframe.h"
#include "net/uplink.h"

static Airwaves airwaves_new(void)
{
    return (Airwaves){g_ptr_array_new(), g_ptr_array_new(), NULL};
}

static void airwaves_free(Airwaves airwaves)
{
    g_ptr_array_unref(airwaves.emissions);
    g_ptr_array_unref(airwaves.powers);
    g_clear_pointer(&airwaves.loads, loads_free);
}

static void build_models(Network *network)
{
    const Params *params = network->params;
    network->surroundings = config_propagation(params);
    network->propagation = propagation_new(&network->surroundings, network->key);
    network->fading = config_fading(params);
    network->max_interferers = params_int(params, "phy.interferers");

    network->update_period = config_ms(params, "mobility.period_ms");
    network->step_m = params_number(params, "mobility.step_m");
    network->audit_share = params_number(params, "phy.audit");
    network->information = information_new(network->isa);
    for (Way way = DOWNLINK; way < WAYS; way++)
        network->sides[way] = way_is_simulated(params, way) ? side_new(network, way) : NULL;
    network->uplink = network->sides[UPLINK] ? uplink_new(network->sides[UPLINK]) : NULL;
    network->csi_weight = time_to_s(network_air(network)->tti) * 1000 / params_number(params, "csi.averaging_ms");
}

Network *network_new(const Params *params, int drop_index, int threads, Trace *trace, GError **error)
{
    Isa isa;
    if (!isa_choose(&isa, error))
        return NULL;
    g_autoptr(Network) network = g_new0(Network, 1);
    network->params = params_copy(params);
    network->key = drop_key(params, drop_index);
    network->isa = isa;
    network->trace = trace;
    network->events = events_new();
    network->team = team_new(threads);
    if (threads > 1)
        phy_allow_threads();
    network->warned = g_hash_table_new(g_str_hash, g_str_equal);
    network->warmup = time_from_s(params_number(params, "warmup_s"));
    network->end = network->warmup + time_from_s(params_number(params, "duration_s"));
    for (int kind = NODE_ENB; kind <= NODE_UE; kind++)
        network->nodes[kind] = g_ptr_array_new_with_free_func((GDestroyNotify)node_free);
    network->present = g_ptr_array_new();
    network->changed = g_ptr_array_new();
    network->clusters = g_ptr_array_new_with_free_func((GDestroyNotify)cluster_free);
    network->now = airwaves_new();
    for (int set = 0; set < SUBFRAME_SETS; set++)
        network->on_average[set] = airwaves_new();
    network->layout.hotspots = g_array_new(FALSE, FALSE, sizeof(Point));
    network->carriers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    network->traces = g_hash_table_new_full(NULL, NULL, (GDestroyNotify)value_unref, g_free);
    network->ghost = g_memdup2(&(Node){network, .kind = NODE_UE}, sizeof(Node));
    build_models(network);
    return deployment_place(network, error) && population_place(network, error) ? g_steal_pointer(&network) : NULL;
}

static void clear_link_kind(LinkKind *kind)
{
    g_clear_pointer(&kind->fading, fading_model_free);
    g_clear_pointer(&kind->uplink_fading, fading_model_free);
}

void network_free(Network *network)
{
    g_ptr_array_unref(network->nodes[NODE_UE]);
    g_clear_pointer(&network->uplink, uplink_free);
    g_ptr_array_unref(network->nodes[NODE_ENB]);
    g_ptr_array_unref(network->present);
    g_ptr_array_unref(network->changed);
    g_ptr_array_unref(network->clusters);
    airwaves_free(network->now);
    for (int set = 0; set < SUBFRAME_SETS; set++)
        airwaves_free(network->on_average[set]);
    g_array_unref(network->layout.hotspots);
    g_hash_table_unref(network->carriers);
    g_hash_table_unref(network->traces);
    g_free(network->ghost);
    g_clear_error(&network->error);
    for (int enb = 1; enb <= MAX_ANTENNAS; enb++)
        for (int ue = 1; ue <= MAX_ANTENNAS; ue++)
            clear_link_kind(&network->link_kinds[enb][ue]);
    side_free(network->sides[DOWNLINK]);
    side_free(network->sides[UPLINK]);
    information_free(network->information);
    propagation_free(network->propagation);
    g_hash_table_unref(network->warned);
    events_free(network->events);
    team_free(network->team);
    params_free(network->params);
    g_free(network);
}

Events *network_events(Network *network)
{
    return network->events;
}

void network_warn(Network *network, const char *kind, const char *format, ...)
{
    if (!g_hash_table_add(network->warned, (char *)kind))
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    trace_emit(network->trace, TRACE_WARNING, (Field[]){field_text(kind), field_text(message)}, 2);
}

void network_fail(Network *network, GError *error)
{
    if (network->error)
        g_error_free(error);
    else
        network->error = error;
    events_stop(network->events);
}

static void on_end(void *events, int64_t argument G_GNUC_UNUSED)
{
    events_stop(events);
}

gboolean network_simulate(Network *network, GError **error)
{
    caveats_of_network(network);
    subframes_start(network);
    /* A script's events at the very end still run. */
    events_at(network->events, network->end, PHASE_TRAFFIC, on_end, network->events, 0);
    events_run(network->events, INT64_MAX);
    if (!network->error)
        subframes_finish(network);
    if (network->error) {
        g_propagate_error(error, g_steal_pointer(&network->error));
        return FALSE;
    }
    return TRUE;
}

gboolean network_run(Network *network, GError **error)
{
    clusters_fit_pilots(network);
    g_autoptr(GArray) suspects = network->suspects = idle_suspects(network->params);
    if (!coverage_emit(network, error) || !network_simulate(network, error))
        return FALSE;
    idle_warn(network);
    if (network->subframes == 0)
        network_warn(network, "warmup_s", "the run stopped within its warm-up, so it measured nothing");
    results_emit(network);
    return TRUE;
}
