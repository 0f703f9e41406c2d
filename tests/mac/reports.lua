-- Reports, assignments and ACKs as they go on the air.
local lab = dofile "../lab.lua"
local t = lab.t

local BRIEF = "ue = { antennas = 4 }, duration_s = 0.05, trace = { tb = false }, "

local function widths(parameters)
  local result = lab.run(BRIEF .. parameters, "cell() ue(15)")
  local found = {}
  for _, row in ipairs(result:query "SELECT DISTINCT point, content, bits FROM csi_trace") do
    local key = (row.point:match "=(.*)$" or "") .. " " .. row.content
    t.equal(found[key], nil, "one width for " .. key)
    found[key] = row.bits
  end
  return found
end

local REPORTS = 'sweep = { ["csi.report"] = { "pusch-1-2", "pusch-3-1", "pucch-1-1", "pucch-2-1" } }'

-- K and the label's bits are those of TS 36.213 Tables 7.2.1-3 and 7.2.2-2.
t.test("reports have the widths of Tables 7 to 10 of Lee, Han and Zhang", function()
  for _, carrier in ipairs { { 3, K = 4, label = 1 }, { 5, K = 7, label = 2 }, { 10, K = 9, label = 2 },
                             { 20, K = 13, label = 2 } } do
    for _, case in ipairs { { 2, 1, ri = 1, pmi = 2 }, { 2, 2, ri = 1, pmi = 1 }, { 4, 1, ri = 2, pmi = 4 },
                            { 4, 3, ri = 2, pmi = 4 } } do
      local K, second = carrier.K, case[2] > 1 and 1 or 0
      t.equal(widths(('carrier = { bandwidth_mhz = %d }, enb = { antennas = %d }, mimo = { mode = "tm4", rank = %d }, '
        .. REPORTS):format(carrier[1], case[1], case[2])), {
        ["pusch-1-2 all"] = case.ri + 4 + 4 * second + case.pmi * K,
        ["pusch-3-1 all"] = case.ri + (4 + 2 * K) * (1 + second) + case.pmi,
        ["pucch-1-1 rank"] = case.ri, ["pucch-1-1 wideband"] = 4 + 3 * second + case.pmi,
        ["pucch-2-1 rank"] = case.ri, ["pucch-2-1 wideband"] = 4 + 3 * second + case.pmi,
        ["pucch-2-1 subband"] = 4 + 3 * second + carrier.label,
      })
    end
  end
end)

t.test("other modes leave out what they have no use for", function()
  local function width(parameters) return widths(parameters)[" all"] end
  local cqis = 4 + 2 * 9
  t.equal(width 'mimo = { mode = "tm2" }', cqis)
  t.equal(width 'mimo = { mode = "tm3", rank = 2 }', 1 + cqis)
  t.equal(width 'mimo = { mode = "tm5" }', cqis + 2)
  t.equal(width 'mimo = { mode = "tm7" }', cqis)
  t.equal(width 'mimo = { mode = "tm9", rank = 1 }, enb = { antennas = 8 }', 3 + cqis + 4 + 4)
  t.equal(width 'mimo = { mode = "tm9", rank = 4 }, enb = { antennas = 8 }', 3 + 2 * cqis + 2 + 3)
  t.equal(width 'mimo = { mode = "nti-nine", rank = 1 }', 3 + cqis + 4, "an index of six entries, and an open-loop CQI")
  t.equal(width 'mimo = { mode = "tm10", rank = 1 }, csi = { explicit_bits = 3 }',
    17 * (2 * (7 + 2 * 2 * 3) + 7 + 7) + 7, "each group's two directions, residual and SINR; and that of diversity")
end)

t.test("a report's bits are its RI, CQIs and PMI", function()
  -- The channel (1, j) is matched by (1, -j), index 3. At 7 dB, with that beam's 3 dB, 16QAM at rate 0.6 decodes.
  local row = lab.run([[mimo = { mode = "tm4" }, channel = { matrix = { { 1, j } } }, ue = { antennas = 1 },
    duration_s = 0.001]], "cell() ue(6)"):row "SELECT payload, cqi, scheme FROM csi_trace"
  t.equal(row, { payload = "0" .. "1001" .. ("00"):rep(9) .. "11", cqi = 9, scheme = "pmi-2tx-r1-3" })
end)

