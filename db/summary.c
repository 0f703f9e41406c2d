#include "db/summary.h"

#include "db/statistics.h"

#define EDGE_SHARE 0.05
#define OF_POINT " WHERE point_id = ?1 AND direction = ?2"

/* In ascending order, so that rounding in their sums is the same whatever order they came in. */
static GArray *sample_of(Database *database, const char *table, const char *column, const Field key[2])
{
    g_autofree char *sql =
        g_strdup_printf("SELECT %s FROM %s" OF_POINT " AND %s NOT NULL ORDER BY 1", column, table, column);
    g_autoptr(Query) query = query_bind(query_new(database, sql), key, 2);
    GArray *sample = g_array_new(FALSE, FALSE, sizeof(double));
    while (query_next(query)) {
        double value = query_field(query, 0).real;
        g_array_append_val(sample, value);
    }
    return sample;
}

#define VALUES(sample) (const double *)(void *)(sample)->data, (int)(sample)->len

/* Its sums are of whole numbers, and so exact. SQL gives NULL for a division by zero. */
static const char INSERT[] =
    "INSERT INTO all_summary (point_id, direction, drops, cells, ues, cell_se, cell_se_ci95, edge_se, cell_mbps,"
    " ue_mean_mbps, jain, first_bler, residual_bler, prb_use, mean_rank, audited_blocks, audit_predicted_bler,"
    " audit_real_bler)"
    " SELECT ?1, ?2, count(*), avg(cells), (SELECT 1.0 * count(*) FROM all_ue_results" OF_POINT ") / count(*),"
    " ?3, ?4, ?5 / max(bandwidth_mhz), ?6, ?7, ?8, total(first_errors) / total(first_blocks),"
    " total(lost_blocks) / total(ended_blocks), total(used_prbs) / total(available_prbs),"
    " (SELECT total(rank * prbs) / total(prbs) FROM"
    "  (SELECT rank, sum(prbs) AS prbs FROM all_scheme_counts" OF_POINT " GROUP BY rank ORDER BY rank)),"
    " sum(audited_blocks), ?9 * count(*) / total(audited_blocks), total(audited_errors) / total(audited_blocks)"
    " FROM all_drop_results" OF_POINT;

static void summarise(Database *database, const Field key[2])
{
    g_autoptr(GArray) cell_se = sample_of(database, "all_drop_results", "cell_se", key);
    g_autoptr(GArray) cell_mbps = sample_of(database, "all_drop_results", "cell_mbps", key);
    g_autoptr(GArray) ue_mbps = sample_of(database, "all_ue_results", "throughput_mbps", key);
    g_autoptr(GArray) predicted = sample_of(database, "all_drop_results", "predicted_errors", key);
    const Field values[] = {
        key[0],
        key[1],
        field_real(sample_mean(VALUES(cell_se))),
        field_real(sample_ci95(VALUES(cell_se))),
        field_real(sample_quantile(VALUES(ue_mbps), EDGE_SHARE)),
        field_real(sample_mean(VALUES(cell_mbps))),
        field_real(sample_mean(VALUES(ue_mbps))),
        field_real(sample_jain(VALUES(ue_mbps))),
        field_real(sample_mean(VALUES(predicted))),
    };
    database_execute(database, INSERT, values, G_N_ELEMENTS(values));
}

void summary_refresh(Database *database, int64_t point_id)
{
    Field point = field_integer(point_id);
    database_execute(database, "DELETE FROM all_summary WHERE point_id = ?", &point, 1);
    g_autoptr(Query) directions =
        query_new(database, "SELECT DISTINCT direction FROM all_drop_results WHERE point_id = ?");
    for (query_bind(directions, &point, 1); query_next(directions);)
        summarise(database, (const Field[]){point, query_field(directions, 0)});
}
