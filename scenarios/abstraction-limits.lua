-- The cases in which the abstract PHY is known to be poor, each against the bit-true one.
local ntisim = require "ntisim"

local BOTH = { ["phy.model"] = { "abstract", "bit-true" } }

-- A link's SNR is only the start of the search.
local function link(name, mcs, experiment)
  experiment.name, experiment.sweep = ("%s-mcs%d"):format(name, mcs), BOTH
  experiment.seek, experiment.mac = { measure = "bler", value = 0.1 }, { mcs = mcs, max_transmissions = 1 }
  experiment.prbs, experiment.max_blocks = experiment.prbs or 6, experiment.max_blocks or 2000
  experiment.mimo = experiment.mimo or { mode = "tm1" }
  experiment.channel = experiment.channel or { fading = "etu", doppler_hz = 30 }
  ntisim.link(experiment)
end

-- The first has one code block, and the second five.
for _, row in ipairs { { "etu", 300 }, { "epa", 300 }, { "epa", 650 } } do
  local name, channel = ("%s%d"):format(row[1], row[2]), { fading = row[1], doppler_hz = row[2] }
  link(name .. "-6prb-1rx", 4, { channel = channel, snr_db = 5, ue = { antennas = 1 } })
  link(name .. "-50prb", 24, { channel = channel, snr_db = 18, prbs = 50, max_blocks = 600 })
end

link("mrc-two-layers", 8, { snr_db = 7, mimo = { mode = "sm2" }, ue = { antennas = 4, receiver = "mrc" } })
link("pilots-1prb", 4, { snr_db = 2, prbs = 1, max_blocks = 6000, phy = { estimation = "pilots" } })

for _, k_db in ipairs { 10, 15, 20 } do
  link(("ml-rice%d"):format(k_db), 9, {
    snr_db = k_db, mimo = { mode = "sm2" }, ue = { receiver = "ml" },
    channel = { fading = "rice", k_db = k_db, doppler_hz = 30 },
  })
end

-- The others adapt their rate. The audit gives their errors, and a run on each PHY their throughput.
ntisim.link {
  name = "pilots-uplink-mrc", direction = "uplink", snr_db = 15, prbs = 5, max_blocks = 4000, sweep = BOTH,
  enb = { receiver = "mrc" }, channel = { fading = "epa" }, phy = { estimation = "pilots", audit = 1 },
}

local function site(name, experiment)
  experiment.name, experiment.sweep, experiment.warmup_s = name, BOTH, 0.3
  experiment.duration_s = experiment.duration_s or 0.4
  experiment.carrier, experiment["phy.audit"] = { bandwidth_mhz = 5 }, 0.6
  if not experiment.layout then experiment.layout, experiment["ue.per_cell"] = { rings = 0 }, 6 end
  ntisim.system(experiment)
end

local ONE, FOUR = { antennas = 1 }, { antennas = 4 }
local PILOTS, SCM = { estimation = "pilots" }, { fading = "scm-urban-macro" }
site("pilots-tm6-scm", { phy = PILOTS, enb = FOUR, channel = SCM, mimo = { mode = "tm6" } })
site("pilots-jt", { phy = PILOTS, enb = FOUR, channel = SCM, mimo = { mode = "tm10" } })
site("pilots-joint-reception", { phy = PILOTS, enb = { joint_reception = true }, direction = "uplink" })
site("pilots-no-fading", { phy = PILOTS, channel = { fading = "none" } })
site("pilots-line-of-sight", { phy = PILOTS, enb = ONE, channel = { fading = "rice", k_db = 40, doppler_hz = 0 } })

site("pilots-equal-neighbour", {
  phy = PILOTS, layout = { kind = "none" }, duration_s = 2, enb = ONE,
  channel = { fading = "epa", shadowing_db = 0, penetration_db = 0, doppler_hz = 10 },
  setup = function(sim)
    for _, x_m in ipairs { 0, 400 } do
      sim:add_enb { x_m = x_m, y_m = 0, pattern = "omni" }
      sim:add_ue { x_m = 199 + x_m / 200, y_m = 0 }
    end
  end,
})

local s = ntisim.symbols(1)
site("half-empty", { ue = ONE, mimo = { mode = ntisim.tram({ { s, 0 }, { s, 0 } }, { name = "half-empty" }) } })

local PAIRS = [[
  SELECT a.experiment, trim(replace(replace(a.point, 'phy.model=abstract', ''), ', , ', ', '), ', ') AS rest, %s
  FROM %s a JOIN %s b ON b.experiment = a.experiment AND b.point = replace(a.point, '=abstract', '=bit-true')
    JOIN points p ON p.experiment = a.experiment AND p.point = a.point
  WHERE b.point != a.point GROUP BY p.point_id ORDER BY p.point_id]]

local function shown(format, value)
  return value and format:format(value) or "-"
end

local function print_thresholds(db)
  local layout = "%-24s %9s %9s %7s  %s"
  print("\n" .. layout:format("SNR at 10% errors, dB", "abstract", "bit-true", "gap", ""))
  for _, row in ipairs(db:query(PAIRS:format(
    "avg(a.snr_db) AS model, avg(b.snr_db) AS real, avg(a.snr_db) - avg(b.snr_db) AS gap",
    "link_thresholds", "link_thresholds"))) do
    print(layout:format(row.experiment, shown("%.2f", row.model), shown("%.2f", row.real), shown("%+.2f", row.gap),
      row.rest))
  end
end

local function print_audits(db)
  local layout = "%-24s %7s %10s %7s %20s  %s"
  print("\n" .. layout:format("Audit", "blocks", "predicted", "real", "abstract throughput", ""))
  for _, source in ipairs { { "link_results", "throughput_mbps" }, { "summary", "cell_mbps" } } do
    local view, column = table.unpack(source)
    for _, row in ipairs(db:query(PAIRS:format(
      ("a.point, 100 * (avg(a.%s) / avg(b.%s) - 1) AS excess"):format(column, column), view, view))) do
      local audit = db:query([[SELECT count(*) AS blocks, 100 * avg(predicted_bler) AS model,
        100 * (1 - avg(decoded)) AS real FROM audit WHERE experiment = ? AND point = ?]], row.experiment, row.point)[1]
      if audit.blocks > 0 then
        print(layout:format(row.experiment, audit.blocks, shown("%.1f%%", audit.model), shown("%.1f%%", audit.real),
          shown("%+.1f%%", row.excess), row.rest))
      end
    end
  end
end

ntisim.finish(function(db)
  print_thresholds(db)
  print_audits(db)
end)
