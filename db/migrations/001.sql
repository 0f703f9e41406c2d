-- Format 1. A released migration never changes: a later format is a further file in this folder.
--
-- The all_* tables hold every revision of every point. The views named without that prefix show the latest.
-- Rows are keyed by what they are, not by when they were stored, so the order in which runs finish leaves no trace.
-- Nothing here needs an extension or SQLite's optional math functions.

CREATE TABLE scripts (
    script_id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    text TEXT NOT NULL,
    UNIQUE (sha256, name)
);

-- A row for each revision of a point, made in the order of declaration before its first run.
-- `curve` is the label without a link's SNR. `schemes` spells out the schemes that its parameters only name.
CREATE TABLE all_points (
    point_id INTEGER PRIMARY KEY AUTOINCREMENT,
    experiment TEXT NOT NULL,
    point TEXT NOT NULL,
    curve TEXT NOT NULL,
    revision INTEGER NOT NULL,
    kind TEXT NOT NULL,
    version TEXT NOT NULL,
    script_id INTEGER NOT NULL REFERENCES scripts,
    schemes TEXT,
    UNIQUE (experiment, point, revision)
);

CREATE TABLE all_runs (
    point_id INTEGER NOT NULL REFERENCES all_points ON DELETE CASCADE,
    drop_index INTEGER NOT NULL,
    seed INTEGER NOT NULL, isa TEXT NOT NULL, simulated_s REAL, cpu_s REAL, wall_s REAL,
    PRIMARY KEY (point_id, drop_index)
) WITHOUT ROWID;

-- A revision hides the earlier ones once it has a finished run.
CREATE VIEW points AS
SELECT point_id, experiment, point, curve, revision, kind, version, script_id, schemes
FROM all_points AS this
WHERE revision = (SELECT max(revision) FROM all_points AS other
                  WHERE other.experiment = this.experiment AND other.point = this.point
                    AND EXISTS (SELECT 1 FROM all_runs WHERE all_runs.point_id = other.point_id));

CREATE VIEW runs AS
SELECT experiment, point, drop_index, revision, seed, version, isa, simulated_s, cpu_s, wall_s
FROM points JOIN all_runs USING (point_id) ORDER BY point_id, drop_index;

CREATE TABLE all_params (
    point_id INTEGER NOT NULL REFERENCES all_points ON DELETE CASCADE,
    key TEXT NOT NULL,
    value,
    PRIMARY KEY (point_id, key)
) WITHOUT ROWID;

CREATE VIEW params AS
SELECT experiment, point, key, value FROM points JOIN all_params USING (point_id) ORDER BY point_id, key;

-- Made again from a point's rows whenever one of its runs is stored.
CREATE TABLE all_summary (
    point_id INTEGER NOT NULL REFERENCES all_points ON DELETE CASCADE,
    direction TEXT NOT NULL,
    drops INTEGER NOT NULL, cells REAL, ues REAL, cell_se REAL, cell_se_ci95 REAL, edge_se REAL, cell_mbps REAL,
    ue_mean_mbps REAL, jain REAL, first_bler REAL, residual_bler REAL, prb_use REAL, mean_rank REAL,
    audited_blocks INTEGER, audit_predicted_bler REAL, audit_real_bler REAL,
    PRIMARY KEY (point_id, direction)
) WITHOUT ROWID;

CREATE VIEW summary AS
SELECT experiment, point, direction, drops, cells, ues, cell_se, cell_se_ci95, edge_se, cell_mbps, ue_mean_mbps, jain,
       first_bler, residual_bler, prb_use, mean_rank, audited_blocks, audit_predicted_bler, audit_real_bler
FROM points JOIN all_summary USING (point_id) ORDER BY point_id, direction;

-- The tables below hold what a run emits. `row_index` counts a run's rows in each, from 1.

