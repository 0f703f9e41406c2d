local TRIGGERED = "csi.report=pucch-1-1 csi.triggered_report=pusch-3-1"

return {
  changes = {
    ["mimo.mode"] = { "tm2" }, ["mimo.selection"] = { "ue", "ue.speed_kmh=120" }, ["mimo.rank"] = { 2 },
    ["csi.report"] = { "pusch-1-2" }, ["csi.period_ms"] = { 10 }, ["csi.delay_ms"] = { 3 },
    ["csi.averaging_ms"] = { 1 }, ["csi.error_db"] = { 2 }, ["csi.bias_db"] = { 2 },
    ["mac.scheduler"] = { "rr" }, ["mac.averaging_ms"] = { 5 }, ["mac.max_transmissions"] = { 1 },
    ["mac.combining"] = { "chase", "csi.bias_db=6" }, ["mac.target_bler"] = { 0.4 }, ["mac.olla_step_db"] = { 1 },
    ["mac.mcs"] = { 5 }, ["mac.max_modulation"] = { "qpsk" },
    ["mimo.fallback"] = { "false", "mimo.mode=tm6 ue.speed_kmh=120" }, ["mimo.max_users"] = { 1, "mimo.mode=tm9" },
    ["mimo.weights"] = { "covariance", "mimo.mode=tm7" }, ["sounding.period_ms"] = { 20, "mimo.mode=tm7" },
    ["sounding.delay_ms"] = { 20, "mimo.mode=tm7" }, ["sounding.snr_db"] = { 0, "mimo.mode=tm7" },
    ["sounding.averaging_ms"] = { 5, "mimo.mode=tm7 mimo.weights=covariance" },
    ["comp.scheme"] = { "dps", "mimo.mode=tm10" },
    ["comp.cluster"] = { "corner", "mimo.mode=tm10 layout.wrap_around=false" },
    ["comp.csi_cells"] = { 6, "mimo.mode=tm10" },
    ["comp.backhaul_ms"] = { 10, "mimo.mode=tm10" }, ["csi.explicit_bits"] = { 2, "mimo.mode=tm10" },
    ["csi.rank_period"] = { 1, "csi.report=pucch-1-1 mimo.mode=tm4" },
    ["csi.triggered_report"] = { "pusch-3-1", "csi.report=pucch-1-1" },
    ["csi.trigger_period_ms"] = { 3, TRIGGERED }, ["csi.trigger_bytes"] = { 10, TRIGGERED .. " traffic.kind=cbr" },
    ["csi.restriction"] = { "pmi*" }, ["csi.loss"] = { 0.5 }, ["mac.ack_loss"] = { 0.5 },
    ["mac.assignment_loss"] = { "true", "enb.power_dbm=10" },
  },
  elsewhere = "enb.cluster",
  for_ends = { ["csi.report"] = "mimo.mode=tm9" },
  ends = { ["mimo.rank"] = { 1, 2 },
    ["csi.report"] = { "pusch-3-1", "pusch-1-2", "pucch-1-1", "pucch-2-1", "ideal", "explicit" } },
}
