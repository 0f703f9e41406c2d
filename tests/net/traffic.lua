-- Queues, traffic models and their results.
local lab = dofile "../lab.lua"
local t = lab.t

local NARROW = 'carrier = { bandwidth_mhz = 1.4 }, mimo = { mode = "simo" }, enb = { antennas = 1 }, '
local QUIET = "trace = { tb = false, csi = false }, "
local BOTH_WAYS = 'sweep = { direction = { "downlink", "uplink" } }, '

t.test("a packet is cut into blocks, and arrives at the end of its last one's subframe", function()
  local result = lab.run(NARROW .. 'mac = { mcs = 4 }, traffic = { kind = "none" }', [[
    cell() local node = ue(30) sim:at(0.0204, function() node:send(700) node:send(300) end)]])
  local bits, ends = 0, {}
  for _, block in ipairs(lab.blocks(result)) do
    bits = bits + block.tbs
    for i, total in ipairs { 5600, 8000 } do ends[i] = ends[i] or bits >= total and block.ms + 1 - 20.4 or nil end
  end
  t.ok(ends[1] > 10)
  t.near(result:column "SELECT delay_ms FROM transfers", ends, 1e-6)
  t.near(result:value "SELECT delay_ms FROM summary", (ends[1] + ends[2]) / 2, 1e-6)
  t.near(result:value "SELECT delay_p95_ms FROM summary", ends[2], 0.005 * ends[2])
end)

