-- UEs that move, and their handovers.
local lab = dofile "../lab.lua"
local t = lab.t

local NARROW = 'carrier = { bandwidth_mhz = 1.4 }, mimo = { mode = "simo" }, enb = { antennas = 1 }, '

-- The loss grows by 1 dB in 10 m, so a UE at 50 m/s sees the difference between two cells change by 10 dB a second.
-- The cells are equal at 1 s.
local ROAD = NARROW .. [[channel = { path_loss = function(m) return 100 + m / 10 end }, duration_s = 3,
  trace = { handover = true, tb = true }, ue = { mobility = "straight", speed_kmh = 180, heading_deg = 90 }, ]]
local DRIVE = "cell() cell(0, { x_m = 400 }) local node = ue(50, { x_m = 150 }) "

t.test("a UE goes straight at its speed, and on from where it is when that changes", function()
  local result = lab.run(ROAD .. 'duration_s = 1, handover = { rule = "none" }', DRIVE .. [[
    sim:at(0.333, function() sim:record("x", node:get "x_m") node:set { heading_deg = 0, speed_kmh = 36 } end)
    sim:at(0.8, function() node:set { x_m = 30 } end)]])
  t.near(result:value "SELECT value FROM records", 166.65, 1e-9)
  t.near(result:row "SELECT x_m, y_m, coupling_loss_db FROM ue_results",
    { x_m = 30, y_m = 6.67, coupling_loss_db = 100 + math.sqrt(30 ^ 2 + 6.67 ^ 2) / 10 }, 1e-9)
end)

t.test("A3 waits for the hysteresis, the filter's lag and the time to trigger", function()
  for _, case in ipairs { { 2.1, 0, 0 }, { 5.1, 0, 320 }, { 2.1, 200, 100 } } do
    local hysteresis_db, filter_ms, trigger_ms = table.unpack(case)
    local row = lab.run(ROAD .. ([[handover = { hysteresis_db = %g, filter_ms = %d, time_to_trigger_ms = %d,
      failure_db = -50 }]]):format(table.unpack(case)), DRIVE):row "SELECT * FROM handover_trace"
    local lag_s = filter_ms > 0 and 0.02 / (math.exp(20 / filter_ms) - 1) or 0
    local due_s = 1 + hysteresis_db / 10 + lag_s + trigger_ms / 1000
    t.between(row.time_s, due_s - 0.001, due_s + 0.02)
    t.equal({ row.from_cell, row.to_cell, row.cause }, { 1, 2, "a3" })
    t.near(row.x_m, 150 + 50 * row.time_s, 1e-9)
  end
end)

t.test("a bias moves the border, and nothing is sent in either direction during the interruption", function()
  local result = lab.run(ROAD .. [[direction = "both",
    handover = { filter_ms = 0, interruption_ms = 70, hysteresis_db = 2.9 }]],
    DRIVE .. 'sim:enbs()[2]:set { bias_db = 4 } sim:on("handover", function(event) sim:record("ue", event.ue) end)')
  t.equal(result:query "SELECT time_s, value FROM records", { { time_s = 1.06, value = 1 } })
  t.near(result:column "SELECT min(time_s) FROM tb_trace WHERE cell = 2 GROUP BY direction", { 1.13, 1.13 }, 1e-9)
  t.ok(result:value "SELECT max(time_s) FROM tb_trace WHERE cell = 1" < 1.06)
  t.near(result:column "SELECT handover_rate FROM summary", { 1 / 3, 1 / 3 }, 1e-9)
end)

t.test("a link fails once it has been poor for the timer's length, and recovers in the best cell", function()
  local result = lab.run(ROAD .. "handover = { hysteresis_db = 50, failure_db = -8.1, failure_ms = 400 }", DRIVE)
  local row = result:row "SELECT * FROM handover_trace"
  t.equal({ row.cause, row.to_cell, row.time_s }, { "failure", 2, 2.22 })
  t.near(result:value "SELECT min(time_s) FROM tb_trace WHERE cell = 2", 2.42, 1e-9)
  t.equal(result:row "SELECT handovers, link_failures FROM ue_results", { handovers = 0, link_failures = 1 })
  t.equal(lab.run(ROAD .. "handover = { failure_ms = 100 }",
    "cell() ue(-20)"):value "SELECT count(*) FROM handover_trace", 1)
end)

t.test("pitfall: a handover every 50 ms with 30% block errors loses no bits", function()
  local result = lab.run(NARROW .. [[direction = "both", duration_s = 3, mobility = { period_ms = 50 },
    mac = { target_bler = 0.3, olla_step_db = 1 }, csi = { bias_db = 3 }, trace = { handover = true },
    channel = { fading = "tu6" }, ue = { speed_kmh = 100 }, traffic = { kind = "none", retransmit = true },
    handover = { interruption_ms = 5, rule = function(m) return m.neighbours[1].cell end }]], [[
    cell() cell() local node = ue(8)
    for _ = 1, 50 do node:send(1000, "downlink") node:send(1000, "uplink") end]])
  t.equal(result:value "SELECT count(*) FROM handover_trace WHERE cause = 'rule'", 60)
  t.ok(result:value "SELECT min(first_bler) FROM summary" > 0.2)
  t.equal(result:query "SELECT DISTINCT offered_bits, delivered_bits, transfers, lost_transfers FROM ue_results",
    { { offered_bits = 400000, delivered_bits = 400000, transfers = 50, lost_transfers = 0 } })
end)

