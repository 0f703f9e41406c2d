#include "net/handover.h"

#include "core/units.h"
#include "net/config.h"

#define IN_SYNC_MARGIN_DB 2.0 /* from Qout to Qin, in TR 36.839 */
enum { MOST_LISTED = 8 };     /* neighbours in a report (TS 36.331, maxCellReport) */

/* Of one cell, in dBm on a resource element. Both are -inf for a cell that is off. */
typedef struct {
    double now_dbm, filtered_dbm;
    Time better_since; /* negative unless it meets event A3 */
} Level;

struct Scout {
    const Rule *rule; /* NULL for A3 */
    double hysteresis_db, error_db, failure_db;
    Time time_to_trigger, filter, interruption, failure, recovery;
    GArray *levels;
    Random errors;
    gboolean in_sync; /* it has been, since the last failure */
    Time poor_since;  /* negative while the timer of failure is not running */
};

void scout_free(Scout *scout)
{
    g_array_unref(scout->levels);
    g_free(scout);
}

static Scout *scout_new(const Ue *ue)
{
    Scout *scout = g_new(Scout, 1);
    *scout = (Scout){.levels = g_array_new(FALSE, FALSE, sizeof(Level)),
                     random_stream(ue->node.network->key, RANDOM_MEASUREMENT, ue->node.id),
                     .in_sync = TRUE,
                     .poor_since = -1};
    return scout;
}

void handover_read(Ue *ue)
{
    const Params *params = ue->node.params;
    if (params_choice(params, "handover.rule") == HANDOVER_NONE) {
        g_clear_pointer(&ue->scout, scout_free);
        return;
    }
    Scout *scout = ue->scout = ue->scout ? ue->scout : scout_new(ue);
    g_autoptr(Value) rule = params_get(params, "handover.rule");
    scout->rule = rule_of(rule);
    scout->hysteresis_db = params_number(params, "handover.hysteresis_db");
    scout->error_db = params_number(params, "handover.error_db");
    scout->failure_db = params_number(params, "handover.failure_db");
    scout->time_to_trigger = config_ms(params, "handover.time_to_trigger_ms");
    scout->filter = config_ms(params, "handover.filter_ms");
    scout->interruption = config_ms(params, "handover.interruption_ms");
    scout->failure = config_ms(params, "handover.failure_ms");
    scout->recovery = config_ms(params, "handover.recovery_ms");
    ue->node.network->roams = TRUE;
}

static Level *level_at(const Scout *scout, int cell)
{
    return &g_array_index(scout->levels, Level, cell);
}

void handover_hear(Ue *ue, const Path paths[])
{
    const Network *network = ue->node.network;
    double noise_dbm = ue->noise_dbm - to_db(network_air(network)->grid.prbs * PRB_SUBCARRIERS);
    for (int cell = 0; ue->scout && cell < network_count(network, NODE_ENB); cell++) {
        if (cell == (int)ue->scout->levels->len)
            g_array_append_val(ue->scout->levels, ((Level){0, -INFINITY, -1}));
        level_at(ue->scout, cell)->now_dbm = to_db(paths[cell].gain) + noise_dbm;
    }
}

/* TS 36.331 5.5.3.2: in dB, and from the first measurement. */
static void filter(Scout *scout, Time period)
{
    double weight = scout->filter > 0 ? -expm1(-(double)period / (double)scout->filter) : 1;
    for (Level *level = level_at(scout, 0); level < level_at(scout, 0) + scout->levels->len; level++) {
        double dbm = level->now_dbm + (scout->error_db > 0 ? scout->error_db * random_normal(&scout->errors) : 0);
        level->filtered_dbm =
            isinf(level->filtered_dbm) || isinf(dbm) ? dbm : level->filtered_dbm + weight * (dbm - level->filtered_dbm);
    }
}

static double biased_dbm(const Ue *ue, int cell)
{
    return level_at(ue->scout, cell)->filtered_dbm + network_enb(ue->node.network, cell)->bias_db;
}