-- A row for each run and direction: the counts that summary is made from.
CREATE TABLE all_drop_results (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    direction TEXT, measured_s REAL, bandwidth_mhz REAL, cells INTEGER, cell_mbps REAL, cell_se REAL,
    first_blocks INTEGER, first_errors INTEGER, ended_blocks INTEGER, lost_blocks INTEGER, available_prbs INTEGER,
    used_prbs INTEGER, audited_blocks INTEGER, audited_errors INTEGER, predicted_errors REAL,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW drop_results AS
SELECT experiment, point, drop_index, direction, measured_s, bandwidth_mhz, cells, cell_mbps, cell_se, first_blocks,
       first_errors, ended_blocks, lost_blocks, available_prbs, used_prbs, audited_blocks, audited_errors,
       predicted_errors
FROM points JOIN all_drop_results USING (point_id) ORDER BY point_id, drop_index, row_index;

CREATE TABLE all_ue_results (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    direction TEXT, ue INTEGER, cell INTEGER, x_m REAL, y_m REAL, speed_kmh REAL, coupling_loss_db REAL,
    geometry_db REAL, throughput_mbps REAL, offered_bits INTEGER, delivered_bits INTEGER, dropped_bits INTEGER,
    pending_bits INTEGER,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW ue_results AS
SELECT experiment, point, drop_index, direction, ue, cell, x_m, y_m, speed_kmh, coupling_loss_db, geometry_db,
       throughput_mbps, offered_bits, delivered_bits, dropped_bits, pending_bits
FROM points JOIN all_ue_results USING (point_id) ORDER BY point_id, drop_index, row_index;

CREATE TABLE all_cell_results (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    direction TEXT, cell INTEGER, site INTEGER, x_m REAL, y_m REAL, azimuth_deg REAL, ues INTEGER,
    throughput_mbps REAL, prb_use REAL,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW cell_results AS
SELECT experiment, point, drop_index, direction, cell, site, x_m, y_m, azimuth_deg, ues, throughput_mbps, prb_use
FROM points JOIN all_cell_results USING (point_id) ORDER BY point_id, drop_index, row_index;

CREATE TABLE all_scheme_counts (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    direction TEXT, scheme TEXT, rank REAL, prbs INTEGER, overridden_prbs INTEGER,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW scheme_counts AS
SELECT experiment, point, drop_index, direction, scheme, rank, prbs, overridden_prbs
FROM points JOIN all_scheme_counts USING (point_id) ORDER BY point_id, drop_index, row_index;

CREATE TABLE all_tb_trace (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    time_s REAL, direction TEXT, cell INTEGER, ue INTEGER, harq_process INTEGER, codeword INTEGER,
    transmission INTEGER, scheme TEXT, rank REAL, mcs INTEGER, prbs INTEGER, tbs INTEGER, sinr_db REAL,
    decoded INTEGER, qm INTEGER, coded_bits INTEGER, rv INTEGER, overridden INTEGER,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW tb_trace AS
SELECT experiment, point, drop_index, time_s, direction, cell, ue, harq_process, codeword, transmission, scheme,
       rank, mcs, prbs, tbs, sinr_db, decoded, qm, coded_bits, rv, overridden
FROM points JOIN all_tb_trace USING (point_id) ORDER BY point_id, drop_index, row_index;

CREATE TABLE all_csi_trace (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    time_s REAL, direction TEXT, cell INTEGER, ue INTEGER, arrival_s REAL, scheme TEXT, rank REAL, cqi INTEGER,
    second_cqi INTEGER, open_loop_scheme TEXT, open_loop_cqi INTEGER,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW csi_trace AS
SELECT experiment, point, drop_index, time_s, direction, cell, ue, arrival_s, scheme, rank, cqi, second_cqi,
       open_loop_scheme, open_loop_cqi
FROM points JOIN all_csi_trace USING (point_id) ORDER BY point_id, drop_index, row_index;

CREATE TABLE all_audit (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    time_s REAL, direction TEXT, cell INTEGER, ue INTEGER, scheme TEXT, codeword INTEGER, mcs INTEGER, prbs INTEGER,
    predicted_bler REAL, decoded INTEGER,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW audit AS
SELECT experiment, point, drop_index, time_s, direction, cell, ue, scheme, codeword, mcs, prbs, predicted_bler, decoded
FROM points JOIN all_audit USING (point_id) ORDER BY point_id, drop_index, row_index;

CREATE TABLE all_link_results (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    direction TEXT, snr_db REAL, blocks INTEGER, block_errors INTEGER, bler REAL, bler_ci95 REAL, ber REAL,
    throughput_mbps REAL, throughput_fraction REAL, residual_bler REAL,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW link_results AS
SELECT experiment, point, drop_index, direction, snr_db, blocks, block_errors, bler, bler_ci95, ber, throughput_mbps,
       throughput_fraction, residual_bler, curve
FROM points JOIN all_link_results USING (point_id) ORDER BY point_id, drop_index, row_index;

CREATE TABLE all_link_thresholds (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    direction TEXT, measure TEXT, value REAL, snr_db REAL,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW link_thresholds AS
SELECT experiment, point, drop_index, direction, measure, value, snr_db
FROM points JOIN all_link_thresholds USING (point_id) ORDER BY point_id, drop_index, row_index;

-- `value` has no declared type, so that numbers stay numbers and text stays text.
CREATE TABLE all_records (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    time_s REAL, name TEXT, value,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW records AS
SELECT experiment, point, drop_index, time_s, name, value
FROM points JOIN all_records USING (point_id) ORDER BY point_id, drop_index, row_index;

-- The files that a run's script read, by their path from the script. A missing file has no checksum.
CREATE TABLE all_inputs (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    path TEXT, sha256 TEXT,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW inputs AS
SELECT experiment, point, drop_index, path, sha256
FROM points JOIN all_inputs USING (point_id) ORDER BY point_id, drop_index, row_index;

CREATE VIEW scheme_usage AS
SELECT experiment, point, direction, scheme, rank,
       1.0 * sum(prbs) / sum(sum(prbs)) OVER (PARTITION BY point_id, direction) AS prb_share,
       1.0 * sum(overridden_prbs) / sum(prbs) AS overridden_share
FROM points JOIN all_scheme_counts USING (point_id)
GROUP BY point_id, direction, rank, scheme ORDER BY point_id, direction, rank, scheme;
