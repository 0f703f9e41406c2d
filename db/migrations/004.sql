-- Format 4: PAPR experiments.

CREATE TABLE all_papr_results (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    antenna INTEGER, papr_db REAL, ccdf REAL,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW papr_results AS
SELECT experiment, point, drop_index, antenna, papr_db, ccdf
FROM points JOIN all_papr_results USING (point_id) ORDER BY point_id, drop_index, row_index;

CREATE TABLE all_papr_summary (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    antenna INTEGER, symbols INTEGER, power REAL, cubic_metric_db REAL, papr_p90_db REAL, papr_p99_db REAL,
    papr_p999_db REAL,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW papr_summary AS
SELECT experiment, point, drop_index, antenna, symbols, power, cubic_metric_db, papr_p90_db, papr_p99_db, papr_p999_db
FROM points JOIN all_papr_summary USING (point_id) ORDER BY point_id, drop_index, row_index;
