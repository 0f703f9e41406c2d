#include "cli/outcome.h"

#include <stdio.h>

#include "cli/command.h"
#include "cli/plan.h"
#include "cli/query.h"
#include "db/inputs.h"

/* By the id of each revision, so that a point whose runs have all failed does not show an earlier one's numbers. */
static const char *const SUMMARIES[] = {
    "SELECT experiment, point, direction, drops, cells, ues, cell_se, cell_se_ci95 AS ci95, edge_se, cell_mbps, jain,"
    " first_bler, prb_use, mean_rank FROM all_summary JOIN all_points USING (point_id) WHERE point_id = ? ORDER BY "
    "direction",

    "SELECT experiment, point, direction, offered_mbps, transfers, delay_ms, delay_p95_ms, lost_share, outage, "
    "file_mbps"
    " FROM all_summary JOIN all_points USING (point_id) WHERE point_id = ? AND transfers > 0 ORDER BY direction",

    "SELECT experiment, point, direction, count(*) AS audited_blocks, avg(predicted_bler) AS predicted_bler,"
    " 1 - avg(decoded) AS real_bler, 100 * (1 - avg(decoded) - avg(predicted_bler)) AS points_apart"
    " FROM all_audit JOIN all_points USING (point_id) WHERE point_id = ? GROUP BY direction",

    "SELECT experiment, curve, CASE WHEN (SELECT count(*) FROM all_runs WHERE point_id = ?1) > 1 THEN drop_index END AS"
    " drop_index, direction, snr_db, blocks, block_errors, bler, bler_ci95 AS ci95, ber, throughput_mbps,"
    " throughput_fraction FROM all_link_results JOIN all_points USING (point_id)"
    " WHERE point_id = ?1 AND NOT EXISTS (SELECT 1 FROM all_link_thresholds WHERE point_id = ?1) ORDER BY drop_index",

    "SELECT experiment, point, measure, value, snr_db FROM all_link_thresholds JOIN all_points USING (point_id)"
    " WHERE point_id = ? ORDER BY drop_index",

    "SELECT experiment, point, antenna, sum(symbols) AS symbols, avg(papr_p90_db) AS papr_p90_db,"
    " avg(papr_p99_db) AS papr_p99_db, avg(papr_p999_db) AS papr_p999_db, avg(cubic_metric_db) AS cubic_metric_db"
    " FROM all_papr_summary JOIN all_points USING (point_id) WHERE point_id = ? GROUP BY antenna",
};

/* Whether it had rows. */
static gboolean print_table(Database *database, const GPtrArray *points, const char *sql, gboolean after_another)
{
    g_autoptr(Query) query = query_new(database, sql);
    g_autoptr(Table) table = table_for_query(FORMAT_TABLE, query);
    table_make_brief(table);
    int rows = 0;
    for (guint i = 0; i < points->len; i++) {
        const Point *point = points->pdata[i];
        for (query_bind(query, WITH(field_integer(point->revision.point_id))); query_next(query); rows++)
            table_add_from(table, query);
    }
    if (rows > 0 && after_another)
        putchar('\n');
    if (rows > 0)
        table_end(table);
    return rows > 0;
}

static void warn_of_lost_inputs(Database *database, const GPtrArray *points)
{
    g_autoptr(Query) lost = query_new(database, "SELECT path FROM all_inputs WHERE point_id = ? AND sha256 NOT NULL"
                                                " AND sha256 NOT IN (SELECT sha256 FROM input_files)");
    for (guint i = 0; i < points->len; i++) {
        if (query_next(query_bind(lost, WITH(field_integer(((const Point *)points->pdata[i])->revision.point_id))))) {
            complain("warning: the results hold no copy of %s, which has changed since it was read or is over %d MiB",
                     query_field(lost, 0).text, INPUT_MAX_MIB);
            return;
        }
    }
}

void outcome_print(Database *database, const GPtrArray *points, const char *path)
{
    gboolean printed = FALSE;
    for (size_t i = 0; i < G_N_ELEMENTS(SUMMARIES); i++)
        printed |= print_table(database, points, SUMMARIES[i], printed);
    warn_of_lost_inputs(database, points);
    if (printed)
        complain("the results are in %s", path);
}
