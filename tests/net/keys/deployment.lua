local HOT = "hotspot.per_cell=1"
return {
  changes = {
    ["hotspot.per_cell"] = { 1 }, ["hotspot.share"] = { 0, HOT }, ["hotspot.radius_m"] = { 100, HOT },
    ["hotspot.pico"] = { "false", HOT }, ["pico.power_dbm"] = { 10, HOT }, ["pico.bias_db"] = { 30, HOT },
    ["enb.blank_subframes"] = { 2 }, ["enb.reuse"] = { "hard" }, ["enb.edge_db"] = { 30, "enb.reuse=fractional" },
    ["enb.edge_boost_db"] = { 10, "enb.reuse=soft" }, ["enb.edge_share"] = { 0.2, "enb.reuse=fractional" },
  },
  elsewhere = "layout.file layout.radius_m enb.on enb.bias_db enb.carrier enb.frequency_ghz enb.path_loss "
    .. "enb.power_mask enb.reuse_group coverage.step_m",
  ends = { ["coverage.step_m"] = { 100, 1e6 } },
}
