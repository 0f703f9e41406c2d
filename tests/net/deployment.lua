-- Masks, blank subframes, carriers, site lists, measured patterns, hotspots and coverage maps.
local lab = dofile "../lab.lua"
local t, db = lab.t, lab.db

local SIMPLE = 'mimo = { mode = "simo" }, enb = { antennas = 1 }, ue = { antennas = 1 }, '

--- In a network of the lab, with no fading, a cell at each level and a UE on each.
local PAIR = "local a, b = cell(0, %s), cell(%g, %s) ue(%g):attach(a) ue(30):attach(b) "

t.test("a mask sets the signal and the interference on each PRB, in both PHYs", function()
  local result = lab.run(SIMPLE .. [[carrier = { bandwidth_mhz = 3 },
    sweep = { ["phy.model"] = { "abstract", "bit-true" } },
    mac = { mcs = 3 }, duration_s = 0.03]], PAIR:format("{ power_mask = { 2, 0 } }", -10,
      "{ power_mask = { 0.5, 1.5 } }", 13))
  local expected_db = db(2 * 10 ^ 1.3 / (1 + 0.5 * 10 ^ 0.3))
  t.equal(result:query "SELECT DISTINCT first_prb, prbs FROM tb_trace WHERE ue = 1", { { first_prb = 0, prbs = 8 } })
  t.near(lab.by_value(result, "avg(sinr_db)", "tb_trace", "ue = 1 AND time_s > 0.01"),
    { abstract = expected_db, ["bit-true"] = expected_db }, 0.3)
  t.near(result:column "SELECT geometry_db FROM ue_results WHERE ue = 1", { expected_db, expected_db }, 1e-5)
end)

t.test("link adaptation knows a mask without an outer loop, in every kind of mode and report", function()
  local function mean_mcs(settings, body)
    return lab.run("mac = { olla_step_db = 0 }, warmup_s = 0.1, " .. settings, body)
      :value "SELECT avg(mcs) FROM tb_trace WHERE ue = 1 AND time_s > 0.1"
  end
  for _, settings in ipairs { 'mimo = { mode = "tm2" }, csi = { report = "pucch-1-1" }', 'mimo = { mode = "tm6" }',
    'mimo = { mode = "tm7" }', 'mimo = { mode = "tm9", rank = 1 }, csi = { report = "explicit" }' } do
    local masked = PAIR:format("{ power_mask = { 0, 3, 0 } }", 0, "{ power_mask = { 1.5, 0, 1.5 } }", 2)
    t.near(mean_mcs(settings, masked), mean_mcs(settings, ("cell() ue(%g)"):format(2 + db(3))), 1.01, settings)
  end
end)

t.test("the two PHYs agree under soft reuse, with pairs on computed beams too", function()
  local result = t.simulate [[ntisim.system { layout = { rings = 0 }, ue = { per_cell = 4 }, enb = { reuse = "soft" },
    carrier = { bandwidth_mhz = 3 }, duration_s = 0.15, phy = { audit = 1 },
      sweep = { ["mimo.mode"] = { "nti", "tm9" } } }]]
  for _, row in ipairs(result:query "SELECT * FROM summary") do
    t.near(row.audit_real_bler, row.audit_predicted_bler, 0.03, row.point)
    t.between(row.first_bler, 0.02, 0.2, row.point)
  end
end)

t.test("a mask that is even is a change of power, for pairs and clusters too", function()
  for _, mode in ipairs { "tm5", "tm9", "tm10" } do
    local function rate(keys)
      return t.simulate(([[ntisim.system { layout = { rings = 0, isd_m = 2000 }, ue = { per_cell = 3 }, enb = %s,
        carrier = { bandwidth_mhz = 3 }, csi = { averaging_ms = 1 }, duration_s = 0.2,
          mimo = { mode = "%s" } }]]):format(keys, mode))
        :value "SELECT cell_se FROM summary"
    end
    t.near(rate "{ power_dbm = 36, power_mask = { 0.1 } }" / rate "{ power_dbm = 26 }", 1, 0.06, mode)
  end
end)

