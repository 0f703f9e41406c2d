-- Format 3: feedback on the air, shared PRBs and the uplink. Earlier rows have NULL in the new columns.

ALTER TABLE all_summary ADD feedback_bps REAL;
ALTER TABLE all_summary ADD shared_share REAL;
ALTER TABLE all_summary ADD iot_db REAL;
ALTER TABLE all_summary ADD tx_power_dbm REAL;
DROP VIEW summary;
CREATE VIEW summary AS
SELECT experiment, point, direction, drops, cells, ues, cell_se, cell_se_ci95, edge_se, cell_mbps, ue_mean_mbps, jain,
       first_bler, residual_bler, prb_use, mean_rank, audited_blocks, audit_predicted_bler, audit_real_bler,
       edge_se_ci95, feedback_bps, shared_share, iot_db, tx_power_dbm
FROM points JOIN all_summary USING (point_id) ORDER BY point_id, direction;

ALTER TABLE all_link_results ADD feedback_bps REAL;
DROP VIEW link_results;
CREATE VIEW link_results AS
SELECT experiment, point, drop_index, direction, snr_db, blocks, block_errors, bler, bler_ci95, ber, throughput_mbps,
       throughput_fraction, residual_bler, curve, feedback_bps
FROM points JOIN all_link_results USING (point_id) ORDER BY point_id, drop_index, row_index;

ALTER TABLE all_cell_results ADD iot_db REAL;
DROP VIEW cell_results;
CREATE VIEW cell_results AS
SELECT experiment, point, drop_index, direction, cell, site, x_m, y_m, azimuth_deg, ues, throughput_mbps, prb_use,
       iot_db
FROM points JOIN all_cell_results USING (point_id) ORDER BY point_id, drop_index, row_index;

ALTER TABLE all_ue_results ADD feedback_bps REAL;
ALTER TABLE all_ue_results ADD tx_power_dbm REAL;
ALTER TABLE all_ue_results ADD max_tx_power_dbm REAL;
ALTER TABLE all_ue_results ADD height_m REAL;
ALTER TABLE all_ue_results ADD indoor INTEGER;
ALTER TABLE all_ue_results ADD line_of_sight INTEGER;
DROP VIEW ue_results;
CREATE VIEW ue_results AS
SELECT experiment, point, drop_index, direction, ue, cell, x_m, y_m, speed_kmh, coupling_loss_db, geometry_db,
       throughput_mbps, offered_bits, delivered_bits, dropped_bits, pending_bits, feedback_bps, tx_power_dbm,
       max_tx_power_dbm, height_m, indoor, line_of_sight
FROM points JOIN all_ue_results USING (point_id) ORDER BY point_id, drop_index, row_index;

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
DROP VIEW csi_trace;
CREATE VIEW csi_trace AS
SELECT experiment, point, drop_index, time_s, direction, cell, ue, arrival_s, scheme, rank, cqi, second_cqi,
       open_loop_scheme, open_loop_cqi, report, content, subband, bits, payload, lost
FROM points JOIN all_csi_trace USING (point_id) ORDER BY point_id, drop_index, row_index;

DROP VIEW scheme_usage;
CREATE VIEW scheme_usage AS
SELECT experiment, point, direction, scheme, rank,
       1.0 * sum(prbs) / sum(sum(prbs)) OVER (PARTITION BY point_id, direction) AS prb_share,
       1.0 * sum(overridden_prbs) / sum(prbs) AS overridden_share, 1.0 * sum(shared_prbs) / sum(prbs) AS shared_share
FROM points JOIN all_scheme_counts USING (point_id)
GROUP BY point_id, direction, rank, scheme ORDER BY point_id, direction, rank, scheme;
