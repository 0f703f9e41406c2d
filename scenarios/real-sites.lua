-- A network from a site list, with a coverage map: an irregular layout has a worse cell edge than the hexagonal grid.
-- The town below is made up. To run a real one:
--
--   ntisim run real-sites --only listed --set layout.file=cells.csv
--
-- or in a script of your own, with filters:
--
--   layout = { file = ntisim.read_sites("cells.csv.gz", { radio = "LTE", carrier = 6400 }) }
local ntisim = require "ntisim"

-- A row without an azimuth becomes three sectors.
local TOWN = {
  { x_m = 0, y_m = 0, height_m = 38 },
  { x_m = 210, y_m = 130, height_m = 22 },
  { x_m = -380, y_m = 460, height_m = 25 },
  { x_m = 620, y_m = -340, height_m = 30 },
  { x_m = -150, y_m = -310, height_m = 18 },
  { x_m = -720, y_m = -180, height_m = 28 },
  { x_m = 330, y_m = 790, azimuth_deg = 170, power_dbm = 43 },
  { x_m = 330, y_m = 790, azimuth_deg = 250, power_dbm = 43 },
}

local function network(name, layout)
  ntisim.system { name = name, layout = layout, drops = 3, duration_s = 0.3, coverage = { step_m = 25 } }
end

network("listed", { file = TOWN, radius_m = 400 }) -- UEs are within that of a site
network("hexagonal", { kind = "hex", rings = 1, isd_m = 650, wrap_around = false })

local FIGURES = [[
  SELECT cells, cell_se, edge_se, percentile(geometry_db, 5) AS edge_db, percentile(geometry_db, 50) AS median_db
  FROM summary JOIN ue_results USING (experiment, point, direction) WHERE experiment = ? AND point = ?]]

ntisim.finish(function(db, points)
  print "\nCells    Geometry dB: 5%  median    bit/s/Hz: cell    edge"
  for _, point in ipairs(points) do
    local row = db:query(FIGURES, point.experiment, point.point)[1]
    print(("%5.0f %18.1f %7.1f %17.2f %7.3f   %s"):format(row.cells or 0, row.edge_db or 0, row.median_db or 0,
      row.cell_se or 0, row.edge_se or 0, point.experiment))
  end
  print "'ntisim report' draws the maps."
end)
