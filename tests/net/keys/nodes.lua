return {
  changes = {
    ["layout.kind"] = { "none" }, ["layout.rings"] = { 1 }, ["layout.isd_m"] = { 600 }, ["layout.sectors"] = { 6 },
    ["layout.wrap_around"] = { "false", "layout.rings=1" }, ["layout.min_distance_m"] = { 240 },
    ["enb.antennas"] = { 4 }, ["enb.power_dbm"] = { 20 }, ["enb.pattern"] = { "omni" }, ["enb.gain_dbi"] = { 0 },
    ["enb.height_m"] = { 20, "enb.pattern=3gpp-3d" }, ["enb.tilt_deg"] = { 6, "enb.pattern=3gpp-3d" },
    ["ue.per_cell"] = { 2 }, ["ue.antennas"] = { 3 }, ["ue.receiver"] = { "mmse" }, ["ue.speed_kmh"] = { 30 },
    ["ue.height_m"] = { 20, "enb.pattern=3gpp-3d" }, ["ue.noise_figure_db"] = { 30 },
  },
  elsewhere = "enb.x_m enb.y_m enb.azimuth_deg ue.x_m ue.y_m",
  for_ends = { ["layout.isd_m"] = "layout.min_distance_m=5", ["layout.rings"] = "ue.per_cell=0.01" },
  ends = { ["layout.min_distance_m"] = { 0, 250 }, ["enb.antennas"] = { 1, 4 }, ["ue.per_cell"] = { 0 } },
}
