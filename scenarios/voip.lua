-- VoIP capacity: calls fail once packets miss their 50 ms budget, and later with a scheduler that knows the delay.
-- A call is in outage if over 2% of its packets are late or lost. Capacity is the load at which 5% of calls are.
local ntisim = require "ntisim"

ntisim.system {
  duration_s = 3, warmup_s = 0.3,
  layout = { rings = 0 },
  carrier = { bandwidth_mhz = 1.4 },
  traffic = { kind = "voip" },
  trace = { transfers = false }, -- a row for each packet, which summary does not need
  sweep = { ["ue.per_cell"] = { 100, 140, 160, 180 }, ["mac.scheduler"] = { "pf", "m-lwdf" } },
}

local FIGURES = "SELECT * FROM summary WHERE experiment = ? AND point = ? AND outage IS NOT NULL"

ntisim.finish(function(db, points)
  print "\nPRB use    Delay ms: mean     95%    Lost  Outage"
  for _, point in ipairs(points) do
    for _, row in ipairs(db:query(FIGURES, point.experiment, point.point)) do
      print(("%6.0f%% %17.1f %7.1f %6.1f%% %6.1f%%   %s"):format(100 * row.prb_use, row.delay_ms or 0,
        row.delay_p95_ms or 0, 100 * row.lost_share, 100 * row.outage, point.point))
    end
  end
end)
