-- The scheduler's choice from the NTI codebook, against TM2, TM3 and TM4, from 3 to 120 km/h.
local ntisim = require "ntisim"

local contenders = {
  { name = "scheduler", mimo = { mode = "nti", selection = "scheduler" } },
  { name = "tm2", mimo = { mode = "tm2", selection = "ue" } },
  { name = "tm3", mimo = { mode = "tm3", selection = "ue" } },
  { name = "tm4", mimo = { mode = "tm4", selection = "ue" } },
}

local function half_slow_half_fast(sim)
  for _, ue in ipairs(sim:ues()) do
    ue:set { speed_kmh = ue.id % 2 == 0 and 120 or 3 }
  end
end

for _, contender in ipairs(contenders) do
  local speeds = { ["ue.speed_kmh"] = { 3, 10, 20, 30, 60, 120 } }
  ntisim.system { name = contender.name, mimo = contender.mimo, sweep = speeds }
  ntisim.system { name = "mixed-" .. contender.name, mimo = contender.mimo, setup = half_slow_half_fast }
end

local SIDE_BY_SIDE = [[
  SELECT s.point, s.cell_se AS own, a.cell_se AS tm2, b.cell_se AS tm3, c.cell_se AS tm4,
    (SELECT total(prb_share * overridden_share) FROM scheme_usage u
     WHERE u.experiment = s.experiment AND u.point = s.point) AS overridden
  FROM summary s JOIN summary a USING (point) JOIN summary b USING (point) JOIN summary c USING (point)
    JOIN params p ON p.experiment = s.experiment AND p.point = s.point AND p.key = 'ue.speed_kmh'
  WHERE (s.experiment, a.experiment, b.experiment, c.experiment)
    = (?1 || 'scheduler', ?1 || 'tm2', ?1 || 'tm3', ?1 || 'tm4') AND own > 0
  ORDER BY p.value, s.point]]

ntisim.finish(function(db)
  local layout = "%9s %7s %7s %7s %10s %11s  %s"
  print "\nCell efficiency, bit/s/Hz"
  print(layout:format("scheduler", "tm2", "tm3", "tm4", "over best", "overridden", ""))
  for _, prefix in ipairs { "", "mixed-" } do
    for _, row in ipairs(db:query(SIDE_BY_SIDE, prefix)) do
      local function se(key) return ("%.3f"):format(row[key]) end
      local lead = 100 * (row.own / math.max(row.tm2, row.tm3, row.tm4) - 1)
      local label = (prefix == "" and "" or "half at 3, half at 120 km/h ") .. row.point
      print(layout:format(se "own", se "tm2", se "tm3", se "tm4", ("%+.1f%%"):format(lead),
        ("%.0f%%"):format(100 * row.overridden), label))
    end
  end
end)
