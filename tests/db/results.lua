-- What the result views hold, against the same figures worked out here from the raw rows.
local t = dofile "../support.lua"

local study = t.simulate [[
  ntisim.system { layout = { rings = 0, wrap_around = false }, ue = { per_cell = 5, speed_kmh = 60 },
    carrier = { bandwidth_mhz = 5 }, csi = { bias_db = 10 },
    mac = { max_transmissions = 2, target_bler = 0.4 }, warmup_s = 0, duration_s = 0.1, drops = 3,
    trace = { tb = true },
    setup = function(sim) for _ = 1, sim.drop_index do sim:add_ue { x_m = 1e5, y_m = 0 } end end }]]

local function sum(list, term)
  local total = 0
  for _, member in ipairs(list) do total = total + (term and term(member) or member) end
  return total
end

t.test("the summary of cells is over drops", function()
  local mbps = study:column "SELECT sum(throughput_mbps) / 3 FROM cell_results GROUP BY drop_index"
  local mean, summary = sum(mbps) / 3, study:row "SELECT * FROM summary"
  local deviation = math.sqrt(sum(mbps, function(x) return (x - mean) ^ 2 end) / 2)
  local student = 0.95 * math.sqrt(2 / (1 - 0.95 ^ 2)) -- the closed form for two degrees of freedom
  t.near({ summary.cell_mbps, summary.cell_se, summary.cell_se_ci95 },
    { mean, mean / 5, student * deviation / math.sqrt(3) / 5 }, 1e-9)
  t.equal({ summary.drops, summary.cells, summary.ues, summary.direction }, { 3, 3, 15 + 2, "downlink" })
end)

