-- The large-scale calibration of TR 38.901 7.8.1: coupling loss and geometry against the range of 21 companies.
local ntisim = require "ntisim"

local PERCENTILES = { 5, 10, 25, 50, 75, 90, 95 }

-- The least and greatest result at each percentile, from R1-165974, at 6 GHz. That used a draft of the report, whose
-- UMa loss with a line of sight differs, so a result may lie this far outside.
local MARGIN_DB = { coupling_loss_db = 1.5, geometry_db = 0.7 }
local cases = {
  {
    name = "uma", layout = { isd_m = 500, min_distance_m = 35 }, power_dbm = 49, tilt_deg = 12,
    coupling_loss_db = { { 83.351, 91.868, 104.755, 118.088, 131.315, 142.481, 147.538 },
                         { 87.330, 94.734, 107.660, 123.077, 136.542, 146.665, 153.875 } },
    geometry_db = { { -13.040, -6.081, -0.226, 5.370, 13.011, 20.739, 24.086 },
                    { -6.782, -3.297, 1.361, 6.341, 15.784, 23.006, 25.092 } },
  },
  {
    name = "umi", layout = { isd_m = 200, min_distance_m = 10 }, power_dbm = 44, tilt_deg = 12,
    coupling_loss_db = { { 73.531, 80.367, 94.452, 110.536, 124.054, 134.845, 140.088 },
                         { 77.186, 83.640, 98.595, 114.917, 129.010, 140.032, 145.955 } },
    geometry_db = { { -10.405, -5.266, -0.389, 4.481, 11.990, 19.278, 22.841 },
                    { -5.554, -2.511, 1.033, 6.092, 13.819, 22.056, 24.686 } },
  },
  {
    name = "inh", layout = { kind = "hall" }, power_dbm = 24, tilt_deg = 20,
    coupling_loss_db = { { 43.803, 46.384, 51.636, 58.466, 65.211, 69.033, 70.513 },
                         { 45.774, 47.817, 53.141, 59.994, 66.603, 69.997, 71.887 } },
    geometry_db = { { -4.772, -3.701, -1.872, 2.479, 9.265, 15.017, 17.411 },
                    { -4.190, -3.166, -0.882, 3.423, 10.620, 16.486, 18.434 } },
  },
}

for _, case in ipairs(cases) do
  ntisim.system {
    name = case.name,
    drops = 20, warmup_s = 0, duration_s = 0.001,
    carrier = { frequency_ghz = 6, bandwidth_mhz = 20 },
    layout = case.layout,
    channel = { path_loss = "38.901-" .. case.name, fading = "none" },
    enb = { antennas = 1, pattern = "38.901", elements = 10, tilt_deg = case.tilt_deg, power_dbm = case.power_dbm },
    ue = { antennas = 1 },
    traffic = { kind = "none" },
    phy = { interferers = 0 },
  }
end

local function compare(db, case, point, column)
  local values = db:query(("SELECT %s AS v FROM ue_results WHERE experiment = ? AND point = ? AND v IS NOT NULL "
    .. "ORDER BY v"):format(column), case.name, point)
  if #values == 0 then return end
  print(("  %-18s %8s %19s"):format(column, "ntisim", "companies"))
  for i, percentile in ipairs(PERCENTILES) do
    local value, least, most = values[math.ceil(percentile / 100 * #values)].v, case[column][1][i], case[column][2][i]
    local off_db = math.max(least - value, value - most)
    local verdict = off_db <= 0 and "inside"
      or ("%.2f dB outside, %s the margin"):format(off_db, off_db <= MARGIN_DB[column] and "within" or "BEYOND")
    print(("  %17d%% %8.2f %8.2f to %7.2f  %s"):format(percentile, value, least, most, verdict))
  end
end

ntisim.finish(function(db)
  for _, case in ipairs(cases) do
    for _, row in ipairs(db:query("SELECT DISTINCT point FROM ue_results WHERE experiment = ?", case.name)) do
      print(("\n%s %s"):format(case.name, row.point))
      compare(db, case, row.point, "coupling_loss_db")
      compare(db, case, row.point, "geometry_db")
    end
  end
end)
