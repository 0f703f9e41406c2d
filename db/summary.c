#include "db/summary.h"

#include "db/statistics.h"

#define EDGE_SHARE 0.05
enum { ALWAYS_CURRENT_DROPS = 100, LAG_PERCENT = 10, HURRIED_LAG_PERCENT = 100 };

/* The rows that figures are made from: those of a point and direction, in a range of drops. */
enum { POINT, DIRECTION, FIRST_DROP, LAST_DROP, SCOPE_FIELDS };
#define IN_SCOPE " WHERE point_id = ?1 AND direction = ?2 AND drop_index BETWEEN ?3 AND ?4"

/* In ascending order, so that rounding in their sums is the same whatever order they came in. */
static GArray *sample_of(Database *database, const char *table, const char *column, const Field scope[])
{
    g_autofree char *sql = g_strdup_printf("SELECT %s FROM %s" IN_SCOPE, column, table);
    g_autoptr(Query) query = query_bind(query_new(database, sql), scope, SCOPE_FIELDS);
    GArray *sample = g_array_new(FALSE, FALSE, sizeof(double));
    while (query_next(query)) {
        Field field = query_field(query, 0);
        if (field.type == FIELD_REAL)
            g_array_append_val(sample, field.real);
    }
    sample_sort(SAMPLE(sample));
    return sample;
}

static double mean_of(Database *database, const char *table, const char *column, const Field scope[])
{
    g_autoptr(GArray) sample = sample_of(database, table, column, scope);
    return sample_mean(SAMPLE(sample));
}

/* The least value that so many in a hundred do not exceed. */
static Field transfer_percentile(Database *database, const char *measure, int percent, const Field scope[])
{
    static const char sql[] =
        "SELECT min(value) FROM (SELECT value, sum(sum(transfers)) OVER (ORDER BY value) AS below,"
        " sum(sum(transfers)) OVER () AS counted FROM all_transfer_counts" IN_SCOPE " AND measure = ?5 GROUP BY value)"
        " WHERE 100 * below >= ?6 * counted";
    g_autoptr(Query) query =
        query_bind(query_new(database, sql), WITH(scope[POINT], scope[DIRECTION], scope[FIRST_DROP], scope[LAST_DROP],
                                                  field_text(measure), field_integer(percent)));
    return query_next(query) ? query_field(query, 0) : field_real(NAN);
}

/* Its sums are of whole numbers, and so exact, or else are in the order of the drops. SQL gives NULL for a division by
 * zero. Each column is named as in all_summary. */
static const char FIGURES[] =
    "SELECT count(*) AS drops, avg(cells) AS cells, 1.0 * ?5 / count(*) AS ues, ?6 AS cell_se, ?7 AS cell_se_ci95,"
    " ?8 AS edge_se, ?9 AS edge_se_ci95, ?10 AS cell_mbps, ?11 AS ue_mean_mbps, ?12 AS jain,"
    " total(first_errors) / total(first_blocks) AS first_bler,"
    " total(lost_blocks) / total(ended_blocks) AS residual_bler,"
    " total(used_prbs) / total(available_prbs) AS prb_use,"
    " (SELECT total(rank * prbs) / total(prbs) FROM"
    "  (SELECT rank, sum(prbs) AS prbs FROM all_scheme_counts" IN_SCOPE " GROUP BY rank ORDER BY rank)) AS mean_rank,"
    " sum(audited_blocks) AS audited_blocks, ?13 * count(*) / total(audited_blocks) AS audit_predicted_bler,"
    " total(audited_errors) / total(audited_blocks) AS audit_real_bler, ?14 AS feedback_bps, ?15 AS iot_db, ?16 AS "
    "tx_power_dbm,"
    " (SELECT sum(shared_prbs) / total(prbs) FROM all_scheme_counts" IN_SCOPE ") AS shared_share,"
    " avg(offered_mbps) AS offered_mbps, nullif(sum(transfers), 0) AS transfers,"
    " total(total_delay_ms) / total(transfers - dropped_transfers - unfinished_transfers) AS delay_ms,"
    " ?17 AS delay_p95_ms,"
    " total(late_transfers + dropped_transfers) / total(transfers - unfinished_transfers) AS lost_share,"
    " total(unfinished_transfers) / total(transfers) AS unfinished_share,"
    " total(outage_ues) / total(judged_ues) AS outage, total(total_file_mbps) / total(files) AS file_mbps,"
    " ?18 AS file_p5_mbps, ?19 AS file_p50_mbps,"
    " total(handovers) / total(ue_s) AS handover_rate, total(link_failures) / total(ue_s) AS failure_rate"
    " FROM all_drop_results" IN_SCOPE;

