local RAYS = "channel.fading=38.901"
return {
  changes = {
    ["enb.antennas"] = { 4 }, ["enb.power_dbm"] = { 20 }, ["enb.height_m"] = { 20, "enb.pattern=3gpp-3d" },
    ["ue.per_cell"] = { 2 }, ["ue.antennas"] = { 3 }, ["ue.receiver"] = { "mmse" }, ["ue.speed_kmh"] = { 30 },
    ["ue.height_m"] = { 20, "enb.pattern=3gpp-3d" }, ["ue.noise_figure_db"] = { 30 },
    ["ue.indoor"] = { "false", RAYS }, ["ue.heading_deg"] = { 10, RAYS },
  },
  elsewhere = "enb.x_m enb.y_m enb.azimuth_deg ue.x_m ue.y_m",
  ends = { ["ue.receiver"] = { "mrc", "zf", "mmse", "mmse-sic", "irc", "irc-sic", "ml" },
    ["enb.antennas"] = { 1, 4 }, ["ue.per_cell"] = { 0 } },
}
