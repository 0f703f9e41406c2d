-- What coordination among a site's three cells gives the cell edge, and what a slow backhaul leaves of that.
-- TM10 with explicit reports, on four cross-polarised antennas and the urban macro SCM.
local ntisim = require "ntisim"

local function experiment(scheme, backhauls_ms)
  ntisim.system {
    name = scheme,
    drops = 10,
    duration_s = 0.5,
    warmup_s = 0.3,
    layout = { rings = 1 },
    carrier = { bandwidth_mhz = 5 },
    enb = { antennas = 4, polarisation = "cross" },
    ue = { polarisation = "cross" },
    channel = { fading = "scm-urban-macro" },
    mimo = { mode = "tm10", max_users = 1 },
    comp = { scheme = scheme },
    sweep = backhauls_ms and { ["comp.backhaul_ms"] = backhauls_ms },
  }
end

experiment "none"
experiment("jt", { 0, 15, 30 })
experiment "cs-cb"
experiment "dps"

local GAINS = [[
  SELECT 100 * c.gain AS cell, 100 * c.gain_ci95 AS cell_ci95, 100 * e.gain AS edge, 100 * e.gain_ci95 AS edge_ci95
  FROM differences c JOIN differences e USING (experiment, point, base_experiment, base_point)
  WHERE experiment = ? AND point = ? AND base_experiment = ? AND base_point = ?
    AND c.measure = 'cell_se' AND e.measure = 'edge_se']]

local LAYOUT = "%16s %16s  %s"

local function percent(gain, ci95)
  return (gain and ("%+.1f%%"):format(gain) or "-") .. (ci95 and (" +- %.1f"):format(ci95) or "")
end

local function label(point)
  return point.experiment .. (point.point ~= "" and " [" .. point.point .. "]" or "")
end

local function compare(db, point, base)
  for _, row in ipairs(db:query(GAINS, point.experiment, point.point, base.experiment, base.point)) do
    print(LAYOUT:format(percent(row.cell, row.cell_ci95), percent(row.edge, row.edge_ci95),
      label(point) .. " over " .. label(base)))
  end
end

local function without_backhaul(point)
  return (point.point:gsub("comp%.backhaul_ms=[^,]*", ""):gsub("^, ", ""):gsub(", $", ""):gsub(", , ", ", "))
end

ntisim.finish(function(db, points)
  print("\n" .. LAYOUT:format("cell", "edge", "gain, with its 95% interval"))
  for i, point in ipairs(points) do
    for _, base in ipairs(points) do
      if base.experiment == "none" and without_backhaul(base) == without_backhaul(point) then
        compare(db, point, base)
      end
    end
    local before = points[i - 1]
    if before and before.experiment == point.experiment and without_backhaul(before) == without_backhaul(point) then
      compare(db, point, before)
    end
  end
end)