/* At its one row. */
static Query *figures_of(Database *database, const Field scope[])
{
    g_autoptr(GArray) cell_se = sample_of(database, "all_drop_results", "cell_se", scope);
    g_autoptr(GArray) cell_mbps = sample_of(database, "all_drop_results", "cell_mbps", scope);
    g_autoptr(GArray) bandwidth_mhz = sample_of(database, "all_drop_results", "bandwidth_mhz", scope);
    g_autoptr(GArray) predicted = sample_of(database, "all_drop_results", "predicted_errors", scope);
    g_autoptr(GArray) ue_mbps = sample_of(database, "all_ue_results", "throughput_mbps", scope);
    g_autoptr(GArray) edges =
        sample_of(database, "all_drop_measures", "CASE measure WHEN 'edge_se' THEN value END", scope);
    double edge_se = sample_quantile(SAMPLE(ue_mbps), EDGE_SHARE) / sample_quantile(SAMPLE(bandwidth_mhz), 1);
    const Field values[] = {
        scope[POINT],
        scope[DIRECTION],
        scope[FIRST_DROP],
        scope[LAST_DROP],
        field_integer(database_integer(database, "SELECT count(*) FROM all_ue_results" IN_SCOPE, scope, SCOPE_FIELDS)),
        field_real(sample_mean(SAMPLE(cell_se))),
        field_real(sample_ci95(SAMPLE(cell_se))),
        field_real(edge_se),
        field_real(sample_ci95_about(SAMPLE(edges), edge_se)),
        field_real(sample_mean(SAMPLE(cell_mbps))),
        field_real(sample_mean(SAMPLE(ue_mbps))),
        field_real(sample_jain(SAMPLE(ue_mbps))),
        field_real(sample_mean(SAMPLE(predicted))),
        field_real(mean_of(database, "all_ue_results", "feedback_bps", scope)),
        field_real(mean_of(database, "all_cell_results", "iot_db", scope)),
        field_real(mean_of(database, "all_ue_results", "tx_power_dbm", scope)),
        transfer_percentile(database, "delay_ms", 95, scope),
        transfer_percentile(database, "file_mbps", 5, scope),
        transfer_percentile(database, "file_mbps", 50, scope),
    };
    Query *figures = query_bind(query_new(database, FIGURES), values, G_N_ELEMENTS(values));
    query_next(figures);
    return figures;
}

static void store_summary(Database *database, const Field scope[], const Query *figures)
{
    int count = 2 + query_columns(figures);
    g_autofree Field *row = g_new(Field, count);
    row[0] = scope[POINT];
    row[1] = scope[DIRECTION];
    g_autoptr(GString) sql = g_string_new("INSERT OR REPLACE INTO all_summary (point_id, direction");
    for (int i = 2; i < count; i++) {
        g_string_append_printf(sql, ", %s", query_name(figures, i - 2));
        row[i] = query_field(figures, i - 2);
    }
    for (int i = 0; i < count; i++)
        g_string_append(sql, i == 0 ? ") VALUES (?" : ", ?");
    database_execute(database, g_string_append_c(sql, ')')->str, row, count);
}

