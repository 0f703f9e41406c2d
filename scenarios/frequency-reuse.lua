-- Hard, soft and fractional frequency reuse: more SINR and throughput at the cell edge, for less in the cell.
-- On a fading channel, proportional fair finds good PRBs by itself, and leaves little for a fixed plan to gain.
-- Each reuse is a power mask; enb.power_mask takes one of your own.
local ntisim = require "ntisim"

local function network(name, enb)
  enb.antennas = 1
  ntisim.system {
    name = name, drops = 4, duration_s = 0.5, warmup_s = 0.4,
    layout = { rings = 1 }, enb = enb, ue = { antennas = 1 },
    sweep = { ["channel.fading"] = { "none", "tu6" } },
  }
end

-- A UE is at the edge if its geometry without reuse is below edge_db.
network("reuse 1", {})
network("soft", { reuse = "soft", edge_db = 2, edge_boost_db = 10 })
network("fractional", { reuse = "fractional", edge_db = 2, edge_share = 0.65 })
network("hard", { reuse = "hard" })

local FIGURES = [[
  SELECT cell_mbps, percentile(geometry_db, 5) AS geometry_db, percentile(throughput_mbps, 5) AS edge_mbps
  FROM summary JOIN ue_results USING (experiment, point, direction)
  WHERE experiment = ? AND point = ? GROUP BY direction]]

ntisim.finish(function(db, points)
  print "\nCell Mbit/s    5% of UEs: geometry dB  Mbit/s"
  for _, point in ipairs(points) do
    for _, row in ipairs(db:query(FIGURES, point.experiment, point.point)) do
      print(("%11.2f %25.1f %7.3f   %-10s  %s"):format(row.cell_mbps or 0, row.geometry_db or 0, row.edge_mbps or 0,
        point.experiment, point.point))
    end
  end
end)
