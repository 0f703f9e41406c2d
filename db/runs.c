#include "db/runs.h"

#include "db/points.h"
#include "db/spool.h"
#include "db/summary.h"

gboolean runs_has(Database *database, int64_t point_id, int drop_index)
{
    return database_integer(database, "SELECT 1 FROM all_runs WHERE point_id = ? AND drop_index = ?",
                            WITH(field_integer(point_id), field_integer(drop_index))) != 0;
}

gboolean runs_store(Database *database, const RunRecord *run, int spool_file, gboolean replace, GError **error)
{
    database_begin(database);
    if (!runs_has(database, run->point_id, run->drop_index)) {
        database_execute(database,
                         "INSERT INTO all_runs (point_id, drop_index, seed, isa, simulated_s, cpu_s, wall_s)"
                         " VALUES (?, ?, ?, ?, ?, ?, ?)",
                         WITH(field_integer(run->point_id), field_integer(run->drop_index), field_integer(run->seed),
                              field_text(run->isa), field_real(run->simulated_s), field_real(run->cpu_s),
                              field_real(run->wall_s)));
        if (spool_load(spool_file, database, run->point_id, run->drop_index, error))
            summary_add_run(database, run->point_id, run->drop_index);
    }
    if (replace)
        points_forget_earlier(database, run->point_id);
    return database_commit(database, error);
}
