-- FTP model 1: as the load rises, files slow down, since they share cells and their neighbours are busier.
-- Each file of 0.5 MB comes with a UE of its own, at a random place.
local ntisim = require "ntisim"

ntisim.system {
  duration_s = 10, warmup_s = 2,
  layout = { rings = 1 },
  traffic = { kind = "ftp1", file_bytes = 500000 },
  sweep = { ["traffic.arrivals_per_s"] = { 0.5, 1, 2, 3 } }, -- in each cell
}

local FIGURES = "SELECT * FROM summary WHERE experiment = ? AND point = ? AND file_mbps IS NOT NULL"

ntisim.finish(function(db, points)
  print "\nOffered Mbit/s  PRB use    File Mbit/s: mean  median      5%   Unfinished"
  for _, point in ipairs(points) do
    for _, row in ipairs(db:query(FIGURES, point.experiment, point.point)) do
      print(("%14.1f %7.0f%% %20.1f %7.1f %7.1f %11.1f%%   %s"):format(row.offered_mbps, 100 * row.prb_use,
        row.file_mbps, row.file_p50_mbps, row.file_p5_mbps, 100 * row.unfinished_share, point.point))
    end
  end
end)
