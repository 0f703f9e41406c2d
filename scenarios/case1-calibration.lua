-- The 1x2 calibration of TR 36.814 A.2.2, downlink and uplink, with the 2D and the 3D antenna pattern.
local ntisim = require "ntisim"

-- The report was not at hand: its figures (cell and edge, in bit/s/Hz) and assumptions are recalled, not read.
local DOWNLINK = {
  ["enb.antennas"] = 1,
  ue = { antennas = 2, receiver = "mrc" },
  mimo = { mode = "tm1" },
  csi = { report = "pucch-1-1", period_ms = 5, delay_ms = 6, error_db = 1 },
}
local UPLINK = {
  direction = "uplink",
  ["enb.antennas"] = 2,
  ["enb.receiver"] = "mmse",
  carrier = { pucch_prbs = 4 },
  power = { p0_dbm = -106, alpha = 1 },
  sounding = { period_ms = 5, delay_ms = 7 },
}

local cases = {
  { name = "2d-downlink", pattern = "3gpp-2d", keys = DOWNLINK, cell_se = 1.1, edge_se = 0.026 },
  { name = "3d-downlink", pattern = "3gpp-3d", keys = DOWNLINK, cell_se = 1.5, edge_se = 0.035 },
  { name = "2d-uplink", pattern = "3gpp-2d", keys = UPLINK, cell_se = 0.74, edge_se = 0.031 },
  { name = "3d-uplink", pattern = "3gpp-3d", keys = UPLINK, cell_se = 0.99, edge_se = 0.036 },
}

for _, case in ipairs(cases) do
  local experiment = {
    name = case.name,
    drops = 10,
    enb = { pattern = case.pattern },
    mac = { scheduler = "rr", combining = "chase", max_transmissions = 4 },
  }
  for key, value in pairs(case.keys) do experiment[key] = value end
  ntisim.system(experiment)
end

local function percentiles(db, column, row)
  local values = db:query(([[SELECT %s AS v FROM ue_results WHERE experiment = ? AND point = ? AND v NOT NULL
    ORDER BY v]]):format(column), row.experiment, row.point)
  local function at(share) return #values > 0 and values[math.ceil(share * #values)].v or 0 / 0 end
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
      if row.iot_db then print(("  iot_db %.1f"):format(row.iot_db)) end
      for _, column in ipairs { "coupling_loss_db", row.iot_db and "tx_power_dbm" or "geometry_db" } do
        print(("  %s at 5 / 50 / 95%%: %s"):format(column, percentiles(db, column, row)))
      end
    end
  end
end)