t.test("packets are handed on in order, behind a block that goes again", function()
  local result = lab.run(NARROW .. [[traffic = { kind = "none" }, duration_s = 1.2,
    mac = { target_bler = 0.3, max_transmissions = 8, olla_step_db = 1 }]], [[cell() local node = ue(6)
    for i = 1, 330 do sim:at(0.02 + 0.003 * i, function() node:send(2) end) end]])
  local starts, of_process = {}, {}
  for _, block in ipairs(lab.blocks(result)) do
    if block.transmission == 1 then
      of_process[block.harq_process] = { ms = block.ms }
      starts[#starts + 1] = of_process[block.harq_process]
    end
    of_process[block.harq_process].end_ms = block.ms + 1
  end
  local at, latest_ms, held = 1, 0, 0
  for _, packet in ipairs(result:query "SELECT * FROM transfers") do
    while starts[at].ms < packet.arrival_s * 1000 - 1e-6 do at = at + 1 end
    held = held + (starts[at].end_ms < latest_ms and 1 or 0)
    latest_ms = math.max(latest_ms, starts[at].end_ms)
    t.near(packet.time_s * 1000, latest_ms, 1e-6)
  end
  t.ok(held > 20)
end)

t.test("what HARQ gives up on is sent again or dropped, and a lost ACK delivers nothing twice", function()
  local result = lab.run(NARROW .. [[direction = "both", traffic = { kind = "none" }, duration_s = 2,
    mac = { max_transmissions = 2, ack_loss = 0.2, mcs = 14 }, channel = { fading = "tu6" },
    ue = { speed_kmh = 100 }, sweep = { ["traffic.retransmit"] = { false, true } }]], [[cell() local node = ue(8,
      { antennas = 1 })
    for _ = 1, 100 do node:send(300, "downlink") node:send(300, "uplink") end]])
  for _, row in ipairs(result:query "SELECT * FROM ue_results") do
    t.equal({ row.delivered_bits + row.dropped_bits, row.pending_bits, row.transfers }, { 240000, 0, 100 })
    t.equal({ row.dropped_bits > 0, row.lost_transfers > 0 }, row.point:find "true" and { false, false } or { true,
      true })
  end
end)

t.test("a packet is dropped once it cannot meet its budget, and its UE is in outage", function()
  local result = lab.run(NARROW .. 'traffic = { kind = "voip", activity = 1 }, duration_s = 0.5',
    "cell() ue(-30) ue(20)")
  local waits = result:row [[SELECT min(time_s - arrival_s) AS least, max(time_s - arrival_s) AS most FROM transfers
    WHERE ue = 1 AND outcome != 'unfinished']]
  t.between(waits.least, 0.049, 0.05)
  t.between(waits.most, 0.049, 0.05)
  t.equal(result:query "SELECT DISTINCT ue, outcome FROM transfers WHERE arrival_s < 0.45 ORDER BY ue",
    { { ue = 1, outcome = "dropped" }, { ue = 2, outcome = "delivered" } })
  t.equal(result:value "SELECT outage FROM summary", 0.5)
end)

t.test("a packet that HARQ delivers after its budget is late", function()
  local result = lab.run(NARROW .. [[traffic = { kind = "cbr", rate_mbps = 0.01, packet_bytes = 25,
    delay_budget_ms = 5 }, mac = { mcs = 8, max_transmissions = 8 }, duration_s = 0.5]], "cell() ue(-4)")
  t.equal(result:column "SELECT DISTINCT outcome FROM transfers WHERE arrival_s BETWEEN 0.02 AND 0.4", { "late" })
  t.equal(result:value "SELECT lost_share FROM summary", 1)
end)

t.test("pitfall: 0.5 Mbit/s in packets is as much at 1.4 as at 20 MHz, in both directions", function()
  local result = lab.run(QUIET .. [[sweep = { ["carrier.bandwidth_mhz"] = { 1.4, 20 } }, warmup_s = 0.1,
    duration_s = 1, direction = "both", traffic = { kind = "cbr", rate_mbps = 0.5, packet_bytes = 250 }]],
      "cell() ue(15)")
  local rows = result:query "SELECT * FROM summary ORDER BY direction, prb_use"
  for _, row in ipairs(rows) do t.near({ row.offered_mbps, row.cell_mbps }, { 0.5, 0.5 }, 0.012) end
  t.ok(rows[2].prb_use > 3 * rows[1].prb_use and rows[4].prb_use > 3 * rows[3].prb_use)
  t.equal(result:query [[SELECT DISTINCT bits, round(gap_s, 8) AS gap_s FROM (SELECT bits,
    arrival_s - lag(arrival_s) OVER (PARTITION BY point, direction ORDER BY arrival_s) AS gap_s FROM transfers)
    WHERE gap_s IS NOT NULL]], { { bits = 2000, gap_s = 0.004 } })
end)

t.test("a speaker sends a frame each 20 ms for a share of the time, and a short one each 160 ms in between", function()
  local count, seconds = 60, 8
  local result = lab.run(NARROW .. QUIET .. ([[traffic = { kind = "voip", activity = 0.3 }, duration_s = %d,
    csi = { period_ms = 200 }]]):format(seconds), ("cell() for _ = 1, %d do ue(20) end"):format(count))
  local row = result:row "SELECT sum(bits = 320) AS speech, sum(bits = 120) AS silence, count(*) AS n FROM transfers"
  local share = row.speech / (count * seconds * 50)
  t.near(share, 0.3, lab.share_tolerance(0.3, count * seconds / 2), "the state is forgotten in a second")
  t.near(row.silence / (count * seconds / 0.16), 1 - share, 0.04)
  t.equal(row.n, row.speech + row.silence)
end)

t.test("in FTP model 2 an exponential reading time follows each file", function()
  local result = lab.run(NARROW .. QUIET .. BOTH_WAYS .. [[duration_s = 8,
    traffic = { kind = "ftp2", file_bytes = 500, reading_s = 0.05 }]], "cell() for _ = 1, 5 do ue(20) end")
  for _, row in ipairs(result:query [[SELECT count(*) AS n, avg(gap) AS mean, avg(gap > 0.05) AS long, min(gap) AS least
    FROM (SELECT point, arrival_s - lag(time_s) OVER (PARTITION BY point, ue ORDER BY arrival_s) AS gap FROM transfers)
    WHERE gap IS NOT NULL GROUP BY point]]) do
    t.ok(row.n > 300 and row.least >= 0)
    t.near(row.mean, 0.05, lab.SIGMAS * 0.05 / math.sqrt(row.n))
    t.near(row.long, math.exp(-1), lab.share_tolerance(math.exp(-1), row.n))
  end
end)

t.test("in FTP model 1 each file has a UE of its own, and unfinished files count", function()
  local result = t.simulate [[ntisim.system { layout = { rings = 0 }, duration_s = 2, direction = "both", drops = 2,
    carrier = { bandwidth_mhz = 1.4 }, traffic = { kind = "ftp1", file_bytes = 8000, arrivals_per_s = 20 },
    uplink = { traffic = { arrivals_per_s = 5 } } }]]
  t.equal(result:column "SELECT DISTINCT count(*) FROM transfers GROUP BY drop_index, ue", { 1 })
  t.equal(result:value "SELECT count(*) FROM ue_results", result:value "SELECT count(*) FROM transfers")
  for direction, mean in pairs { downlink = 240, uplink = 60 } do
    local own = (" WHERE direction = '%s'"):format(direction)
    local summary = result:row("SELECT * FROM summary" .. own)
    local rows = result:query("SELECT * FROM transfers" .. own .. " AND arrival_s >= 0.2 ORDER BY throughput_mbps")
    t.near(#rows, mean, lab.SIGMAS * math.sqrt(mean))
    local sum, unfinished = 0, 0
    for _, row in ipairs(rows) do
      t.near(row.throughput_mbps, row.delivered_bits / (row.time_s - row.arrival_s) / 1e6, 1e-6)
      sum, unfinished = sum + row.throughput_mbps, unfinished + (row.outcome == "unfinished" and 1 or 0)
    end
    t.ok(unfinished > 0)
    t.near({ summary.file_mbps, summary.unfinished_share, summary.offered_mbps },
      { sum / #rows, unfinished / #rows, #rows * 0.064 / 12 }, 1e-9)
    t.near(summary.file_p50_mbps / rows[(#rows + 1) // 2].throughput_mbps, 1, 0.005)
  end
end)

t.test("an idle UE stops reporting, and takes that up again with its next data", function()
  local result = lab.run(BOTH_WAYS .. 'traffic = { kind = "none" }, duration_s = 0.6',
    "cell() local node = ue(20) sim:at(0.3, function() node:send(100) end)")
  t.equal(result:value "SELECT count(*) FROM csi_trace WHERE time_s BETWEEN 0.101 AND 0.299 OR time_s > 0.42", 0)
  t.equal(lab.by_value(result, "count(*)", "csi_trace", "time_s BETWEEN 0.3 AND 0.399"), { downlink = 20, uplink = 20 })
  t.equal(lab.by_value(result, "delay_ms", "transfers"), { downlink = 1, uplink = 9 })
end)

t.test("m-lwdf keeps a stream within its budget beside full buffers, where pf does not", function()
  local result = lab.run(NARROW .. QUIET .. [[direction = "both", warmup_s = 0.5, duration_s = 1,
    sweep = { ["mac.scheduler"] = { "pf", "m-lwdf" } }]], [[cell() ue(10) ue(10) ue(10)
    ue(10, { traffic = { kind = "cbr", rate_mbps = 0.8, packet_bytes = 100, delay_budget_ms = 100 } })]])
  for _, row in ipairs(result:query "SELECT * FROM summary") do
    t.equal(row.lost_share > 0.02, row.point == "mac.scheduler=pf", row.point .. " " .. row.direction)
  end
end)

t.test("offered = delivered + dropped + pending, packet by packet, in random networks with handovers", function()
  local result = t.simulate [[
    local function bursts(_, _, time_s) return math.random(2000), time_s % 0.03 + 0.001 end
    local KINDS = { { kind = "cbr", rate_mbps = 1 }, { kind = "cbr", packet_bytes = 700, delay_budget_ms = 30 },
      { kind = "voip" }, { kind = "ftp2", reading_s = 0.05, file_bytes = 20000 }, { kind = bursts, retransmit = true },
      { kind = "ftp3", arrivals_per_s = 10, file_bytes = 9000, delay_budget_ms = 200 } }
    for _, mode in ipairs { "nti", "tm9", "tm10" } do
      ntisim.system { name = mode, drops = 2, duration_s = 0.6, direction = "both", mimo = { mode = mode },
        layout = { rings = 0, isd_m = 200 }, carrier = { bandwidth_mhz = 3 }, ue = { per_cell = 0 },
        mac = { target_bler = 0.3, max_transmissions = 2, ack_loss = 0.1 }, trace = { handover = true },
        uplink = { mimo = { max_users = 2 } }, enb = { blank_subframes = 1 },
        setup = function(sim)
          local pico = sim:add_enb { x_m = 60, y_m = 40, power_dbm = 30, bias_db = 9, blank_subframes = 0 }
          local function add()
            return sim:add_ue { x_m = math.random(-99, 99), y_m = math.random(-99, 99), traffic = KINDS[math.random(6)],
              mobility = "random-waypoint", speed_kmh = 300,
              handover = { time_to_trigger_ms = 0, error_db = 6, filter_ms = 20, failure_db = 0, failure_ms = 50 } }
          end
          for _ = 1, 8 do add() end
          sim:every(0.07, function()
            sim:ues()[math.random(8)]:remove()
            add()
            pico:set { on = sim:random() < 0.7, reuse = sim:random() < 0.5 and "hard" or "soft" }
          end)
        end }
    end]]
  t.equal(result:column "SELECT DISTINCT cause FROM handover_trace ORDER BY 1", { "a3", "cell-off", "failure" })
  t.equal(result:column "SELECT DISTINCT outcome FROM transfers ORDER BY 1", { "delivered", "dropped", "late",
    "unfinished" })
  t.equal(result:query [[
    SELECT * FROM ue_results LEFT JOIN (
      SELECT experiment, drop_index, direction, ue, sum(bits) AS bits, sum(delivered_bits) AS arrived,
        sum((bits - delivered_bits) * (outcome != 'unfinished')) AS most_dropped,
        sum((bits - delivered_bits) * (outcome IN ('dropped', 'unfinished'))) AS missing
      FROM transfers GROUP BY 1, 2, 3, 4) USING (experiment, drop_index, direction, ue)
    WHERE offered_bits != ifnull(bits, 0) OR delivered_bits != ifnull(arrived, 0) OR pending_bits < 0
      OR dropped_bits + pending_bits != ifnull(missing, 0) OR dropped_bits > ifnull(most_dropped, 0)]], {})
end)

t.test("pitfall: 70,000 short-lived UEs are all served, in flat memory", function()
  local result = lab.run(NARROW .. [[trace = { tb = false, csi = false, transfers = false }, duration_s = 100,
    csi = { period_ms = 1, delay_ms = 1 }, traffic = { kind = "none" }, mac = { mcs = 9 }]], [[
    local present, added, served = {}, 0, 0
    local function add()
      added = added + 1
      present[added] = sim:add_ue { antennas = 1 }
      present[added]:send(1)
    end
    cell()
    for _ = 1, 10 do add() end
    sim:on("transfer", function(packet)
      present[packet.ue]:remove()
      present[packet.ue], served = nil, served + 1
      if served % 10000 == 0 then
        local pipe <close> = io.popen "grep VmRSS /proc/$PPID/status"
        sim:record("kib", tonumber(pipe:read "a":match "%d+"))
      end
      if added < 70000 then add() elseif served == added then sim:stop() end
    end)]])
  t.equal(result:value "SELECT count(*) FROM ue_results WHERE delivered_bits = 8", 70000)
  t.between(result:value "SELECT max(value) - min(value) FROM records", 0, 2000, "KiB")
end)

t.test("UEs of the layout stay for an exponential time, and as many arrive", function()
  local result = t.simulate [[ntisim.system { layout = { rings = 0 }, ue = { per_cell = 20, stay_s = 0.1, idle_ms = 0 },
    traffic = { kind = "none" }, warmup_s = 0, duration_s = 2 }]]
  t.near(result:value "SELECT count(*) FROM ue_results", 60 + 1200, lab.SIGMAS * math.sqrt(1200))
  t.near(result:value "SELECT ue_s / measured_s FROM drop_results", 60, lab.SIGMAS * math.sqrt(60 * 2 * 0.1 / 2))
end)

t.test("traffic keys that cannot work are refused", function()
  t.run 'ntisim.system { traffic = { kind = "voip", file_bytes = 9 } }':refused("traffic.file_bytes has no effect",
    "ftp1")
  t.run 'ntisim.system { traffic = { kind = "cbr", rate_mbps = 100, packet_bytes = 1 } }':refused "packets a second"
end)

t.done()
