-- Format 2: feedback, the uplink, PAPR, traffic, handovers, coverage, paired differences and input files.
-- Earlier rows have NULL in the new columns.

ALTER TABLE all_summary ADD edge_se_ci95 REAL;
ALTER TABLE all_summary ADD feedback_bps REAL;
ALTER TABLE all_summary ADD shared_share REAL;
ALTER TABLE all_summary ADD iot_db REAL;
ALTER TABLE all_summary ADD tx_power_dbm REAL;
ALTER TABLE all_summary ADD offered_mbps REAL;
ALTER TABLE all_summary ADD transfers INTEGER;
ALTER TABLE all_summary ADD delay_ms REAL;
ALTER TABLE all_summary ADD delay_p95_ms REAL;
ALTER TABLE all_summary ADD lost_share REAL;
ALTER TABLE all_summary ADD unfinished_share REAL;
ALTER TABLE all_summary ADD outage REAL;
ALTER TABLE all_summary ADD file_mbps REAL;
ALTER TABLE all_summary ADD file_p5_mbps REAL;
ALTER TABLE all_summary ADD file_p50_mbps REAL;
ALTER TABLE all_summary ADD handover_rate REAL;
ALTER TABLE all_summary ADD failure_rate REAL;
DROP VIEW summary;
CREATE VIEW summary AS
SELECT experiment, point, direction, drops, cells, ues, cell_se, cell_se_ci95, edge_se, cell_mbps, ue_mean_mbps, jain,
       first_bler, residual_bler, prb_use, mean_rank, audited_blocks, audit_predicted_bler, audit_real_bler,
       edge_se_ci95, feedback_bps, shared_share, iot_db, tx_power_dbm, offered_mbps, transfers, delay_ms, delay_p95_ms,
       lost_share, unfinished_share, outage, file_mbps, file_p5_mbps, file_p50_mbps, handover_rate, failure_rate
FROM points JOIN all_summary USING (point_id) ORDER BY point_id, direction;

ALTER TABLE all_link_results ADD feedback_bps REAL;
DROP VIEW link_results;
CREATE VIEW link_results AS
SELECT experiment, point, drop_index, direction, snr_db, blocks, block_errors, bler, bler_ci95, ber, throughput_mbps,
       throughput_fraction, residual_bler, curve, feedback_bps
FROM points JOIN all_link_results USING (point_id) ORDER BY point_id, drop_index, row_index;

ALTER TABLE all_cell_results ADD iot_db REAL;
ALTER TABLE all_cell_results ADD power_dbm REAL;
ALTER TABLE all_cell_results ADD frequency_ghz REAL;
ALTER TABLE all_cell_results ADD carrier TEXT;
DROP VIEW cell_results;
CREATE VIEW cell_results AS
SELECT experiment, point, drop_index, direction, cell, site, x_m, y_m, azimuth_deg, ues, throughput_mbps, prb_use,
       iot_db, power_dbm, frequency_ghz, carrier
FROM points JOIN all_cell_results USING (point_id) ORDER BY point_id, drop_index, row_index;

ALTER TABLE all_ue_results ADD feedback_bps REAL;
ALTER TABLE all_ue_results ADD tx_power_dbm REAL;
ALTER TABLE all_ue_results ADD max_tx_power_dbm REAL;
ALTER TABLE all_ue_results ADD height_m REAL;
ALTER TABLE all_ue_results ADD indoor INTEGER;
ALTER TABLE all_ue_results ADD line_of_sight INTEGER;
ALTER TABLE all_ue_results ADD transfers INTEGER;
ALTER TABLE all_ue_results ADD lost_transfers INTEGER;
ALTER TABLE all_ue_results ADD delay_ms REAL;
ALTER TABLE all_ue_results ADD handovers INTEGER;
ALTER TABLE all_ue_results ADD link_failures INTEGER;
-- A UE that leaves has its rows stored then, and so out of turn.
DROP VIEW ue_results;
CREATE VIEW ue_results AS
SELECT experiment, point, drop_index, direction, ue, cell, x_m, y_m, speed_kmh, coupling_loss_db, geometry_db,
       throughput_mbps, offered_bits, delivered_bits, dropped_bits, pending_bits, feedback_bps, tx_power_dbm,
       max_tx_power_dbm, height_m, indoor, line_of_sight, transfers, lost_transfers, delay_ms, handovers, link_failures
FROM points JOIN all_ue_results USING (point_id) ORDER BY point_id, drop_index, direction, ue;

ALTER TABLE all_scheme_counts ADD shared_prbs INTEGER;
DROP VIEW scheme_counts;
CREATE VIEW scheme_counts AS
SELECT experiment, point, drop_index, direction, scheme, rank, prbs, overridden_prbs, shared_prbs
FROM points JOIN all_scheme_counts USING (point_id) ORDER BY point_id, drop_index, row_index;

