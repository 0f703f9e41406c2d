-- A3 handover: hysteresis trades ping-pong for late handovers, which end in link failures.
local ntisim = require "ntisim"

ntisim.system {
  duration_s = 20,
  layout = { rings = 1 },
  carrier = { bandwidth_mhz = 5 },
  ue = { per_cell = 2, mobility = "straight", speed_kmh = 60 },
  traffic = { kind = "voip" },
  handover = { time_to_trigger_ms = 160, interruption_ms = 40, failure_ms = 500 },
  trace = { handover = true, transfers = false },
  sweep = { ["handover.hysteresis_db"] = { 0, 3, 6, 12 } },
}

-- A ping-pong is a return to the cell before, within a second.
local PING_PONGS = [[
  SELECT 100 * avg(to_cell IS cell_before AND stay_s < 1) AS percent
  FROM (SELECT *, lag(from_cell) OVER (PARTITION BY drop_index, ue ORDER BY time_s) AS cell_before
        FROM handover_trace WHERE experiment = ? AND point = ?)
  WHERE cause = 'a3']]

ntisim.finish(function(db, points)
  print "\nIn a UE's minute: handovers  failures   Ping-pongs   Packets lost"
  for _, point in ipairs(points) do
    local row = db:query("SELECT * FROM summary WHERE experiment = ? AND point = ?", point.experiment, point.point)[1]
    local ping_pongs = db:query(PING_PONGS, point.experiment, point.point)[1].percent
    print(("%27.1f %9.2f %11.0f%% %13.1f%%   %s"):format(60 * (row.handover_rate or 0), 60 * (row.failure_rate or 0),
      ping_pongs or 0, 100 * (row.lost_share or 0), point.point))
  end
end)
