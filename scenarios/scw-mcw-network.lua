-- The RAN1 contribution's remark that MIMO gains little when every UE must get the same rate, in 21 cells of Case 1.
local ntisim = require "ntisim"

local CASES = { { "1x2", 1, 2, "scw" }, { "2x2", 2, 2, "mcw" }, { "1x4", 1, 4, "scw" }, { "4x4", 4, 4, "mcw" } }
for _, case in ipairs(CASES) do
  ntisim.system {
    name = case[1],
    air = "fh-ofdma",
    drops = 3,
    duration_s = 0.5,
    warmup_s = 0.4,
    layout = { rings = 1 },
    enb = { antennas = case[2] },
    ue = { antennas = case[3] },
    mimo = { mode = case[4] },
    sweep = { ["mac.scheduler"] = { "equal-rate", "pf" } },
  }
end

local GAINS = [[
  SELECT point, 100 * gain AS gain, 100 * gain_ci95 AS ci95 FROM differences
  WHERE experiment = ? AND base_experiment = ? AND point = base_point AND measure = 'cell_se' AND gain NOT NULL]]

ntisim.finish(function(db)
  print "\nGain in cell throughput. The paper expects little with equal rates."
  for _, pair in ipairs { { "2x2", "1x2" }, { "4x4", "1x4" } } do
    for _, row in ipairs(db:query(GAINS, pair[1], pair[2])) do
      print(("%s over %s %+6.1f%%%s  %s"):format(pair[1], pair[2], row.gain,
        row.ci95 and (" +- %.1f"):format(row.ci95) or "", row.point))
    end
  end
end)
