-- Nodes that differ from each other, and that change in mid-run.
local lab = dofile "../lab.lua"
local t, db = lab.t, lab.db

t.test("each link has the codebook of its own antenna counts", function()
  local result = lab.run('channel = { fading = "eva" }, traffic = { kind = "none" }, duration_s = 0.2', [[
    for _, antennas in ipairs { 1, 2, 4 } do
      local enb = cell(0, { antennas = antennas })
      for _, own in ipairs { 1, 2, 3, 8 } do ue(40, { antennas = own }):attach(enb) end
    end]])
  t.equal(result:column "SELECT max(rank) FROM csi_trace GROUP BY ue ORDER BY ue",
    { 1, 1, 1, 1, 1, 2, 2, 2, 1, 2, 3, 4 })
  t.equal(result:column [[SELECT count(*) FROM csi_trace
    WHERE scheme LIKE '%tx%' AND scheme NOT LIKE '%-' || (1 << (cell - 1)) || 'tx%']], { 0 })
end)

t.test("each UE has its own antennas and receiver", function()
  local result = lab.run('mimo = { mode = "simo" }', [[cell()
    for antennas = 1, 8 do ue(3, { antennas = antennas, receiver = antennas % 2 == 0 and "mrc" or "irc" }) end]])
  local sinrs = result:column "SELECT avg(sinr_db) FROM tb_trace GROUP BY ue ORDER BY ue"
  for antennas = 1, 8 do t.near(sinrs[antennas], 3 + db(antennas), 0.01) end
end)

t.test("a change takes effect in its own subframe", function()
  local result = lab.run('mimo = { mode = "simo" }, ue = { antennas = 1 }, mac = { mcs = 0 }', [[
    local enb, node = cell(), ue(10)
    sim:at(0.02, function() enb:set { power_dbm = enb:get "power_dbm" - 3 } end)
    sim:at(0.04, function() enb:set { gain_dbi = 5 } end)
    sim:at(0.06, function() tune(node, 6) end)
    sim:at(0.08, function() enb:set { pattern = "3gpp-2d", azimuth_deg = 35 } node:set { y_m = 100 } end)]])
  for _, block in ipairs(lab.blocks(result)) do
    t.near(block.sinr_db, ({ 10, 7, 12, 8, 5 })[block.ms // 20 + 1], 0.01)
  end
end)

t.test("a cell that is added in mid-run disturbs while it has a UE", function()
  local result = lab.run("enb = { antennas = 1 }, ue = { antennas = 1 }, mac = { mcs = 0 }", [[
    cell() ue(10)
    local late, node
    sim:at(0.02, function() late = cell(-10) end)
    sim:at(0.041, function() node = ue(30) node:attach(late) end)
    sim:at(0.08, function() node:remove() end)]])
  for _, block in ipairs(lab.blocks(result, "ue = 1")) do
    t.near(block.sinr_db, block.ms >= 47 and block.ms < 80 and db(5) or 10, 0.01, block.ms .. " ms")
  end
  t.near(result:value "SELECT geometry_db FROM ue_results WHERE ue = 1", db(5), 1e-9)
end)

t.test("setting a key to the value that it has changes nothing", function()
  local function rows(body)
    return t.simulate(([[ntisim.system { %s setup = function(sim) sim:every(0.007, function() %s end) end }]])
      :format(t.SMALL, body)):everything()
  end
  t.equal(rows [[
    for _, node in ipairs(sim:ues()) do node:set { speed_kmh = 3 } node:attach(sim:enbs()[node:get "cell"]) end
    sim:enbs()[2]:set { power_dbm = 46 }]], rows "")
end)

t.test("a UE that comes back from an outage is served as before", function()
  local result = lab.run([[sweep = { ["csi.report"] = { "pusch-3-1", "pusch-1-2", "pucch-1-1", "ideal" } },
    mimo = { rank = 1 }, duration_s = 0.6]], [[
    cell() local node = ue(30)
    sim:at(0.1, function() tune(node, -40) end)
    sim:at(0.3, function() tune(node, 30) end)]])
  t.equal(lab.by_value(result, "count(*)", "tb_trace", "time_s BETWEEN 0.15 AND 0.3"), {})
  t.equal(lab.by_value(result, "max(tbs)", "tb_trace", "time_s > 0.5"),
    lab.by_value(result, "max(tbs)", "tb_trace", "time_s < 0.1"))
end)

t.test("constant-rate traffic follows a change of rate, to the byte", function()
  local result = lab.run('traffic = { kind = "cbr", rate_mbps = 0.0123 }, duration_s = 1', [[
    cell() local node = ue(20)
    sim:at(0.8, function() node:set { ["traffic.rate_mbps"] = 2 } end)]])
  t.equal(result:value "SELECT offered_bits FROM ue_results", 9840 + 400000)
end)

t.test("a node's own receiver must suit the scheme, whichever node came first", function()
  local function refusal(keys, body)
    local result = t.run(([[ntisim.system { layout = { kind = "none" }, warmup_s = 0, duration_s = 0.02, %s,
      mimo = { mode = "sm2" }, setup = function(sim) local enb, ue = sim:add_enb {}, sim:add_ue { y_m = 90 } %s end }]])
      :format(keys, body))
    t.equal(result.status, 2)
    return result.err
  end
  local DOWN = 'ue = { antennas = 1, receiver = "ml" }'
  t.contains(refusal(DOWN, 'sim:add_ue { y_m = 80, receiver = "zf" }'), "receiver of UE 2", "sends 2 layers")
  t.contains(refusal(DOWN, 'sim:at(0.01, function() ue:set { receiver = "zf" } end)'), "receiver of UE 1")
  t.contains(refusal([[direction = "uplink", waveform = { spreading = "none" }, ue = { tx_antennas = 2 },
    enb = { antennas = 1, receiver = "ml" }]], 'enb:set { receiver = "zf" }'), "receiver of cell 1")
end)

t.test("a UE takes little memory until it is on the air, so that an endless loop soon meets the limit", function()
  local result = t.run [[ntisim.system { direction = "both", setup = function(sim)
    local function peak() os.execute "grep VmHWM /proc/$PPID/status" end
    peak()
    for i = 1, 20000 do sim:add_ue { x_m = i % 500, y_m = 50 } end
    peak()
    error "enough" end }]]
  local before_kib, after_kib = result.out:match "(%d+) kB.-(%d+) kB"
  t.between((after_kib - before_kib) / 20000, 0, 1.5, "KiB for each")
end)

t.test("a UE that is added as the results are written has no row", function()
  local result = lab.run("duration_s = 0.01", 'cell() ue(9) sim:on("ue_result", function() ue(9) end)')
  t.equal(result:column "SELECT ue FROM ue_results", { 1 })
end)

t.done()
