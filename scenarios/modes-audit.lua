-- The abstract PHY's predicted errors against the real decoder's, in each mode from TM5 up, on one site.
local ntisim = require "ntisim"

for _, case in ipairs {
  { "tm5", 4, { mode = "tm5" } },
  { "tm7", 4, { mode = "tm7" } },
  { "tm8", 8, { mode = "tm8" } },
  { "tm9-single", 8, { mode = "tm9", max_users = 1 } },
  { "tm9-multi", 4, { mode = "tm9" } },
  { "tm10-jt", 2, { mode = "tm10" }, "jt" },
  { "tm10-cs-cb", 2, { mode = "tm10" }, "cs-cb" },
  { "tm10-dps", 2, { mode = "tm10" }, "dps" },
} do
  ntisim.system {
    name = case[1],
    warmup_s = 0.3,
    duration_s = 0.4,
    layout = { rings = 0 },
    carrier = { bandwidth_mhz = 5 },
    enb = { antennas = case[2] },
    ue = { per_cell = 6 },
    channel = { fading = "scm-urban-macro" },
    mimo = case[3],
    comp = { scheme = case[4] },
    phy = { audit = 0.6 },
    sweep = { ["phy.estimation"] = { "ideal", "pilots" } },
  }
end

ntisim.finish(function(db)
  local layout = "%-12s %7s %10s %7s  %s"
  print("\n" .. layout:format("", "blocks", "predicted", "real", ""))
  for _, row in ipairs(db:query [[SELECT * FROM summary JOIN points USING (experiment, point)
                                  WHERE audited_blocks > 0 ORDER BY point_id]]) do
    print(layout:format(row.experiment, row.audited_blocks, ("%.1f%%"):format(100 * row.audit_predicted_bler),
      ("%.1f%%"):format(100 * row.audit_real_bler), row.point))
  end
end)
