-- Faults that users have met in other simulators. Those of the receivers and of Hata's model are among the C tests.
local lab = dofile "../lab.lua"
local t = lab.t

t.test("pitfall: the rank follows the channel", function()
  local function schemes(matrix)
    return lab.run(('channel = { matrix = %s }, ue = { receiver = "mmse" }'):format(matrix), "cell() ue(20)")
      :query "SELECT DISTINCT rank, round(sinr_db, 2) AS sinr_db FROM tb_trace"
  end
  t.equal(schemes "{ { 1, 0 }, { 0, 1 } }", { { rank = 2, sinr_db = 16.99 } })
  t.equal(schemes "{ { 1, 1 }, { 1, 1 } }", { { rank = 1, sinr_db = 26.02 } })
end)

t.test("pitfall: the second codeword is sent", function()
  local result = lab.run("carrier = { bandwidth_mhz = 20, control_symbols = 1 }", "cell() ue(40)")
  t.equal(result:query "SELECT codeword, tbs, decoded FROM tb_trace WHERE time_s = 0.051 ORDER BY codeword",
    { { codeword = 1, tbs = 75376, decoded = 1 }, { codeword = 2, tbs = 75376, decoded = 1 } })
end)

t.test("pitfall: no rate is above the standard's", function()
  local sweep = 'sweep = { ["carrier.bandwidth_mhz"] = { 1.4, 3, 5, 10, 15, 20 } }, mimo = { rank = 1 }'
  local result = lab.run(sweep .. ", carrier = { control_symbols = 1 }", "cell() ue(50)")
  t.equal(lab.by_value(result, "max(tbs)", "tb_trace"),
    { [1.4] = 4392, [3] = 11064, [5] = 18336, [10] = 36696, [15] = 55056, [20] = 75376 })
  for _, more in ipairs { "", ", mac = { mcs = 28 }", ', mac = { max_modulation = "256qam" }' } do
    result = lab.run(sweep .. ", enb = { antennas = 4 }" .. more, 'cell() ue(50) ue(50, { traffic = "cbr" })')
    t.between(result:value [[SELECT max((tbs + 24.0 + 24 * (tbs > 6120) * ((tbs + 6143) / 6120)) / coded_bits)
      FROM tb_trace WHERE transmission = 1]], 0.88, 0.93)
  end
end)

t.test("pitfall: the short last group of PRBs is used", function()
  local result = lab.run("carrier = { bandwidth_mhz = 5 }, warmup_s = 0.01", "cell() ue(10)")
  t.equal(result:column "SELECT DISTINCT prbs FROM tb_trace", { 25 })
  t.equal(result:value "SELECT prb_use FROM summary", 1)
end)

t.test("pitfall: shadowing has its deviation, not its variance", function()
  local count = 3000
  local result = lab.run("channel = { shadowing_db = 8 }, duration_s = 0.001",
    ("cell() for i = 1, %d do ue(0, { x_m = 1e7 * sim:random(), y_m = 1e7 * sim:random() }) end"):format(count))
  local row = result:row [[SELECT avg(coupling_loss_db) AS mean,
    avg((coupling_loss_db - 100) * (coupling_loss_db - 100)) AS variance FROM ue_results]]
  t.near(row.mean, 100, lab.SIGMAS * 8 / math.sqrt(count))
  t.near(math.sqrt(row.variance), 8, lab.SIGMAS * 8 / math.sqrt(2 * count))
end)

t.test("pitfall: link adaptation does not drift", function()
  local result = lab.run([[sweep = { ["csi.bias_db"] = { -3, 3 } }, warmup_s = 1, duration_s = 10,
    trace = { tb = false, csi = false }]], "cell() ue(9)")
  t.near(lab.by_value(result, "first_bler", "summary"), { [-3] = 0.1, [3] = 0.1 }, 0.01)
end)

t.test("pitfall: a dead UE takes no resources, and counts as zero", function()
  local result = lab.run('sweep = { ["mac.scheduler"] = { "pf", "rr", "max-rate", "equal-rate" } }, warmup_s = 0.02',
    "cell() ue(-20) ue(20)")
  t.equal(result:query "SELECT DISTINCT ue, prbs FROM tb_trace", { { ue = 2, prbs = 50 } })
  t.equal(result:column "SELECT DISTINCT throughput_mbps FROM ue_results WHERE ue = 1", { 0 })
  for _, row in ipairs(result:query "SELECT * FROM summary") do
    t.near({ row.prb_use, row.jain, row.ue_mean_mbps, row.edge_se },
      { 1, 0.5, row.cell_mbps / 2, 0.05 * row.cell_se }, 1e-9)
  end
end)