t.test("on the PUCCH the RI goes just before a wideband report, and the parts take turns", function()
  local result = lab.run([[mimo = { mode = "tm4" }, channel = { fading = "tu6" }, duration_s = 0.4,
    csi = { report = "pucch-2-1", period_ms = 5, rank_period = 2 }]], "cell() ue(12)")
  local rank, labels = 1, {}
  for _, row in ipairs(result:query "SELECT *, CAST(round(time_s * 1000) AS INTEGER) AS ms FROM csi_trace") do
    t.equal(row.content, row.ms % 40 == 39 and "rank" or row.ms % 20 == 0 and "wideband" or "subband")
    rank = row.content == "rank" and row.rank or rank
    t.equal(row.rank, rank)
    if row.subband then
      t.equal((row.subband + 2) // 3, row.ms % 20 // 5)
      labels[(row.subband - 1) % 3 + 1] = true
    end
  end
  t.equal(labels, { true, true, true })
  t.equal(result:value "SELECT count(*) FROM csi_trace", 80 + 10)
end)

t.test("the UE's best subbands let the scheduler use the channel's shape", function()
  local rates = lab.by_value(lab.run([[channel = { fading = "tu6", doppler_hz = 0 }, enb = { antennas = 1 },
    ue = { antennas = 1 }, drops = 3, warmup_s = 0.2, trace = { tb = false, csi = false }, ]] .. REPORTS,
    "cell() for _ = 1, 6 do ue(5) end"), "cell_mbps", "summary")
  t.ok(rates["pucch-2-1"] > 1.15 * rates["pucch-1-1"])
end)

t.test("feedback bit/s is a report's size over its period", function()
  local result = lab.run([[mimo = { mode = "tm6" }, sweep = { ["csi.period_ms"] = { 2, 20 } }]], "cell() ue(9) ue(3)")
  t.near(lab.by_value(result, "feedback_bps", "summary"), { [2] = 24 / 0.002, [20] = 24 / 0.02 }, 1e-6)
  t.equal(lab.run('csi = { report = "ideal" }', "cell() ue(9)"):value "SELECT count(feedback_bps) FROM summary", 0)
end)

t.test("a restriction binds UE and eNB, and changes no width", function()
  local result = lab.run([[mimo = { mode = "tm4" }, enb = { antennas = 4 }, channel = { fading = "tu6" },
    csi = { restriction = "pmi-4tx-r1-1? pmi-4tx-r1-3" }]], "cell() for _ = 1, 5 do ue(25) end")
  for _, name in ipairs(result:column "SELECT scheme FROM csi_trace UNION SELECT scheme FROM scheme_usage") do
    t.ok(name:find "^pmi%-4tx%-r1%-1%d$" or name == "pmi-4tx-r1-3", name)
  end
  t.equal(result:column "SELECT DISTINCT bits FROM csi_trace", { 2 + 4 + 18 + 4 })
  t.run('ntisim.system { csi = { restriction = "pmi-4tx*" } }'):refused("study.lua:", "'pmi-4tx*' matches no entry")
end)

t.test("the eNB triggers a report only while it has much to send", function()
  local result = lab.run([[mimo = { mode = "tm4" }, channel = { fading = "tu6" }, traffic = { kind = "none" },
    csi = { report = "pucch-1-1", triggered_report = "pusch-1-2", trigger_bytes = 5000, trigger_period_ms = 8 },
    duration_s = 0.3]], [[cell() local node = ue(5)
    sim:at(0.02, function() node:send(4000) end) sim:at(0.103, function() node:send(60000) end)]])
  local times = result:column "SELECT round(time_s * 1000) FROM csi_trace WHERE report = 'pusch-1-2'"
  t.between(#times, 3, 15)
  for i, ms in ipairs(times) do t.equal(ms, 103 + 8 * (i - 1)) end
  t.equal(result:value "SELECT round(min(time_s) * 1000) FROM tb_trace WHERE tpmi = 5 OR tpmi = 2 AND rank = 2",
    103 + 6)
end)

t.test("lost reports leave the eNB with older ones", function()
  local result = lab.run([[csi = { period_ms = 1 }, duration_s = 1, trace = { tb = false },
    sweep = { ["csi.loss"] = { 0.3, 1 } }]], "cell() ue(10)")
  local lost = lab.by_value(result, "avg(lost)", "csi_trace")
  t.near(lost[0.3], 0.3, lab.share_tolerance(0.3, 1000))
  t.equal(lab.by_value(result, "cell_mbps > 0", "summary"), { [0.3] = 1, [1] = 0 })
end)

t.test("a lost ACK costs a transmission, and delivers nothing twice", function()
  local result = lab.run([[mac = { mcs = 10, ack_loss = 0.25 }, mimo = { rank = 1 }, duration_s = 3,
    trace = { csi = false }]], "cell() ue(30)")
  local counts = result:column "SELECT count(*) FROM tb_trace GROUP BY transmission"
  t.near(counts[2] / counts[1], 0.25, lab.share_tolerance(0.25, counts[1]))
  t.equal(result:row "SELECT min(decoded) AS decoded, max(rv) AS rv FROM tb_trace", { decoded = 1, rv = 0 })
  t.equal(result:value "SELECT delivered_bits FROM ue_results",
    result:value "SELECT sum(tbs) FROM tb_trace WHERE transmission = 1")
  t.equal(result:row "SELECT first_bler, residual_bler FROM summary", { first_bler = 0, residual_bler = 0 })
end)

-- TS 36.212 Tables 5.3.3.1.5-4 and -5.
t.test("a TPMI names a precoder, confirms the report, or calls for diversity", function()
  local result = lab.run([[mimo = { mode = "tm4" }, channel = { fading = "tu6" }, ue = { antennas = 4 },
    duration_s = 0.3, sweep = { ["enb.antennas"] = { 2, 4 }, ["csi.report"] = { "pusch-1-2", "pusch-3-1" } }]],
    "cell() for snr_db = -6, 30, 4 do ue(snr_db) end ue(0, { speed_kmh = 120 })")
  local FIRST = { ["2tx-r1"] = 1, ["2tx-r2"] = -1, ["4tx-r1"] = 1, ["4tx-r2"] = 0, ["4tx-r3"] = 17, ["4tx-r4"] = 34 }
  local CONFIRM = { ["2tx-r1"] = 5, ["2tx-r2"] = 2, ["4tx-r1"] = 17, ["4tx-r2"] = 16, ["4tx-r3"] = 33, ["4tx-r4"] = 50 }
  local seen = {}
  for _, row in ipairs(result:query "SELECT DISTINCT point, scheme, tpmi FROM tb_trace") do
    local kind, index, alone = row.scheme:match "^pmi%-(%dtx%-r%d)%-(%d+)(.*)"
    local named = not kind and 0 or alone ~= "" and 18 + index or FIRST[kind] + index
    local confirms = row.tpmi == CONFIRM[kind] and row.point:find "pusch%-1%-2"
    t.ok(row.tpmi == named or confirms, row.scheme .. " has TPMI " .. tostring(row.tpmi))
    seen[not kind and "diversity" or alone ~= "" and "alone" or confirms and "confirmed" or "named"] = true
  end
  t.equal(seen, { diversity = true, alone = true, confirmed = true, named = true })
end)

t.test("feedback that cannot work is refused with the reason", function()
  local function refused(settings, ...) t.run(("ntisim.system { %s }"):format(settings)):refused("study.lua:", ...) end
  refused('csi = { report = "explicit" }', "tm9 or tm10")
  refused('mimo = { mode = "tm5" }, csi = { report = "pusch-1-2" }', "one precoder")
  refused('csi = { triggered_report = "pusch-3-1" }', "pucch-1-1")
  refused('csi = { report = "pucch-1-1", period_ms = 1, rank_period = 1 }', "leaves none for a CQI")
end)

t.test("a UE that misses its assignment is sent the same again, and few do but at the edge of range", function()
  local result = lab.run([[mac = { assignment_loss = true }, channel = { fading = "etu" }, ue = { speed_kmh = 30 },
    duration_s = 1]], "cell() ue(-8) ue(2)")
  local before, lost = {}, 0
  local rows = lab.blocks(result, "codeword = 1 AND ue = 1")
  for _, row in ipairs(rows) do
    local last = before[row.harq_process]
    if last and last.assignment_lost == 1 and last.transmission < 4 then
      t.equal({ last.decoded, row.transmission, row.rv }, { 0, last.transmission + 1, last.rv })
    end
    before[row.harq_process], lost = row, lost + row.assignment_lost
  end
  t.ok(lost > 2, "8 CCEs lose 1% at about -7 dB")
  t.between(result:value "SELECT avg(assignment_lost) FROM tb_trace WHERE ue = 2", 0, 0.02)
end)

t.done()
