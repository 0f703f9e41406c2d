-- When the eNB overrules the entry that a UE suggests.
local lab = dofile "../lab.lua"
local t = lab.t

local BOTH = 'sweep = { ["mimo.selection"] = { "scheduler", "ue" } }, '

t.test("a fresh report on a steady channel is followed", function()
  local result = lab.run("channel = { matrix = { { 1, j }, { 0.5, 0.4 * j } } }, duration_s = 1", "cell() ue(5)")
  t.equal(result:query "SELECT scheme, overridden_share FROM scheme_usage",
    { { scheme = "pmi-2tx-r1-3", overridden_share = 0 } })
end)

t.test("Doppler: a stale precoder gives way to an open-loop entry", function()
  local result = lab.run([[channel = { fading = "peda" }, ue = { antennas = 1 }, duration_s = 1,
    sweep = { ["ue.speed_kmh"] = { 1, 120 } }]], "cell() ue(8)")
  local suggested = lab.by_value(result, "avg(scheme = 'sfbc')", "csi_trace")
  local sent = lab.by_value(result, "avg(scheme = 'sfbc' AND overridden)", "tb_trace")
  t.ok(suggested[1] < 0.1 and suggested[120] < 0.1)
  t.between(sent[1], 0, 0.1)
  t.between(sent[120], 0.5, 1)
end)

-- The UE reports once, and then falls to an SNR at which one layer carries more. Only its NACKs tell of that.
t.test("HARQ history: an entry that keeps failing is given up", function()
  local result = lab.run(BOTH .. [[channel = { matrix = { { 1, 0.8 * j }, { 0.1, 0.9 } } }, duration_s = 1.5,
    csi = { period_ms = 10000 }, mimo = { mode = "tm4" }]],
    "cell() local node = ue(20) sim:at(0.3, function() tune(node, 0) end)")
  local function ranks(when) return lab.by_value(result, "avg(rank)", "tb_trace", "transmission = 1 AND " .. when) end
  t.equal(ranks "time_s < 0.3", { scheduler = 2, ue = 2 })
  t.near(ranks "time_s > 1", { scheduler = 1, ue = 2 }, 0.25)
end)

t.test("queue: a few bits go on one layer", function()
  local result = lab.run(BOTH .. 'traffic = { kind = "none" }', [[cell() local node = ue(20)
    sim:at(0.02, function() node:send(10) end)
    sim:at(0.05, function() node:send(20000) end)]])
  t.equal(result:column "SELECT DISTINCT rank FROM csi_trace", { 2 })
  t.equal(lab.by_value(result, "rank", "tb_trace", "time_s = 0.02"), { scheduler = 1, ue = 2 })
  t.equal(lab.by_value(result, "overridden", "tb_trace", "time_s = 0.02"), { scheduler = 1, ue = 0 })
  t.equal(lab.by_value(result, "rank", "tb_trace", "time_s = 0.05"), { scheduler = 2, ue = 2 })
end)

t.test("retransmission: a lone block gets all the power at its last chance", function()
  local result = lab.run(BOTH .. "mac = { max_transmissions = 2, target_bler = 0.3 }, duration_s = 0.5",
    "cell() ue(12)")
  local lone = [[(SELECT *, sum(transmission) OVER (PARTITION BY point, time_s) AS total FROM tb_trace)]]
  t.equal(result:column "SELECT DISTINCT rank FROM csi_trace", { 2 })
  t.equal(lab.by_value(result, "avg(rank)", lone, "transmission = 2 AND total < 4"), { scheduler = 1, ue = 2 })
  t.near(lab.by_value(result, "avg(sinr_db)", lone, "transmission = 2 AND total < 4"),
    { scheduler = 12 + lab.db(2), ue = 12 }, 0.01)
end)

t.test("with mimo.selection = ue, new data goes on the entry last suggested", function()
  local result = lab.run([[mimo = { selection = "ue" }, channel = { fading = "eva" }, duration_s = 0.3]],
    'cell() ue(5, { speed_kmh = 120 }) ue(15, { speed_kmh = 30 }) ue(20, { traffic = { kind = "cbr" } })')
  t.equal(result:value "SELECT max(overridden_share) FROM scheme_usage", 0)
  t.equal(result:column [[SELECT DISTINCT scheme = (SELECT scheme FROM csi_trace AS report
      WHERE report.ue = block.ue AND arrival_s <= block.time_s ORDER BY arrival_s DESC LIMIT 1)
    FROM (SELECT ue, time_s, scheme FROM tb_trace GROUP BY ue, time_s HAVING max(transmission) = 1) AS block]], { 1 })
end)

t.test("typed schemes give the rows of the built-in ones that they equal", function()
  local function rows(mode)
    local result = t.simulate(([[
      local j, conj, a, b = ntisim.j, ntisim.conj, ntisim.symbols(2)
      local x = ntisim.symbols(1)
      ntisim.system { %s trace = { tb = true }, ["ue.speed_kmh"] = 15, mimo = { mode = %s } }]]):format(t.SMALL, mode),
      "--set", "duration_s=0.1", "--set", "ue.per_cell=8")
    t.equal(result:value "SELECT count(*) FROM scheme_usage", 3)
    return result:query [[
      SELECT time_s, ue, codeword, rank, mcs, prbs, tbs, round(sinr_db, 2), decoded, overridden FROM tb_trace]]
  end
  local built_in = rows '{ "sfbc", "pmi-2tx-r1-2", "pmi-2tx-r2-2" }'
  t.equal(rows [[{ ntisim.tram({ { a, b }, { -conj(b), conj(a) } }, { name = "first" }),
                   ntisim.tram({ { 3 * x }, { 3 * j * x } }, { name = "second" }),
                   ntisim.tram({ { a + b }, { j * a - j * b } }, { name = "third" }) }]], built_in)
end)

t.test("a scheme of rank 3/4 carries three quarters of the bits", function()
  local result = t.simulate [[
    local conj, a, b, c = ntisim.conj, ntisim.symbols(3)
    ntisim.system { layout = { kind = "none" }, channel = { path_loss = 60 }, enb = { antennas = 1 },
      mac = { mcs = 20 }, trace = { tb = true }, duration_s = 0.01,
      mimo = { mode = ntisim.tram { { a, conj(b), 0, c } } },
      setup = function(sim) sim:add_enb {} sim:add_ue {} end }]]
  local block = result:row "SELECT * FROM tb_trace WHERE time_s = 0.101"
  t.equal({ block.rank, block.coded_bits }, { 0.75, 6 * 50 * 126 * 0.75 })
  t.near(block.tbs, 0.75 * 19848, 0.02 * 19848)
end)

t.done()
