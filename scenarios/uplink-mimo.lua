-- The uplink's schemes and waveforms in Case 1's 57 cells, each backing off from 23 dBm by its own cubic metric.
-- Power control makes up for 80% of the loss, which leaves the far UEs at their limit.
local ntisim = require "ntisim"

local contenders = {
  { name = "simo" },
  { name = "two-clusters", waveform = { clusters = 2 } },
  { name = "ofdm", waveform = { clusters = 2, spreading = "none" } },
  { name = "pairing", mimo = { max_users = 2 } },
  { name = "joint-reception", ["enb.joint_reception"] = true },
  { name = "open-loop-selection", antennas = 2, mimo = { mode = "antenna-switching" } },
  { name = "closed-loop-selection", antennas = 2, mimo = { mode = "selection" } },
  { name = "stbc", antennas = 2, mimo = { mode = "stbc" } },
  { name = "multiplexing-2", antennas = 2, mimo = { mode = "tm2" } },
  { name = "stbc-fstd", antennas = 4, mimo = { mode = "stbc-fstd" }, waveform = { spreading = "per-cluster" } },
  { name = "stbc-fstd-improved", antennas = 4, mimo = { mode = "stbc-fstd-improved" },
    waveform = { spreading = "per-cluster" } },
  { name = "multiplexing-4", antennas = 4, mimo = { mode = "tm2" } },
}

for _, experiment in ipairs(contenders) do
  experiment.direction, experiment.drops, experiment.duration_s = "uplink", 2, 0.5
  experiment.enb = { antennas = 4 }
  experiment.ue, experiment.antennas = { tx_antennas = experiment.antennas or 1 }, nil
  experiment.power = { p0_dbm = -80, alpha = 0.8, backoff = "cubic-metric" }
  ntisim.system(experiment)
end

local RESULTS = [[
  SELECT s.cell_se, s.edge_se, s.iot_db, s.tx_power_dbm, 100 * (s.cell_se / base.cell_se - 1) AS gain,
    (SELECT max(max_tx_power_dbm) FROM ue_results u WHERE (u.experiment, u.point) = (s.experiment, s.point)) AS most
  FROM summary s LEFT JOIN summary base ON base.experiment = 'simo' AND base.point = s.point
  WHERE s.experiment = ? AND s.point = ? AND s.tx_power_dbm NOT NULL]]

ntisim.finish(function(db, points)
  local layout = "%-22s %8s %10s %7s %7s %9s %9s  %s"
  print("\n" .. layout:format("", "cell_se", "over simo", "edge_se", "iot_db", "mean dBm", "most dBm", ""))
  for _, point in ipairs(points) do
    for _, row in ipairs(db:query(RESULTS, point.experiment, point.point)) do
      print(layout:format(point.experiment, ("%.3f"):format(row.cell_se),
        row.gain and ("%+.1f%%"):format(row.gain) or "", ("%.4f"):format(row.edge_se), ("%.1f"):format(row.iot_db),
        ("%.1f"):format(row.tx_power_dbm), ("%.1f"):format(row.most), point.point))
    end
  end
end)
