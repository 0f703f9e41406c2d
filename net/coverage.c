#include "net/coverage.h"

#include "net/coupling.h"
#include "net/deployment.h"
#include "net/links.h"
#include "net/traces.h"

#define MAX_MAP_POINTS 4e6

/* In steps from the origin. */
typedef struct {
    double west, east, south, north;
} Frame;

static Frame frame_of(const Network *network, double step_m)
{
    Frame frame = {INFINITY, -INFINITY, INFINITY, -INFINITY};
    double reach_m = deployment_reach_m(network);
    for (int cell = 0; cell < (network->layout.shape ? network->layout.cells : network_count(network, NODE_ENB));
         cell++) {
        Point place = network_enb(network, cell)->node.place;
        frame = (Frame){fmin(frame.west, floor((place.x_m - reach_m) / step_m)),
                        fmax(frame.east, ceil((place.x_m + reach_m) / step_m)),
                        fmin(frame.south, floor((place.y_m - reach_m) / step_m)),
                        fmax(frame.north, ceil((place.y_m + reach_m) / step_m))};
    }
    return frame;
}

static void emit_point(Ue *probe, Point place)
{
    coupling_move(probe, place, probe->heading_deg);
    Budget budget = links_budget(probe);
    EMIT(probe->node.network, TRACE_COVERAGE, field_real(place.x_m), field_real(place.y_m),
         integer_if(budget.serving != NULL, budget.serving ? budget.serving->node.id : 0),
         field_real(budget.coupling_loss_db), field_real(budget.geometry_db));
}

gboolean coverage_emit(Network *network, GError **error)
{
    if (!params_is_set(network->params, "coverage.step_m") || network_count(network, NODE_ENB) == 0)
        return TRUE;
    double step_m = params_number(network->params, "coverage.step_m");
    Frame frame = frame_of(network, step_m);
    double columns = frame.east - frame.west + 1, rows = frame.north - frame.south + 1;
    if (columns * rows > MAX_MAP_POINTS)
        return params_refuse(network->params, "coverage.step_m", error,
                             "that makes a map of %.0f by %.0f points; at most %.0f in all are allowed", columns, rows,
                             MAX_MAP_POINTS);
    g_autoptr(Params) params = params_over(network->params);
    g_autoptr(Value) no = value_boolean(FALSE);
    params_set(params, "ue.indoor", no, NULL, NULL);
    Ue probe = {.node = {network, NODE_UE, .params = params}, .noise_dbm = ue_noise_dbm(network, params)};
    coupling_read_node(&probe.node);
    for (int row = 0; row < (int)rows && !network->error; row++)
        for (int column = 0; column < (int)columns; column++)
            emit_point(&probe, (Point){(frame.west + column) * step_m, (frame.south + row) * step_m});
    coupling_release(&probe);
    return TRUE;
}