/* TS 36.331 5.5.4.4. Gives the best of the cells that have met the event for long enough, or -1. */
static int choose_by_a3(const Ue *ue, Time now)
{
    const Scout *scout = ue->scout;
    double least_dbm = biased_dbm(ue, ue->serving->node.id - 1) + scout->hysteresis_db;
    int best = -1;
    for (int cell = 0; cell < (int)scout->levels->len; cell++) {
        Level *level = level_at(scout, cell);
        if (!(biased_dbm(ue, cell) > least_dbm))
            level->better_since = -1;
        else if (level->better_since < ue->joined)
            level->better_since = now;
        if (level->better_since >= 0 && now - level->better_since >= scout->time_to_trigger &&
            (best < 0 || biased_dbm(ue, cell) > biased_dbm(ue, best)))
            best = cell;
    }
    return best;
}

/* The strongest first. Returns how many there are. */
static int list_neighbours(const Ue *ue, Field cells[MOST_LISTED + 1], Field dbm[MOST_LISTED + 1])
{
    int count = 0;
    for (int cell = 0; cell < (int)ue->scout->levels->len; cell++) {
        double own_dbm = level_at(ue->scout, cell)->filtered_dbm;
        if (cell == ue->serving->node.id - 1 || isinf(own_dbm))
            continue;
        int place = count;
        for (; place > 0 && dbm[place - 1].real < own_dbm; place--) {
            cells[place] = cells[place - 1];
            dbm[place] = dbm[place - 1];
        }
        cells[place] = field_integer(cell + 1);
        dbm[place] = field_real(own_dbm);
        count = MIN(count + 1, MOST_LISTED);
    }
    return count;
}

static int choose_by_rule(const Ue *ue, Time now)
{
    Field cells[MOST_LISTED + 1], dbm[MOST_LISTED + 1];
    int count = list_neighbours(ue, cells, dbm), own = ue->serving->node.id;
    Question question = {
        FACTS({"time_s", field_real(time_to_s(now))}, {"ue", field_integer(ue->node.id)}, {"cell", field_integer(own)},
              {"rsrp_dbm", field_real(level_at(ue->scout, own - 1)->filtered_dbm)},
              {"geometry_db", field_real(ue->geometry_db)}, {"stay_s", field_real(time_to_s(now - ue->joined))}),
        1, SERIES({"cell", cells}, {"rsrp_dbm", dbm}), .length = count};
    double cell;
    rule_ask(ue->scout->rule, network_asker(ue->node.network), &question, &cell);
    return isnan(cell) || cell == own ? -1 : (int)cell - 1;
}

/* A UE that is out of range everywhere fails once, and not again and again. */
static gboolean has_failed(Scout *scout, double quality_db, Time now)
{
    if (quality_db >= scout->failure_db + IN_SYNC_MARGIN_DB) {
        scout->in_sync = TRUE;
        scout->poor_since = -1;
    } else if (quality_db < scout->failure_db && scout->in_sync && scout->poor_since < 0) {
        scout->poor_since = now;
    }
    return scout->poor_since >= 0 && now - scout->poor_since >= scout->failure;
}

static int strongest_now(const Ue *ue)
{
    const Network *network = ue->node.network;
    int best = 0;
    for (int cell = 1; cell < (int)ue->scout->levels->len; cell++)
        if (level_at(ue->scout, cell)->now_dbm + network_enb(network, cell)->bias_db >
            level_at(ue->scout, best)->now_dbm + network_enb(network, best)->bias_db)
            best = cell;
    return best;
}

gboolean handover_measure(Ue *ue, Time period)
{
    const Network *network = ue->node.network;
    Scout *scout = ue->scout;
    Time now = events_now(network->events);
    if (!scout || !ue->serving || ue->outdated || network->enbs_changed)
        return FALSE;
    filter(scout, period);
    if (scout->poor_since < ue->joined)
        scout->poor_since = -1;
    if (now < ue->flows[network_first_side(network)->way]->user.held_until)
        return FALSE;
    if (has_failed(scout, ue->quality_db, now)) {
        scout->in_sync = FALSE;
        scout->poor_since = -1;
        ue->move = (Move){network_enb(network, strongest_now(ue)), CAUSE_FAILURE, scout->recovery};
        return TRUE;
    }
    int cell = scout->rule ? choose_by_rule(ue, now) : choose_by_a3(ue, now);
    if (cell >= 0)
        ue->move = (Move){network_enb(network, cell), scout->rule ? CAUSE_RULE : CAUSE_A3, scout->interruption};
    return cell >= 0;
}