ALTER TABLE all_tb_trace ADD partners INTEGER;
ALTER TABLE all_tb_trace ADD tpmi INTEGER;
ALTER TABLE all_tb_trace ADD sent_from INTEGER;
ALTER TABLE all_tb_trace ADD assignment_lost INTEGER;
ALTER TABLE all_tb_trace ADD first_prb INTEGER;
ALTER TABLE all_tb_trace ADD clusters INTEGER;
ALTER TABLE all_tb_trace ADD tx_power_dbm REAL;
DROP VIEW tb_trace;
CREATE VIEW tb_trace AS
SELECT experiment, point, drop_index, time_s, direction, cell, ue, harq_process, codeword, transmission, scheme, rank,
       mcs, prbs, tbs, sinr_db, decoded, qm, coded_bits, rv, overridden, partners, tpmi, sent_from, assignment_lost,
       first_prb, clusters, tx_power_dbm
FROM points JOIN all_tb_trace USING (point_id) ORDER BY point_id, drop_index, row_index;

ALTER TABLE all_csi_trace ADD report TEXT;
ALTER TABLE all_csi_trace ADD content TEXT;
ALTER TABLE all_csi_trace ADD subband INTEGER;
ALTER TABLE all_csi_trace ADD bits INTEGER;
ALTER TABLE all_csi_trace ADD payload TEXT;
ALTER TABLE all_csi_trace ADD lost INTEGER;
ALTER TABLE all_csi_trace ADD protected INTEGER;
DROP VIEW csi_trace;
CREATE VIEW csi_trace AS
SELECT experiment, point, drop_index, time_s, direction, cell, ue, arrival_s, scheme, rank, cqi, second_cqi,
       open_loop_scheme, open_loop_cqi, report, content, subband, bits, payload, lost, protected
FROM points JOIN all_csi_trace USING (point_id) ORDER BY point_id, drop_index, row_index;

DROP VIEW scheme_usage;
CREATE VIEW scheme_usage AS
SELECT experiment, point, direction, scheme, rank,
       1.0 * sum(prbs) / sum(sum(prbs)) OVER (PARTITION BY point_id, direction) AS prb_share,
       1.0 * sum(overridden_prbs) / sum(prbs) AS overridden_share, 1.0 * sum(shared_prbs) / sum(prbs) AS shared_share
FROM points JOIN all_scheme_counts USING (point_id)
GROUP BY point_id, direction, rank, scheme ORDER BY point_id, direction, rank, scheme;

ALTER TABLE all_drop_results ADD offered_mbps REAL;
ALTER TABLE all_drop_results ADD transfers INTEGER;
ALTER TABLE all_drop_results ADD late_transfers INTEGER;
ALTER TABLE all_drop_results ADD dropped_transfers INTEGER;
ALTER TABLE all_drop_results ADD unfinished_transfers INTEGER;
ALTER TABLE all_drop_results ADD total_delay_ms REAL;
ALTER TABLE all_drop_results ADD files INTEGER;
ALTER TABLE all_drop_results ADD total_file_mbps REAL;
ALTER TABLE all_drop_results ADD judged_ues INTEGER;
ALTER TABLE all_drop_results ADD outage_ues INTEGER;
ALTER TABLE all_drop_results ADD ue_s REAL;
ALTER TABLE all_drop_results ADD handovers INTEGER;
ALTER TABLE all_drop_results ADD link_failures INTEGER;
DROP VIEW drop_results;
CREATE VIEW drop_results AS
SELECT experiment, point, drop_index, direction, measured_s, bandwidth_mhz, cells, cell_mbps, cell_se, first_blocks,
       first_errors, ended_blocks, lost_blocks, available_prbs, used_prbs, audited_blocks, audited_errors,
       predicted_errors, offered_mbps, transfers, late_transfers, dropped_transfers, unfinished_transfers,
       total_delay_ms, files, total_file_mbps, judged_ues, outage_ues, ue_s, handovers, link_failures
FROM points JOIN all_drop_results USING (point_id) ORDER BY point_id, drop_index, row_index;

