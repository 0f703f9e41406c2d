-- Format 5: traffic, handovers and coverage maps. Earlier rows have NULL in the new columns.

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

-- A UE that leaves has its rows stored then, and so out of turn.
ALTER TABLE all_ue_results ADD transfers INTEGER;
ALTER TABLE all_ue_results ADD lost_transfers INTEGER;
ALTER TABLE all_ue_results ADD delay_ms REAL;
ALTER TABLE all_ue_results ADD handovers INTEGER;
ALTER TABLE all_ue_results ADD link_failures INTEGER;
DROP VIEW ue_results;
CREATE VIEW ue_results AS
SELECT experiment, point, drop_index, direction, ue, cell, x_m, y_m, speed_kmh, coupling_loss_db, geometry_db,
       throughput_mbps, offered_bits, delivered_bits, dropped_bits, pending_bits, feedback_bps, tx_power_dbm,
       max_tx_power_dbm, height_m, indoor, line_of_sight, transfers, lost_transfers, delay_ms, handovers, link_failures
FROM points JOIN all_ue_results USING (point_id) ORDER BY point_id, drop_index, direction, ue;

ALTER TABLE all_cell_results ADD power_dbm REAL;
ALTER TABLE all_cell_results ADD frequency_ghz REAL;
ALTER TABLE all_cell_results ADD carrier TEXT;
DROP VIEW cell_results;
CREATE VIEW cell_results AS
SELECT experiment, point, drop_index, direction, cell, site, x_m, y_m, azimuth_deg, ues, throughput_mbps, prb_use,
       iot_db, power_dbm, frequency_ghz, carrier
FROM points JOIN all_cell_results USING (point_id) ORDER BY point_id, drop_index, row_index;

ALTER TABLE all_csi_trace ADD protected INTEGER;
DROP VIEW csi_trace;
CREATE VIEW csi_trace AS
SELECT experiment, point, drop_index, time_s, direction, cell, ue, arrival_s, scheme, rank, cqi, second_cqi,
       open_loop_scheme, open_loop_cqi, report, content, subband, bits, payload, lost, protected
FROM points JOIN all_csi_trace USING (point_id) ORDER BY point_id, drop_index, row_index;
