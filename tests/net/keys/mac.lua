return {
  changes = {
    ["mimo.mode"] = { "tm2" }, ["mimo.selection"] = { "ue", "ue.speed_kmh=120" }, ["mimo.rank"] = { 2 },
    ["csi.report"] = { "pusch-1-2" }, ["csi.period_ms"] = { 10 }, ["csi.delay_ms"] = { 3 },
    ["csi.averaging_ms"] = { 1 }, ["csi.error_db"] = { 2 }, ["csi.bias_db"] = { 2 },
    ["mac.scheduler"] = { "rr" }, ["mac.averaging_ms"] = { 5 }, ["mac.max_transmissions"] = { 1 },
    ["mac.combining"] = { "chase", "csi.bias_db=6" }, ["mac.target_bler"] = { 0.4 }, ["mac.olla_step_db"] = { 1 },
    ["mac.mcs"] = { 5 }, ["mac.max_modulation"] = { "qpsk" },
  },
  ends = { ["mimo.rank"] = { 1, 2 } },
}