t.test("pitfall: UEs out of range give finite results and one warning", function()
  local result = t.simulate [[ntisim.system { layout = { kind = "none" }, duration_s = 0.05, setup = function(sim)
    sim:add_enb {}
    for _, y_m in ipairs { 0, 6e3, 1e5 } do sim:add_ue { y_m = y_m } end
  end }]]
  t.equal(t.occurrences(result.err, "outside its range"), 1)
  t.equal(result:column [[SELECT throughput_mbps > 0 FROM ue_results
    WHERE abs(coupling_loss_db) + abs(geometry_db) + throughput_mbps < 1000 ORDER BY ue]], { 1, 0, 0 })
end)

t.test("pitfall: no hidden cap on the UEs of a cell", function()
  for _, count in ipairs { 41, 321 } do
    local result = lab.run("duration_s = 0.5, trace = { csi = false }",
      ("cell() for _ = 1, %d do ue(20) end"):format(count))
    t.equal(result:value "SELECT count(*) FROM ue_results WHERE throughput_mbps > 0", count)
  end
end)

t.test("pitfall: no bits are lost when a UE changes its cell or leaves", function()
  local result = lab.run("duration_s = 1, mac = { target_bler = 0.3, max_transmissions = 2 }, " ..
    'channel = { fading = "tu6" }, ue = { speed_kmh = 60 }, traffic = { kind = "cbr", rate_mbps = 4 }', [[
    local cells, staying, leaving, turn = { cell(), cell() }, ue(10), ue(10), 0
    sim:every(0.05, function() turn = turn + 1 staying:attach(cells[turn % 2 + 1]) end)
    sim:at(0.5, function() leaving:remove() end)]])
  local rows = result:query "SELECT * FROM ue_results ORDER BY ue"
  t.equal({ rows[1].offered_bits, rows[2].offered_bits, rows[2].pending_bits }, { 4e6, 2e6, 0 })
  for _, row in ipairs(rows) do
    t.equal(row.offered_bits, row.delivered_bits + row.dropped_bits + row.pending_bits)
    t.ok(row.delivered_bits > 0 and row.dropped_bits > 0 and row.pending_bits >= 0)
  end
  t.equal(result:value "SELECT count(DISTINCT cell) FROM tb_trace WHERE ue = 1", 2)
end)

t.test("pitfall: blocks that are cut off by a change of cell arrive once", function()
  local result = lab.run("duration_s = 1.5, mac = { target_bler = 0.3, max_transmissions = 8 }", [[
    local cells, node, turn = { cell(), cell() }, ue(8, { traffic = "none" }), 0
    node:send(500000)
    sim:every(0.05, function() turn = turn + 1 node:attach(cells[turn % 2 + 1]) end)]])
  t.ok(result:value "SELECT first_bler FROM summary" > 0.1)
  t.equal(result:row "SELECT delivered_bits, dropped_bits, pending_bits FROM ue_results",
    { delivered_bits = 4e6, dropped_bits = 0, pending_bits = 0 })
end)

t.test("pitfall: load is not taken for capacity", function()
  local result = lab.run([[sweep = { ["carrier.bandwidth_mhz"] = { 1.4, 20 } }, warmup_s = 0.1, duration_s = 1,
    traffic = { kind = "cbr", rate_mbps = 0.5 }]], "cell() ue(15)")
  t.near(lab.by_value(result, "cell_mbps", "summary"), { [1.4] = 0.5, [20] = 0.5 }, 0.01)
  local use = lab.by_value(result, "prb_use", "summary")
  t.ok(use[1.4] > 3 * use[20] and use[1.4] < 1)
end)

t.test("pitfall: tracing changes no result", function()
  local study = ("ntisim.system { %s }"):format(t.SMALL)
  t.equal(t.simulate(study, "--set", "trace.tb=true", "--set", "trace.csi=true"):query [[
    SELECT ue, delivered_bits, dropped_bits, pending_bits FROM ue_results]],
    t.simulate(study):query "SELECT ue, delivered_bits, dropped_bits, pending_bits FROM ue_results")
end)

t.done()
