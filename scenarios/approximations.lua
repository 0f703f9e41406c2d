-- What each shortcut costs in Case 1: the results with it over those without, on the same drops, and the time saved.
local ntisim = require "ntisim"

local comparisons, declared = {}, {}

local function declare(name, ...)
  if declared[name] then return name end
  local keys = { name = name, drops = 4, duration_s = 0.4 }
  for _, more in ipairs { ... } do
    for key, value in pairs(more) do keys[key] = value end
  end
  declared[name] = true
  ntisim.system(keys)
  return name
end

local function interferers(case, keys, counts)
  for _, count in ipairs(counts) do
    comparisons[#comparisons + 1] = {
      declare(("%s-%d-matrices"):format(case, count), keys, { ["phy.interferers"] = count }),
      declare(case .. "-56-matrices", keys, { ["phy.interferers"] = 56 }),
    }
  end
end

interferers("2x2", {}, { 0, 2, 4, 8, 16 })
interferers("4x4-sic", { enb = { antennas = 4 }, ue = { antennas = 4, receiver = "irc-sic" } }, { 8 })
interferers("uplink", { direction = "uplink" }, { 8 })

-- Fading is interpolated up to 50 Hz.
comparisons[#comparisons + 1] = {
  declare("interpolated", { channel = { doppler_hz = 50 } }),
  declare("every-ray", { channel = { doppler_hz = 50.001 } }),
}

local MOVING = { layout = { rings = 1 }, ue = { speed_kmh = 120, mobility = "straight" } }
comparisons[#comparisons + 1] = {
  declare("moves-in-steps", MOVING),
  declare("moves-each-ms", MOVING, { mobility = { period_ms = 1, step_m = 0 } }),
}

local COST = [[
  WITH times AS (SELECT experiment, point, avg(cpu_s) AS cpu_s FROM runs GROUP BY 1, 2)
  SELECT c.point, 100 * c.gain AS cell, 100 * c.gain_ci95 AS cell_ci95, 100 * e.gain AS edge,
         100 * e.gain_ci95 AS edge_ci95, own.cpu_s / base.cpu_s AS time
  FROM differences c JOIN differences e USING (experiment, point, base_experiment, base_point)
    JOIN times own USING (experiment, point)
    JOIN times base ON base.experiment = base_experiment AND base.point = c.point
  WHERE c.experiment = ? AND base_experiment = ? AND c.point = base_point
    AND c.measure = 'cell_se' AND e.measure = 'edge_se']]

local function percent(gain, ci95)
  return (gain and ("%+.1f%%"):format(gain) or "-") .. (ci95 and (" +- %.1f"):format(ci95) or "")
end

ntisim.finish(function(db)
  local layout = "%-44s %14s %14s %6s  %s"
  print("\n" .. layout:format("with the shortcut, over without", "cell", "edge", "CPU", ""))
  for _, pair in ipairs(comparisons) do
    for _, row in ipairs(db:query(COST, pair[1], pair[2])) do
      print(layout:format(pair[1] .. " over " .. pair[2], percent(row.cell, row.cell_ci95),
        percent(row.edge, row.edge_ci95), ("%.2f"):format(row.time or 0), row.point))
    end
  end
end)
