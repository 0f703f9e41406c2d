return {
  changes = {
    ["layout.kind"] = { "none" }, ["layout.rings"] = { 1 }, ["layout.isd_m"] = { 600 }, ["layout.sectors"] = { 6 },
    ["layout.wrap_around"] = { "false", "layout.rings=1" }, ["layout.min_distance_m"] = { 240 },
  },
  for_ends = { ["layout.isd_m"] = "layout.min_distance_m=5", ["layout.rings"] = "ue.per_cell=0.01" },
  ends = { ["layout.kind"] = { "hex", "none", "hall" }, ["layout.min_distance_m"] = { 0, 250 } },
}
