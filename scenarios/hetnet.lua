-- Pico cells in hotspots: range expansion offloads the macro cells, and almost-blank subframes save the UEs it moves.
local ntisim = require "ntisim"

-- Two thirds of the UEs are in hotspots, as in configuration 4b of TR 36.814. All four networks have the same UEs.
local function network(name, has_picos, bias_db, blank_subframes)
  ntisim.system {
    name = name, drops = 2, duration_s = 0.5, warmup_s = 0.3,
    layout = { rings = 1 }, ue = { per_cell = 15 },
    hotspot = { per_cell = 2, pico = has_picos },
    pico = has_picos and { power_dbm = 30, bias_db = bias_db } or nil,
    enb = { blank_subframes = blank_subframes }, -- of every 8, in the macro cells
  }
end

network("macro only", false)
network("picos", true, 0)
network("picos, 12 dB bias", true, 12)
network("picos, 12 dB bias, 3/8 blank", true, 12, 3)

local FIGURES = [[
  SELECT 100 * avg(c.power_dbm < 40) AS on_picos, avg(u.throughput_mbps) AS mean,
    percentile(u.throughput_mbps, 50) AS median, percentile(u.throughput_mbps, 5) AS edge
  FROM ue_results u JOIN cell_results c USING (experiment, point, drop_index, direction, cell)
  WHERE experiment = ? AND point = ? AND direction = (SELECT min(direction) FROM summary)]]

ntisim.finish(function(db, points)
  print "\nUEs on picos    UE Mbit/s: mean  median      5%"
  for _, point in ipairs(points) do
    local row = db:query(FIGURES, point.experiment, point.point)[1]
    print(("%11.0f%% %18.2f %7.2f %7.2f   %s %s"):format(row.on_picos or 0, row.mean or 0, row.median or 0,
      row.edge or 0, point.experiment, point.point))
  end
end)