/* The columns that are whole numbers count things, and are no measures. */
static void store_measures(Database *database, const Field scope[], const Query *figures)
{
    g_autoptr(Query) insert = query_new(database, "INSERT OR REPLACE INTO all_drop_measures VALUES (?, ?, ?, ?, ?)");
    for (int i = 0; i < query_columns(figures); i++)
        if (query_field(figures, i).type == FIELD_REAL)
            query_next(query_bind(insert, WITH(scope[POINT], scope[FIRST_DROP], scope[DIRECTION],
                                               field_text(query_name(figures, i)), query_field(figures, i))));
}

static void for_each_direction(Database *database, int64_t point_id, int first_drop, int last_drop,
                               void (*store)(Database *database, const Field scope[], const Query *figures))
{
    Field point = field_integer(point_id), first = field_integer(first_drop), last = field_integer(last_drop);
    g_autoptr(Query) directions = query_new(
        database, "SELECT DISTINCT direction FROM all_drop_results WHERE point_id = ? AND drop_index BETWEEN ? AND ?");
    for (query_bind(directions, WITH(point, first, last)); query_next(directions);) {
        const Field scope[] = {point, query_field(directions, 0), first, last};
        g_autoptr(Query) figures = figures_of(database, scope);
        store(database, scope, figures);
    }
}

static void summarise(Database *database, int64_t point_id)
{
    for_each_direction(database, point_id, 1, G_MAXINT, store_summary);
}

void summary_add_run(Database *database, int64_t point_id, int drop_index, gboolean hurried)
{
    for_each_direction(database, point_id, drop_index, drop_index, store_measures);
    Field point = field_integer(point_id);
    int64_t stored = database_integer(database, "SELECT count(*) FROM all_runs WHERE point_id = ?", &point, 1);
    int64_t covered = database_integer(database, "SELECT max(drops) FROM all_summary WHERE point_id = ?", &point, 1);
    int lag_percent = hurried ? HURRIED_LAG_PERCENT : stored > ALWAYS_CURRENT_DROPS ? LAG_PERCENT : 0;
    if (100 * (stored - covered) >= lag_percent * covered)
        summarise(database, point_id);
}

void summary_catch_up(Database *database)
{
    g_autoptr(Query) behind =
        query_new(database, "SELECT point_id FROM all_points AS this"
                            " WHERE (SELECT count(*) FROM all_drop_results WHERE point_id = this.point_id)"
                            "    != (SELECT total(drops) FROM all_summary WHERE point_id = this.point_id)");
    while (query_next(behind))
        summarise(database, query_field(behind, 0).integer);
}

gboolean summary_settle(Database *database, GError **error)
{
    database_begin(database);
    summary_catch_up(database);
    return database_commit(database, error);
}

void summary_rebuild(Database *database)
{
    g_autoptr(Query) runs = query_new(database, "SELECT point_id, drop_index FROM all_runs");
    while (query_next(runs)) {
        int drop_index = query_field(runs, 1).integer;
        for_each_direction(database, query_field(runs, 0).integer, drop_index, drop_index, store_measures);
    }
    g_autoptr(Query) points = query_new(database, "SELECT point_id FROM all_points");
    while (query_next(points))
        summarise(database, query_field(points, 0).integer);
}

static double figure_named(const Query *figures, const char *name)
{
    for (int i = 0; i < query_columns(figures); i++)
        if (g_str_equal(query_name(figures, i), name) && query_field(figures, i).type == FIELD_REAL)
            return query_field(figures, i).real;
    return NAN;
}

Estimate summary_estimate(Database *database, int64_t point_id, const char *direction, const char *measure, int drops)
{
    const Field scope[] = {field_integer(point_id), field_text(direction), field_integer(1), field_integer(drops)};
    g_autoptr(Query) figures = figures_of(database, scope);
    g_autofree char *interval = g_strconcat(measure, "_ci95", NULL);
    return (Estimate){figure_named(figures, measure), figure_named(figures, interval)};
}
