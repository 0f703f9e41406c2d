local RAYS = "channel.fading=38.901"
local area = {
  changes = {
    ["enb.pattern"] = { "omni" }, ["enb.gain_dbi"] = { 0 }, ["enb.tilt_deg"] = { 6, "enb.pattern=3gpp-3d" },
    ["ue.azimuth_deg"] = { 10, RAYS }, ["ue.tilt_deg"] = { 20, "enb.pattern=38.901 ue.elements=4" },
  },
  for_ends = {},
  ends = { ["enb.pattern"] = { "3gpp-2d", "3gpp-3d", "omni", "38.901" } },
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