t.test("under hard reuse neighbours keep to their thirds at the same total power, in both directions", function()
  local result = lab.run(SIMPLE .. 'direction = "both", enb = { reuse = "hard", antennas = 1 }', [[
    for group = 1, 3 do ue(0):attach(cell(0, { reuse_group = group })) end]])
  local rows = result:query [[SELECT min(first_prb) AS first, max(first_prb + prbs) AS beyond, avg(sinr_db) AS sinr_db
    FROM tb_trace GROUP BY direction, ue ORDER BY direction, ue]]
  for i, row in ipairs(rows) do
    t.ok(i % 3 == 0 or row.beyond <= rows[i + 1].first)
    t.between(row.beyond - row.first, 12, 18)
    if i <= 3 then t.near(row.sinr_db, db(50 / (row.beyond - row.first)), 0.01) end
  end
  t.equal(result:column "SELECT DISTINCT iot_db > 0 FROM cell_results WHERE direction = 'uplink'", { 1 })
end)

t.test("under fractional reuse the edge has its own band, and the centre the common one", function()
  local result = lab.run(SIMPLE .. 'enb = { reuse = "fractional", edge_share = 0.52, edge_db = 5, antennas = 1 }',
    'cell(0, { reuse_group = 3 }) print(ue(6):get "at_edge", ue(4):get "at_edge")')
  t.contains(result.out, "false\ttrue")
  t.equal(result:query "SELECT min(first_prb) AS first, max(first_prb + prbs) AS beyond FROM tb_trace GROUP BY ue",
    { { first = 0, beyond = 24 }, { first = 42, beyond = 50 } })
end)

t.test("sites of one cell each get reuse groups that no neighbour shares", function()
  local result = t.simulate [[ntisim.system { layout = { rings = 2, sectors = 1, wrap_around = false }, warmup_s = 0,
    ue = { per_cell = 0 }, enb = { reuse = "hard", pattern = "omni" }, trace = { tb = true }, duration_s = 0.02,
    setup = function(sim)
      for _, enb in ipairs(sim:enbs()) do sim:add_ue { x_m = enb:get "x_m" + 40, y_m = enb:get "y_m" }:attach(enb) end
    end }]]
  t.equal(result:row [[WITH c AS (SELECT cell, x_m, y_m,
    min(first_prb) AS prb FROM cell_results JOIN tb_trace USING (cell)
    GROUP BY cell) SELECT count(*) AS pairs, sum(a.prb = b.prb) AS alike FROM c a JOIN c b
    WHERE a.cell < b.cell AND (a.x_m - b.x_m) * (a.x_m - b.x_m) + (a.y_m - b.y_m) * (a.y_m - b.y_m) < 501 * 501]],
    { pairs = 42, alike = 0 })
end)

t.test("a block whose PRBs a new mask closes is sent afresh", function()
  local result = lab.run(SIMPLE .. [[direction = "both", traffic = { kind = "none", retransmit = true }, duration_s = 1,
    mac = { target_bler = 0.5, olla_step_db = 1 }]], [[local enb, node = cell(), ue(5)
    node:send(60000, "downlink") node:send(60000, "uplink")
    sim:at(0.04, function() enb:set { power_mask = { 0, 0, 0, 1 } } end)]])
  t.ok(result:value "SELECT min(first_prb) FROM tb_trace WHERE time_s >= 0.04" >= 36)
  t.equal(result:column "SELECT delivered_bits FROM ue_results", { 480000, 480000 })
end)

t.test("range expansion moves a UE, which almost-blank subframes then serve on reports of their own", function()
  local result = lab.run(SIMPLE .. "warmup_s = 0.3, duration_s = 0.4", [[
    local macro = cell(0, { blank_subframes = 2 })
    cell(-15, { bias_db = 15.1 })
    ue(30):attach(macro) ue(30)]])
  t.equal(result:column "SELECT cell FROM ue_results", { 1, 2 })
  for _, block in ipairs(lab.blocks(result, "time_s > 0.3")) do
    t.equal(block.ms % 8 < 2, block.ue == 2)
    if block.ue == 2 then t.ok(math.abs(block.sinr_db - 15) < 0.01 and block.mcs >= 20) end
  end
  local cqis = result:query "SELECT protected, max(cqi) AS cqi FROM csi_trace WHERE ue = 2 AND time_s > 0.3 GROUP BY 1"
  t.ok(cqis[1].cqi == 0 and cqis[2].cqi >= 11)
  t.near(result:column "SELECT prb_use FROM cell_results", { 0.75, 0.25 }, 0.01)
end)

