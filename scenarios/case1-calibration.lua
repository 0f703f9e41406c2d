-- The 1x2 calibration of TR 36.814 A.2.2, with the 2D and the 3D antenna pattern.
local ntisim = require "ntisim"

-- The report was not at hand: its figures (cell and edge, in bit/s/Hz) and assumptions are recalled, not read.
local cases = {
  { name = "2d-downlink", pattern = "3gpp-2d", cell_se = 1.1, edge_se = 0.026 },
  { name = "3d-downlink", pattern = "3gpp-3d", cell_se = 1.5, edge_se = 0.035 },
}

for _, case in ipairs(cases) do
  ntisim.system {
    name = case.name,
    drops = 10,
    enb = { antennas = 1, pattern = case.pattern },
    ue = { antennas = 2, receiver = "mrc" },
    mimo = { mode = "tm1" },
    csi = { report = "pucch-1-1", period_ms = 5, delay_ms = 6, error_db = 1 },
    mac = { scheduler = "rr", combining = "chase", max_transmissions = 4 },
  }
end

local function percentiles(db, column, row)
  local values = db:query(("SELECT %s AS v FROM ue_results WHERE experiment = ? AND point = ? ORDER BY v")
    :format(column), row.experiment, row.point)
  local function at(share) return values[math.ceil(share * #values)].v end
  return ("%.2f / %.2f / %.2f"):format(at(0.05), at(0.5), at(0.95))
end

ntisim.finish(function(db)
  for _, case in ipairs(cases) do
    for _, row in ipairs(db:query("SELECT * FROM summary WHERE experiment = ? AND edge_se IS NOT NULL", case.name)) do
      print(("\n%s %s"):format(case.name, row.point))
      for _, key in ipairs { "cell_se", "edge_se" } do
        print(("  %s %.4f, against %g recalled from TR 36.814: %+.1f%%")
          :format(key, row[key], case[key], 100 * (row[key] / case[key] - 1)))
      end
      for _, column in ipairs { "coupling_loss_db", "geometry_db" } do
        print(("  %s at 5 / 50 / 95%%: %s"):format(column, percentiles(db, column, row)))
      end
    end
  end
end)
