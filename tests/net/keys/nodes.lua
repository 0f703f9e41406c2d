local RAYS = "channel.fading=38.901"
local area = {
  changes = {
    ["layout.kind"] = { "none" }, ["layout.rings"] = { 1 }, ["layout.isd_m"] = { 600 }, ["layout.sectors"] = { 6 },
    ["layout.wrap_around"] = { "false", "layout.rings=1" }, ["layout.min_distance_m"] = { 240 },
    ["enb.antennas"] = { 4 }, ["enb.power_dbm"] = { 20 }, ["enb.pattern"] = { "omni" }, ["enb.gain_dbi"] = { 0 },
    ["enb.height_m"] = { 20, "enb.pattern=3gpp-3d" }, ["enb.tilt_deg"] = { 6, "enb.pattern=3gpp-3d" },
    ["ue.per_cell"] = { 2 }, ["ue.antennas"] = { 3 }, ["ue.receiver"] = { "mmse" }, ["ue.speed_kmh"] = { 30 },
    ["ue.height_m"] = { 20, "enb.pattern=3gpp-3d" }, ["ue.noise_figure_db"] = { 30 },
    ["ue.indoor"] = { "false", RAYS }, ["ue.azimuth_deg"] = { 10, RAYS }, ["ue.heading_deg"] = { 10, RAYS },
    ["ue.tilt_deg"] = { 20, "enb.pattern=38.901 ue.elements=4" },
  },
  elsewhere = "enb.x_m enb.y_m enb.azimuth_deg ue.x_m ue.y_m",
  for_ends = { ["layout.isd_m"] = "layout.min_distance_m=5", ["layout.rings"] = "ue.per_cell=0.01" },
  ends = { ["ue.receiver"] = { "mrc", "zf", "mmse", "mmse-sic", "irc", "irc-sic", "ml" },
    ["layout.kind"] = { "hex", "none", "hall" },
    ["layout.min_distance_m"] = { 0, 250 }, ["enb.antennas"] = { 1, 4 }, ["ue.per_cell"] = { 0 },
    ["enb.pattern"] = { "3gpp-2d", "3gpp-3d", "omni", "38.901" } },
}

for _, node in ipairs { "enb.", "ue." } do
  local column = "enb.pattern=38.901 " .. node .. "elements=4"
  area.changes[node .. "polarisation"] = { "cross", RAYS }
  area.changes[node .. "spacing_wavelengths"] = { 4, RAYS }
  area.changes[node .. "rows"] = { 2, RAYS }
  area.changes[node .. "row_spacing_wavelengths"] = { 4, RAYS .. " " .. node .. "rows=2" }
  area.changes[node .. "elements"] = { 4, "enb.pattern=38.901" }
  area.changes[node .. "element_spacing_wavelengths"] = { 2, column }
  area.changes[node .. "mechanical_tilt_deg"] = { 20, column }
  area.for_ends[node .. "rows"] = RAYS .. " " .. node .. "antennas=4"
  area.ends[node .. "rows"] = { 1, 4 }
end
return area