t.test("almost-blank subframes protect the uplink too", function()
  local result = lab.run(SIMPLE .. 'direction = "uplink", warmup_s = 0.3, duration_s = 0.2',
    PAIR:format("{ blank_subframes = 4 }", 0, "{}", 30))
  local sets = result:query [[SELECT ue, round(time_s * 1000) % 8 < 4 AS blank, avg(mcs) AS mcs FROM tb_trace
    WHERE time_s > 0.3 GROUP BY 1, 2]]
  t.equal({ #sets, sets[1].ue, sets[1].blank }, { 3, 1, 0 })
  t.ok(sets[3].mcs > sets[2].mcs + 8)
end)

t.test("cells on different carriers do not meet, in either direction", function()
  for _, keys in ipairs { '{ carrier = "b" }', "{ frequency_ghz = 2.1 }" } do
    local result = lab.run(SIMPLE .. 'direction = "both", mac = { mcs = 0 }', PAIR:format("{}", 20, keys, 10))
    t.near(result:column "SELECT geometry_db FROM ue_results WHERE ue = 1", { 10, 10 }, 1e-9)
    t.near(result:column "SELECT min(sinr_db) FROM tb_trace WHERE ue = 1 GROUP BY direction",
      { 10, -106 + 174 - db(180e3) - 5 }, 0.01)
  end
end)

t.test("a cell's frequency sets its path loss, and UEs share out the carriers of one antenna", function()
  local result = lab.run('channel = { path_loss = "free-space" }, duration_s = 0.001', [[
    cell(0, { carrier = 1 }) cell(0, { carrier = 2 }) cell(0, { carrier = 3 })
    ue(0, { x_m = 500 }):attach(cell(-9, { frequency_ghz = 4 }))
    for _ = 1, 300 do ue(0, { x_m = 500 }) end]])
  local losses = result:column "SELECT coupling_loss_db FROM ue_results WHERE ue <= 2"
  t.near(losses[1] - losses[2], db(4), 1e-9)
  t.near(result:column "SELECT ues / 300.0 FROM cell_results WHERE cell <= 3", { 1 / 3, 1 / 3, 1 / 3 },
    lab.share_tolerance(1 / 3, 300))
end)

t.test("a cell that is off neither serves nor disturbs, and its UEs move on", function()
  local result = lab.run(SIMPLE .. 'direction = "both", trace = { handover = true, tb = true }, duration_s = 0.2', [[
    local a, b = cell(), cell(-10)
    local node = ue(20)
    sim:at(0.05, function() a:set { on = false } print(node:get "cell", pcall(node.attach, node, a)) end)
    sim:at(0.1, function() b:set { on = false } print(node:get "cell") end)
    sim:at(0.15, function() a:set { on = true } end)]])
  t.contains(result.out, "2\tfalse\t", "cell 1, which is off", "\nnil")
  for _, block in ipairs(lab.blocks(result)) do t.equal(block.cell, ({ 1, 2, 0, 1 })[block.ms // 50 + 1]) end
  t.equal(result:query "SELECT time_s, from_cell, to_cell, cause FROM handover_trace",
    { { time_s = 0.05, from_cell = 1, to_cell = 2, cause = "cell-off" }, { time_s = 0.1, from_cell = 2,
      cause = "cell-off" } })
  t.near(result:column "SELECT geometry_db FROM ue_results", { 20, 20 }, 1e-9)
end)

t.test("a cluster goes on with one of its cells off, and refuses cells that differ", function()
  local study = [[ntisim.system { %s mimo = { mode = "tm10" }, trace = { tb = true }, direction = "both",
    enb = { joint_reception = true }, setup = function(sim) sim:enbs()[2]:set %s end }]]
  local result = t.simulate(study:format(t.SMALL, "{ on = false }"))
  t.equal(result:query "SELECT DISTINCT ues, prb_use FROM cell_results WHERE cell = 2", { { ues = 0 } })
  t.ok(result:value "SELECT min(cell_se) FROM summary" > 0.1)
  t.contains(t.run(study:format(t.SMALL, "{ blank_subframes = 1 }")).err, "the same almost-blank subframes")
  t.contains(t.run(study:format(t.SMALL, "{ power_mask = { 1, 0 } }")).err, "the same power mask")
end)

t.test("a site list gives the cells, and is one of the run's inputs", function()
  t.write("cells.csv", "x,y,azimuth,height,power,earfcn\n0,0,90,20,40,6400\n900,100,,,,1300\n")
  local study = [[ntisim.system { layout = { kind = "sites", file = "cells.csv", radius_m = 300 }, warmup_s = 0,
    duration_s = 0.001, ue = { per_cell = 100, idle_ms = 0 } }]]
  local result = t.simulate(study, "-o", "sites.db")
  t.equal(result:query [[SELECT x_m, azimuth_deg, power_dbm, frequency_ghz, carrier FROM cell_results
    WHERE cell IN (1, 4)]], {
    { x_m = 0, azimuth_deg = 90, power_dbm = 40, frequency_ghz = 0.816, carrier = "6400" },
    { x_m = 900, azimuth_deg = 240, power_dbm = 46, frequency_ghz = 1.815, carrier = "1300" } })
  local row = result:row [[SELECT min(r) AS least, max(r) AS most, avg(r < 150 * 150) AS inner FROM (
    SELECT min(x_m * x_m + y_m * y_m, (x_m - 900) * (x_m - 900) + (y_m - 100) * (y_m - 100)) AS r FROM ue_results)]]
  t.ok(row.least >= 35 ^ 2 and row.most <= 300 ^ 2)
  t.near(row.inner, (150 ^ 2 - 35 ^ 2) / (300 ^ 2 - 35 ^ 2), lab.share_tolerance(0.25, 400))
  t.write("cells.csv", "x,y\n0,0\n")
  t.equal(t.ntisim("redo", "sites.db").status, 0, "redo has its own copy")
  t.equal(t.simulate(study, "-o", "sites.db"):row "SELECT revision, cells FROM runs JOIN summary",
    { revision = 2, cells = 3 })
  t.equal(t.simulate(study, "--set", "layout.sectors=1"):value "SELECT count(*) FROM cell_results", 1)
end)

t.test("UEs are no denser where the discs of two sites overlap", function()
  local result = t.simulate [[ntisim.system { layout = { file = { { x_m = -50, y_m = 0 }, { x_m = 50, y_m = 0 } },
    radius_m = 100, min_distance_m = 0, sectors = 1 }, ue = { per_cell = 1000 }, warmup_s = 0, duration_s = 0.001 }]]
  local lens = 2 * math.pi / 3 - math.sqrt(3) / 2
  t.near(result:value "SELECT avg((abs(x_m) + 50) * (abs(x_m) + 50) + y_m * y_m < 1e4) FROM ue_results",
    lens / (2 * math.pi - lens), lab.share_tolerance(0.25, 2000))
end)

t.test("a measured pattern gives the antenna's gain, with its tilt or another", function()
  local lines = { "NAME made-up", "GAIN 17 dBi", "HORIZONTAL 360" }
  for angle = 0, 359 do lines[#lines + 1] = ("%d %g"):format(angle, angle < 120 and angle / 4 or (360 - angle) / 8) end
  lines[#lines + 1] = "VERTICAL 360"
  for angle = 0, 359 do lines[#lines + 1] = ("%d %g"):format(angle, math.min(math.abs((angle + 174) % 360 - 180),
    30)) end
  t.write("panel.msi", table.concat(lines, "\n"))
  local result = lab.run('enb = { pattern = ntisim.read_pattern "panel.msi", height_m = 101.5 }, duration_s = 0.001', [[
    local enb, node = cell(0, { azimuth_deg = 50 }), ue(0, { x_m = 100 / math.tan(math.rad(10)) })
    for _, keys in ipairs { {}, { azimuth_deg = 130 }, { tilt_deg = 10 }, { gain_dbi = 10 } } do
      enb:set(keys)
      sim:record(enb:get "pattern".name, 100 - node:get "coupling_loss_db")
    end]])
  t.near(result:column "SELECT value FROM records WHERE name = 'made-up'", { 17 - 10 - 4, 17 - 5 - 4, 17 - 5, 10 - 5 },
    1e-4)
end)

t.test("hotspots have their share of the UEs, and their pico cells their own loss", function()
  local result = t.simulate [[ntisim.system { layout = { rings = 0, wrap_around = false }, hotspot = { per_cell = 1,
    share = 0.6 },
    pico = { bias_db = 100 }, ue = { per_cell = 200 }, channel = { shadowing_db = 0 }, warmup_s = 0,
      duration_s = 0.001 }]]
  local near = 0
  for _, row in ipairs(result:query [[SELECT coupling_loss_db, power_dbm, u.x_m - c.x_m AS x, u.y_m - c.y_m AS y
    FROM ue_results u JOIN cell_results c USING (cell)]]) do
    local distance_m = math.sqrt(row.x ^ 2 + row.y ^ 2)
    t.near({ row.power_dbm, row.coupling_loss_db }, { 30, 140.7 + 3.67 * db(math.max(distance_m, 1) / 1000) + 20 - 5 },
      1e-6)
    near = near + (distance_m <= 40 and 1 or 0)
  end
  t.near(near / 600, 0.6 + 0.4 * 3 * math.pi * 40 ^ 2 / (500 ^ 2 * math.sqrt(0.75)), lab.share_tolerance(0.6, 600))
end)

t.test("a coverage map has what a UE would have at each point of a square grid, and changes no result", function()
  local study = [[ntisim.system { layout = { rings = 0 }, ue = { per_cell = 0 }, warmup_s = 0, duration_s = 0.01,
    enb = { reuse = "soft" }, setup = function(sim)
      sim:add_enb { x_m = 120, y_m = 40, power_dbm = 30, bias_db = 6 }
      for x_m = -300, 300, 100 do for y_m = -300, 300, 100 do sim:add_ue { x_m = x_m, y_m = y_m } end end
    end }]]
  local result = t.simulate(study, "--set", "coverage.step_m=100")
  local columns = "SELECT x_m, y_m, cell, coupling_loss_db, geometry_db FROM %s ORDER BY x_m, y_m"
  t.equal(result:query(columns:format "coverage"), result:query(columns:format "ue_results"))
  t.equal(result:column "SELECT delivered_bits FROM ue_results",
    t.simulate(study):column "SELECT delivered_bits FROM ue_results")
  t.contains(t.run(study, "--set", "coverage.step_m=0.1").err, "a map of 5775 by 5775 points")
end)

t.test("what is too large or cannot work is refused before any run", function()
  local function refused(body, ...) t.run(("ntisim.system { %s }"):format(body)):refused(...) end
  t.write("many.csv", "x,y\n" .. ("1,1\n"):rep(7000):gsub("()1,", function(at) return at .. "," end))
  t.write("tall.csv", "x,y,height\n0,0,30\n5,5,200000\n")
  refused('layout = { file = "many.csv" }', "21000 cells; at most 20000")
  refused('layout = { file = "many.csv", sectors = 1 }', "7000 cells and 70000 UEs; their product")
  refused("ue = { per_cell = 4000 }", "228000 UEs; at most 200000")
  refused('layout = { file = "tall.csv" }', "tall.csv:3:")
  refused('layout = { file = "none.csv" }', "none.csv")
  refused('layout = { kind = "sites" }', "needs a site list")
  refused("layout = { file = { { x_m = 1 } } }", "y_m in row 1 of layout.file must be a number")
  refused("enb = { power_mask = { 0, 0 } }", "no whole group")
  refused("enb = { power_mask = { 1, -1 } }", "each 0 to 100")
  refused('enb = { power_mask = { 1 }, reuse = "soft" }', "its own mask")
  refused('air = "fh-ofdma", enb = { reuse = "hard" }', "hops")
end)

t.done()