t.test("the summary of UEs is over all of them, zeros included", function()
  local mbps = study:column "SELECT throughput_mbps FROM ue_results ORDER BY 1"
  t.equal({ #mbps, mbps[6] }, { 51, 0 })
  local summary = study:row "SELECT * FROM summary"
  t.near({ summary.edge_se, summary.ue_mean_mbps, summary.jain },
    { 0, sum(mbps) / 51, sum(mbps) ^ 2 / 51 / sum(mbps, function(x) return x * x end) }, 1e-9)

  local served = t.simulate [[ntisim.system { layout = { rings = 0 }, ue = { per_cell = 2 }, drops = 2,
    duration_s = 0.1, channel = { shadowing_db = 0 }, carrier = { bandwidth_mhz = 3 } }]]
  mbps = served:column "SELECT throughput_mbps FROM ue_results ORDER BY 1"
  t.ok(mbps[1] > 0)
  t.near(served:value "SELECT edge_se FROM summary", (mbps[1] + 0.05 * 11 * (mbps[2] - mbps[1])) / 3, 1e-12)
end)

-- A grant has a row in tb_trace for each of its codewords.
local GRANTS = "(SELECT DISTINCT drop_index, time_s, ue, harq_process, prbs, rank FROM tb_trace)"

t.test("error rates, load and rank agree with the trace of blocks", function()
  local traced = study:row([[
    SELECT avg(CASE WHEN transmission = 1 THEN NOT decoded END) AS first_bler,
      avg(CASE WHEN decoded OR transmission = 2 THEN NOT decoded END) AS residual_bler,
      (SELECT total(prbs) / (3 * 3 * 100 * 25) FROM ]] .. GRANTS .. [[) AS prb_use,
      (SELECT total(prbs * rank) / total(prbs) FROM ]] .. GRANTS .. ") AS mean_rank FROM tb_trace")
  t.ok(traced.residual_bler > 0 and traced.mean_rank > 1)
  t.near(study:row "SELECT first_bler, residual_bler, prb_use, mean_rank FROM summary", traced, 1e-12)
end)

t.test("scheme_usage has a row for each scheme, over all drops", function()
  local used = study:value "SELECT sum(used_prbs) FROM drop_results"
  local counts = study:query [[SELECT scheme, sum(prbs) AS prbs, sum(overridden_prbs) AS overridden
                               FROM scheme_counts GROUP BY scheme ORDER BY scheme]]
  local usage = study:query "SELECT * FROM scheme_usage ORDER BY scheme"
  t.equal(#usage, #counts)
  t.ok(sum(counts, function(row) return row.overridden end) > 0)
  for i, row in ipairs(counts) do
    t.equal(usage[i].scheme, row.scheme)
    t.near({ usage[i].prb_share, usage[i].overridden_share }, { row.prbs / used, row.overridden / row.prbs }, 1e-12)
  end
end)

t.test("params has what the uplink runs with, where that is not what the downlink has", function()
  local result = t.simulate(([[ntisim.system { %s direction = "both", mimo = { mode = "tm4" },
    mac = { scheduler = "rr", max_modulation = "256qam" } }]]):format(t.SMALL))
  local function stored(key) return result:row(("SELECT value FROM params WHERE key = '%s'"):format(key)).value end
  t.equal({ stored "mimo.mode", stored "uplink.mimo.mode", stored "uplink.mac.scheduler" }, { "tm4", "nti", "rr" })
  t.equal({ stored "uplink.mac.max_modulation", stored "sounding.delay_ms" }, { "64qam", 7 })
  t.equal(stored "uplink.mac.mcs", nil)
end)

t.test("params has every parameter of an experiment, with numbers as numbers", function()
  local stored, listed = {}, 0
  for _, row in ipairs(study:query "SELECT key, value, typeof(value) AS type FROM params") do stored[row.key] = row end
  for key, rest in t.ntisim("list", "params", "--format", "csv").out:gmatch "\n([^,]+),([^\n]*)" do
    local alien = rest:find "Only for one node" or rest:find "Only in a [lP]" or rest:find "Only with air = [fw]"
    t.equal(stored[key] == nil, alien ~= nil, key)
    listed = listed + 1
  end
  t.ok(listed > 50)
  for key, expected in pairs { ["enb.power_dbm"] = { 46, "integer" }, duration_s = { 0.1, "real" },
    ["enb.gain_dbi"] = { 14, "integer" }, ["trace.tb"] = { "true", "text" }, ["mac.mcs"] = { nil, "null" } } do
    t.equal({ stored[key].value, stored[key].type }, expected, key)
  end
end)

t.test("runs and scripts say where the rows came from", function()
  local run = study:row "SELECT * FROM runs WHERE drop_index = 3"
  t.equal({ run.experiment, run.point, run.revision, run.seed, run.version, run.simulated_s },
    { "study", "", 1, 1, require("ntisim").version, 0.1 })
  t.ok(run.cpu_s > 0 and run.wall_s > 0)
  local own = t.simulate("ntisim.system {" .. t.SMALL .. "seed = 4294967295 }")
  t.equal(own:row "SELECT name, text FROM scripts", { name = "study.lua", text = t.read "study.lua" })
  t.equal(own:value "SELECT seed FROM runs", 4294967295)
  t.equal(own:value "SELECT cell_se_ci95 IS NULL FROM summary", 1)
end)

t.test("a run that measures nothing has nulls, not zeros", function()
  local stopped = t.simulate("ntisim.system {" .. t.SMALL .. "setup = function(sim) sim:stop() end }")
  t.equal(stopped:row "SELECT drops, cell_se, edge_se, jain, first_bler, prb_use, mean_rank FROM summary",
    { drops = 1 })
end)

t.test("observing changes no result", function()
  local script = "ntisim.system {" .. t.SMALL .. "drops = 2, %s }"
  local plain = t.simulate(script:format "")
  local traced = t.simulate(script:format "trace = { tb = true, csi = true }")
  local watched = t.simulate(script:format [[setup = function(sim)
    for _, name in ipairs { "tb", "csi", "progress", "ue_result" } do sim:on(name, function() sim:random() end) end
    sim:every(0.001, function() for _, ue in ipairs(sim:ues()) do ue:get "geometry_db" end end)
  end]])
  local TRACED = "SELECT (SELECT count(*) FROM tb_trace) > 0 AS tb, (SELECT count(*) FROM csi_trace) > 0 AS csi"
  t.equal(traced:row(TRACED), { tb = 1, csi = 1 })
  t.equal(watched:row(TRACED), { tb = 0, csi = 0 })
  t.equal(traced:everything(), plain:everything())
  t.equal(watched:everything(), plain:everything())
end)

t.done()