-- What summary would say of one drop alone, with a row for each of its columns that has a value.
CREATE TABLE all_drop_measures (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, direction TEXT NOT NULL, measure TEXT NOT NULL,
    value REAL NOT NULL,
    PRIMARY KEY (point_id, drop_index, direction, measure),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW drop_measures AS
SELECT experiment, point, drop_index, direction, measure, value
FROM points JOIN all_drop_measures USING (point_id) ORDER BY point_id, drop_index, direction, measure;

-- The 97.5% point of Student's t. Beyond this table, the series of Abramowitz and Stegun 26.7.5 is within 2e-7.
CREATE TABLE student_t (freedom INTEGER PRIMARY KEY, t REAL NOT NULL);
INSERT INTO student_t VALUES
    (1, 12.706204736), (2, 4.302652730), (3, 3.182446305), (4, 2.776445105), (5, 2.570581836),
    (6, 2.446911851), (7, 2.364624252), (8, 2.306004135), (9, 2.262157163), (10, 2.228138852),
    (11, 2.200985160), (12, 2.178812830), (13, 2.160368656), (14, 2.144786688), (15, 2.131449546),
    (16, 2.119905299), (17, 2.109815578), (18, 2.100922040), (19, 2.093024054), (20, 2.085963447);

-- Each point against each other, over the drops that both have. The gain is a ratio of means, whose variance is by the
-- delta method. The square roots are Newton's, since not every SQLite has sqrt.
CREATE VIEW differences AS
WITH moments AS (
    SELECT a.experiment, a.point, b.experiment AS base_experiment, b.point AS base_point, x.direction, x.measure,
           count(*) AS drops, count(*) - 1 AS f, avg(x.value) AS value, avg(y.value) AS base_value,
           avg(x.value - y.value) AS d, avg(x.value - y.value) / avg(y.value) AS gain,
           avg((x.value - y.value) * (x.value - y.value)) AS dd, avg((x.value - y.value) * y.value) AS dy,
           avg(y.value * y.value) AS yy
    FROM points AS a CROSS JOIN points AS b CROSS JOIN all_drop_measures AS x CROSS JOIN all_drop_measures AS y
    WHERE a.point_id != b.point_id AND x.point_id = a.point_id
      AND (y.point_id, y.drop_index, y.direction, y.measure) = (b.point_id, x.drop_index, x.direction, x.measure)
    GROUP BY a.experiment, a.point, b.experiment, b.point, x.direction, x.measure),
variances AS (
    SELECT *, (dd - d * d) / f AS v, (dd - 2 * gain * dy + gain * gain * yy) / (f * base_value * base_value) AS w,
           ifnull((SELECT t FROM student_t WHERE freedom = f),
                  1.959963985 + (2.372271230 + (2.822498616 + (2.555849680 + 1.589534053 / f) / f) / f) / f) AS t
    FROM moments)
SELECT experiment, point, base_experiment, base_point, direction, measure, drops, value, base_value, d AS difference,
       t * (WITH RECURSIVE root(r) AS (SELECT (v > 0) * (v + 1.0) UNION ALL
                                       SELECT (r + v / r) / 2 FROM root WHERE (r + v / r) / 2 < r)
            SELECT min(r) FROM root) AS difference_ci95,
       gain,
       t * (WITH RECURSIVE root(r) AS (SELECT (w > 0) * (w + 1.0) UNION ALL
                                       SELECT (r + w / r) / 2 FROM root WHERE (r + w / r) / 2 < r)
            SELECT min(r) FROM root) AS gain_ci95
FROM variances;

-- The files that all_inputs names, once each.
CREATE TABLE input_files (sha256 TEXT PRIMARY KEY, content BLOB NOT NULL);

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

CREATE TABLE all_transfers (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    time_s REAL, direction TEXT, cell INTEGER, ue INTEGER, kind TEXT, arrival_s REAL, bits INTEGER,
    delivered_bits INTEGER, outcome TEXT, delay_ms REAL, throughput_mbps REAL, measured INTEGER,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW transfers AS
SELECT experiment, point, drop_index, time_s, direction, cell, ue, all_transfers.kind AS kind, arrival_s, bits,
       delivered_bits, outcome, delay_ms, throughput_mbps, measured
FROM points JOIN all_transfers USING (point_id) ORDER BY point_id, drop_index, row_index;

-- Histograms, to three digits, of the delays and of the rates of files. The percentiles of summary come from these.
CREATE TABLE all_transfer_counts (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    direction TEXT, measure TEXT, value REAL, transfers INTEGER,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW transfer_counts AS
SELECT experiment, point, drop_index, direction, measure, value, transfers
FROM points JOIN all_transfer_counts USING (point_id) ORDER BY point_id, drop_index, row_index;

CREATE TABLE all_handover_trace (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    time_s REAL, ue INTEGER, from_cell INTEGER, to_cell INTEGER, cause TEXT, x_m REAL, y_m REAL,
    from_geometry_db REAL, to_geometry_db REAL, stay_s REAL, interruption_ms REAL,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW handover_trace AS
SELECT experiment, point, drop_index, time_s, ue, from_cell, to_cell, cause, x_m, y_m, from_geometry_db,
       to_geometry_db, stay_s, interruption_ms
FROM points JOIN all_handover_trace USING (point_id) ORDER BY point_id, drop_index, row_index;

CREATE TABLE all_coverage (
    point_id INTEGER NOT NULL, drop_index INTEGER NOT NULL, row_index INTEGER NOT NULL,
    x_m REAL, y_m REAL, cell INTEGER, coupling_loss_db REAL, geometry_db REAL,
    PRIMARY KEY (point_id, drop_index, row_index),
    FOREIGN KEY (point_id, drop_index) REFERENCES all_runs ON DELETE CASCADE
) WITHOUT ROWID;

CREATE VIEW coverage AS
SELECT experiment, point, drop_index, x_m, y_m, cell, coupling_loss_db, geometry_db
FROM points JOIN all_coverage USING (point_id) ORDER BY point_id, drop_index, row_index;
