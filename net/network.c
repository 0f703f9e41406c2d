#include "net/network.h"

#include "net/caveats.h"
#include "net/config.h"
#include "net/links.h"
#include "net/results.h"
#include "net/subframe.h"
#include "net/uplink.h"

static Airwaves airwaves_new(void)
{
    return (Airwaves){g_ptr_array_new(), g_ptr_array_new()};
}

static void airwaves_free(Airwaves airwaves)
{
    g_ptr_array_unref(airwaves.emissions);
    g_ptr_array_unref(airwaves.powers);
}

static void build_models(Network *network)
{
    const Params *params = network->params;
    network->surroundings = config_propagation(params);
    network->propagation = propagation_new(&network->surroundings, network->key);
    network->fading = config_fading(params);
    network->max_interferers = params_int(params, "phy.interferers");

    network->audit_share = params_number(params, "phy.audit");
    network->information = information_new(network->isa);
    for (Way way = DOWNLINK; way < WAYS; way++)
        network->sides[way] = way_is_simulated(params, way) ? side_new(network, way) : NULL;
    network->uplink = network->sides[UPLINK] ? uplink_new(network->sides[UPLINK]) : NULL;
    network->csi_weight = time_to_s(network_air(network)->tti) * 1000 / params_number(params, "csi.averaging_ms");
}

static void place(Network *network, NodeKind kind, Point at, double azimuth_deg)
{
    g_autoptr(Value) x = value_number(at.x_m);
    g_autoptr(Value) y = value_number(at.y_m);
    g_autoptr(Value) azimuth = value_number(azimuth_deg);
    Setting settings[] = {{"x_m", x}, {"y_m", y}, {"azimuth_deg", azimuth}};
    Node *node = network_add(network, kind, settings, kind == NODE_ENB ? 3 : 2, NULL);
    g_assert(node);
}

static void place_grid(Network *network, const LayoutShape *shape)
{
    const HexGrid *grid = &network->surroundings.grid;
    int sectors = params_int(network->params, "layout.sectors"), cells = shape->site_count(grid) * sectors;
    for (int cell = 0; cell < cells; cell++)
        place(network, NODE_ENB, shape->site(grid, cell / sectors), 360.0 * (cell % sectors) / sectors);
    for (long ue = 1, ues = lround(cells * params_number(network->params, "ue.per_cell")); ue <= ues; ue++) {
        Random random = random_stream(network->key, RANDOM_PLACEMENT, ue);
        place(network, NODE_UE, shape->drop(grid, &random), 0);
    }
}

Network *network_new(const Params *params, int drop_index, Trace *trace, GError **error)
{
    Isa isa;
    if (!isa_choose(&isa, error))
        return NULL;
    Network *network = g_new0(Network, 1);
    network->params = params_copy(params);
    network->key = (RandomKey){(uint32_t)params_number(params, "seed"), drop_index};
    network->isa = isa;
    network->trace = trace;
    network->events = events_new();
    network->warned = g_hash_table_new(g_str_hash, g_str_equal);
    network->warmup = time_from_s(params_number(params, "warmup_s"));
    network->end = network->warmup + time_from_s(params_number(params, "duration_s"));
    for (int kind = NODE_ENB; kind <= NODE_UE; kind++)
        network->nodes[kind] = g_ptr_array_new_with_free_func((GDestroyNotify)node_free);
    network->present = g_ptr_array_new();
    network->changed = g_ptr_array_new();
    network->clusters = g_ptr_array_new_with_free_func((GDestroyNotify)cluster_free);
    network->now = airwaves_new();
    network->on_average = airwaves_new();
    build_models(network);
    const LayoutShape *shape = layout_shape(params_choice(params, "layout.kind"));
    if (shape)
        place_grid(network, shape);
    return network;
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
    airwaves_free(network->on_average);
    for (int enb = 1; enb <= MAX_ANTENNAS; enb++)
        for (int ue = 1; ue <= MAX_ANTENNAS; ue++)
            clear_link_kind(&network->link_kinds[enb][ue]);
    side_free(network->sides[DOWNLINK]);
    side_free(network->sides[UPLINK]);
    information_free(network->information);
    propagation_free(network->propagation);
    g_hash_table_unref(network->warned);
    events_free(network->events);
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
    if (network->error || !links_update(network, &network->error)) {
        g_propagate_error(error, g_steal_pointer(&network->error));
        return FALSE;
    }
    return TRUE;
}

gboolean network_run(Network *network, GError **error)
{
    if (!network_simulate(network, error))
        return FALSE;
    if (network->subframes == 0)
        network_warn(network, "warmup_s", "the run stopped within its warm-up, so it measured nothing");
    results_emit(network);
    return TRUE;
}
