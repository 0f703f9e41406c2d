-- What each kind of report buys, against the bits that it costs: Case 1 in TM4 on 4x2. It draws feedback.svg.
local ntisim = require "ntisim"

local function experiment(name, csi, periods_ms)
  ntisim.system {
    name = name,
    drops = 2,
    duration_s = 0.5,
    warmup_s = 0.3,
    layout = { rings = 1 },
    enb = { antennas = 4 },
    mimo = { mode = "tm4" },
    csi = csi,
    sweep = { ["csi.period_ms"] = periods_ms },
  }
end

for _, report in ipairs { "pucch-1-1", "pucch-2-1", "pusch-1-2", "pusch-3-1" } do
  experiment(report, { report = report }, { 2, 5, 10, 20, 40 })
end
experiment("pucch-1-1 and triggered pusch-3-1", { report = "pucch-1-1", triggered_report = "pusch-3-1" }, { 20 })

local CURVES = "SELECT feedback_bps, cell_se, experiment FROM summary ORDER BY experiment, feedback_bps"

ntisim.finish(function(db)
  local layout = "%-34s %18s %9s"
  print("\n" .. layout:format("report", "bit/s from each UE", "bit/s/Hz"))
  for _, row in ipairs(db:query(CURVES)) do
    print(layout:format(row.experiment, ("%.0f"):format(row.feedback_bps or 0), ("%.3f"):format(row.cell_se or 0)))
  end
  local labels = { xlabel = "Feedback from each UE, bit/s", ylabel = "Cell efficiency, bit/s/Hz", logx = true }
  if db:plot(CURVES, "feedback.svg", labels) then print "The figure is feedback.svg" end
end)