t.test("pitfall: UEs follow a trace, and a move of no length leaves one where it is", function()
  t.write("walk.ns", [[
$node_(3) set X_ 100
$node_(3) set Y_ 50
$node_(7) set X_ -80
$node_(7) set Y_ 60
$ns_ at 0.1 "$node_(3) setdest 100 50 0"
$ns_ at 0.2 "$node_(3) setdest 100 50 5"
$ns_ at 0.1 "$node_(7) setdest -20 140 20"]])
  local study = [[ntisim.system { layout = { rings = 0 }, ue = { mobility = ntisim.read_movements "walk.ns" },
    warmup_s = 0, duration_s = 0.6, setup = function(sim) %s end }]]
  local result = t.simulate(study:format "sim:add_ue { trace_node = 7 }")
  t.near(result:query "SELECT x_m, y_m, speed_kmh FROM ue_results WHERE throughput_mbps > 0", {
    { x_m = 100, y_m = 50, speed_kmh = 0 }, { x_m = -74, y_m = 68, speed_kmh = 72 }, { x_m = -74, y_m = 68,
      speed_kmh = 72 },
  }, 1e-9)
  t.contains(t.run(study:format "sim:add_ue {}").err, "study.lua:2:", "walk.ns has 2 nodes")
  t.contains(t.run(study:format "sim:add_ue { trace_node = 4 }").err, "has no node 4")
end)

t.test("moving UEs keep to the grid, at their speed, and looking at them changes nothing", function()
  local study = [[ntisim.system { layout = { rings = 0, isd_m = 100, min_distance_m = 5 }, warmup_s = 0, duration_s = 3,
    ue = { per_cell = 2, speed_kmh = 360 }, traffic = { kind = "none" }, trace = { handover = true },
    sweep = { ["ue.mobility"] = { "straight", "random-waypoint" } }, setup = function(sim) %s end }]]
  local watched = t.simulate(study:format [[local last = {}
    sim:every(0.003, function()
      for _, ue in ipairs(sim:ues()) do
        local x, y = ue:get "x_m", ue:get "y_m"
        assert(x * x + y * y <= 100 ^ 2 / 3 + 1e-6 and ue:get "geometry_db")
        if last[ue] then sim:record("step", math.sqrt((x - last[ue][1]) ^ 2 + (y - last[ue][2]) ^ 2)) end
        last[ue] = { x, y }
      end
    end)]])
  t.near(lab.by_value(watched, "avg(abs(value - 0.3) < 1e-6)", "records"), { straight = 1, ["random-waypoint"] = 1 },
    0.02)
  local handovers = watched:query "SELECT * FROM handover_trace"
  t.ok(#handovers > 10)
  t.equal(t.simulate(study:format ""):query "SELECT * FROM handover_trace", handovers)
end)

t.test("a moving UE has the shadowing and the interferers of the place that it has reached", function()
  local result = t.simulate [[ntisim.system { layout = { rings = 1 }, ue = { per_cell = 0, antennas = 1 }, warmup_s = 0,
    duration_s = 2.5, carrier = { bandwidth_mhz = 1.4 }, mimo = { mode = "simo" }, enb = { antennas = 1 },
    channel = { fading = "none" }, phy = { interferers = 2 }, trace = { tb = true }, mac = { mcs = 0 },
    setup = function(sim)
      local mover = sim:add_ue { x_m = 50, y_m = 80, mobility = "straight", speed_kmh = 720, heading_deg = 90 }
      for _, enb in ipairs(sim:enbs()) do sim:add_ue { x_m = enb:get "x_m", y_m = enb:get "y_m" }:attach(enb) end
      sim:at(2.4805, function()
        local still = sim:add_ue { x_m = 50 + 200 * 2.48, y_m = 80 }
        still:attach(sim:enbs()[mover:get "cell"])
        sim:record("geometry", still:get "geometry_db")
        still:remove()
      end)
    end }]]
  t.ok(result:value "SELECT handovers FROM ue_results WHERE ue = 1" > 0)
  t.near(result:value "SELECT avg(sinr_db) FROM tb_trace WHERE ue = 1 AND time_s >= 2.48",
    result:value "SELECT value FROM records", 0.01)
end)

t.test("fading does not jump when a moving UE's links are renewed", function()
  local result = lab.run(NARROW .. [[direction = "both", duration_s = 3, mac = { mcs = 0 },
    mobility = { period_ms = 100, step_m = 0 },
    ue = { mobility = "straight", speed_kmh = 10, antennas = 1 }, power = { p0_dbm = -80 },
    sweep = { ["channel.fading"] = { "tu6", "scm-urban-macro", "38.901" } }]], "cell() ue(30, { x_m = 60, y_m = 40 })")
  for _, row in ipairs(result:query [[SELECT point, direction, avg(step) FILTER (WHERE ms % 100 = 0) AS renewed,
    avg(step) FILTER (WHERE ms % 100 = 30) AS other, avg(swing) AS swing FROM (
      SELECT *, round(time_s * 1000) AS ms, abs(sinr_db - lag(sinr_db) OVER w) AS step,
        abs(sinr_db - lag(sinr_db, 100) OVER w) AS swing FROM tb_trace WINDOW w AS (PARTITION BY point,
          direction ORDER BY time_s))
    GROUP BY 1, 2]]) do
    t.ok(row.renewed < row.swing / 4, ("%s %s: %g, %g, %g"):format(row.point, row.direction, row.renewed, row.other,
      row.swing))
  end
end)

t.done()
