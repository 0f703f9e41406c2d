-- The uplink's power control, allocation, HARQ and reception, on networks small enough to work out by hand.
local lab = dofile "../lab.lua"
local t = lab.t

local NOISE_DBM = -174 + 5 + lab.db(180e3) -- on a PRB
local LOSS_DB = 100
local UP = 'direction = "uplink", trace = { csi = false }, '
local ONE = UP .. "enb = { antennas = 1 }, "

--- The P0 that gives this SNR on each antenna.
local function at(snr_db, more)
  return ("power = { p0_dbm = %.17g, %s }, "):format(NOISE_DBM + snr_db, more or "")
end

local function fits_a_dft(prbs)
  for _, prime in ipairs { 2, 3, 5 } do
    while prbs % prime == 0 do prbs = prbs // prime end
  end
  return prbs == 1
end

t.test("a UE sends P0 plus alpha times its loss on each PRB", function()
  local result = lab.run(ONE .. "power = { p0_dbm = -85, alpha = 0.8 }", "cell() sim:add_ue {}")
  for _, block in ipairs(lab.blocks(result)) do
    t.near(block.tx_power_dbm, -85 + 0.8 * LOSS_DB + lab.db(block.prbs), 1e-9)
    t.near(block.sinr_db, -85 + 0.8 * LOSS_DB - LOSS_DB - NOISE_DBM, 0.01)
    t.equal({ block.direction, block.prbs, block.first_prb >= 2 }, { "uplink", 40, true })
  end
end)

t.test("pitfall: 23 dBm on one PRB is 13 dBm on each of ten", function()
  local result = lab.run(ONE .. [[power = { p0_dbm = 0 }, channel = { path_loss = 120 },
    sweep = { ["mac.max_prbs"] = { 1, 10 } }]], "cell() sim:add_ue {}")
  t.equal(lab.by_value(result, "max(prbs)", "tb_trace"), { 1, [10] = 10 })
  t.near(lab.by_value(result, "avg(tx_power_dbm)", "tb_trace"), { 23, [10] = 23 }, 1e-9)
  t.near(lab.by_value(result, "avg(sinr_db)", "tb_trace"), { 23 - 120 - NOISE_DBM, [10] = 13 - 120 - NOISE_DBM }, 0.01)
end)

t.test("a UE at its limit takes only as many PRBs as it can be heard on", function()
  local result = lab.run(ONE .. 'sweep = { ["channel.path_loss"] = { 135, 144, 160 } }', "cell() sim:add_ue {}")
  local prbs = lab.by_value(result, "max(prbs)", "tb_trace")
  t.between(prbs[135], 4, 15) -- one has 4.4 dB, and the lowest MCS needs about -7
  t.equal({ prbs[144], prbs[160] }, { 1 })
  t.between(result:value "SELECT avg(decoded) FROM tb_trace WHERE transmission = 1", 0.85, 1)
end)

local BUSY = [[ntisim.system { direction = "uplink", layout = { rings = 0 }, ue = { per_cell = 8, speed_kmh = 30 },
  trace = { tb = true }, duration_s = 0.15, warmup_s = 0, ["power.p0_dbm"] = -95, %s }]]

t.test("grants have valid sizes, keep apart, spare the PUCCH and stay within the power", function()
  local result = t.simulate(BUSY:format [[sweep = { ["carrier.bandwidth_mhz"] = { 1.4, 5, 15, 20 },
    ["mac.scheduler"] = { "pf", "rr" } }]])
  local ends = {}
  for _, block in ipairs(result:query "SELECT * FROM tb_trace ORDER BY point, cell, time_s, first_prb") do
    local mhz = tonumber(block.point:match "mhz=([%d.]+)")
    local edge, key = math.max(mhz // 5, 1), block.point .. block.cell .. block.time_s
    t.ok(fits_a_dft(block.prbs) and block.clusters == 1 and block.tx_power_dbm <= 23 + 1e-9)
    t.between(block.first_prb, ends[key] or edge, (mhz < 3 and 6 or 5 * mhz) - edge - block.prbs)
    ends[key] = block.first_prb + block.prbs
  end
  t.near(result:value "SELECT max(max_tx_power_dbm) FROM ue_results", 23, 1e-9)
end)

t.test("two clusters are allowed only when asked for", function()
  local result = t.simulate(BUSY:format "waveform = { clusters = 2 }")
  t.equal(result:column "SELECT DISTINCT clusters FROM tb_trace ORDER BY 1", { 1, 2 })
  for _, prbs in ipairs(result:column "SELECT DISTINCT prbs FROM tb_trace") do t.ok(fits_a_dft(prbs)) end
end)

t.test("HARQ is synchronous", function()
  local result, last, repeats = t.simulate(BUSY:format ""), {}, 0
  for _, block in ipairs(lab.blocks(result)) do
    local key = block.ue .. " " .. block.harq_process
    t.equal(block.harq_process, block.ms % 8 + 1)
    local before = last[key]
    if before and before.decoded == 0 and before.transmission < 4 then
      t.equal({ block.ms, block.first_prb, block.prbs, block.tbs, block.rv },
        { before.ms + 8, before.first_prb, before.prbs, before.tbs, ({ 2, 3, 1 })[before.transmission] })
      repeats = repeats + 1
    end
    last[key] = block
  end
  t.ok(repeats > 50)
end)

t.test("round robin shares the band evenly in every subframe", function()
  local result = lab.run(ONE .. 'carrier = { pucch_prbs = 2 }, mac = { scheduler = "rr", mcs = 5 }',
    "cell() for _ = 1, 4 do sim:add_ue {} end")
  t.equal(result:column "SELECT DISTINCT prbs FROM tb_trace", { 12 })
  t.near(result:value "SELECT jain FROM summary", 1, 1e-9)
end)

t.test("soundings take a symbol, and are heard after their delay", function()
  local result = lab.run(ONE .. "sounding = { period_ms = 10, delay_ms = 9 }", "cell() sim:add_ue {}")
  for _, block in ipairs(lab.blocks(result)) do
    t.equal(block.coded_bits / block.qm / block.prbs, block.ms % 10 == 2 and 11 * 12 or 12 * 12)
  end
  t.equal(lab.blocks(result)[1].ms, 2 + 9)
end)

t.test("the eNB hears of data only from a buffer report", function()
  local result = lab.run(ONE .. 'traffic = { kind = "none" }, bsr = { period_ms = 10, delay_ms = 12 }',
    "cell() local node = sim:add_ue {} sim:at(0.033, function() node:send(3000) end)")
  t.equal(lab.blocks(result)[1].ms, 40 + 12)
  t.equal(result:row "SELECT offered_bits, delivered_bits FROM ue_results",
    { offered_bits = 24000, delivered_bits = 24000 })
  -- A report rounds up by at most a sixth, and the last grant by at most a few PRBs.
  t.between(result:value "SELECT sum(tbs) FROM tb_trace WHERE transmission = 1", 24000, 24000 * 1.17 + 3000)
end)

local TWO_CELLS = [[local a, b = cell(), cell() sim:add_ue {}:attach(a) local other =
  sim:add_ue { %s } other:attach(b)]]

t.test("interference is that of the UEs that are scheduled", function()
  local fixed = ONE .. at(10) .. "warmup_s = 0.02, mac = { mcs = 0 }, carrier = { pucch_prbs = 2 }, "
  for _, interferers in ipairs { 0, 8 } do
    local settings = fixed .. ("phy = { interferers = %d }"):format(interferers)
    local busy = lab.run(settings, TWO_CELLS:format('["power.p0_dbm"] = ' .. NOISE_DBM + 4))
    t.near(busy:value "SELECT avg(sinr_db) FROM tb_trace WHERE ue = 1", 10 - lab.db(1 + 10 ^ 0.4), 0.01)
    t.near(busy:column "SELECT iot_db FROM cell_results", { lab.db(1 + 10 ^ 0.4), lab.db(11) }, 0.001)
    local idle = lab.run(settings, TWO_CELLS:format 'traffic = "none"')
    t.near(idle:value "SELECT avg(sinr_db) FROM tb_trace", 10, 0.01)
    t.near(idle:value "SELECT iot_db FROM cell_results WHERE cell = 1", 0, 1e-6)
  end
end)

t.test("receive antennas and joint reception add up the signal", function()
  local result = lab.run(UP .. at(0) .. [[sweep = { ["enb.antennas"] = { 1, 2, 4 },
    ["enb.joint_reception"] = { false, true } }]], "cell() cell() cell() sim:add_ue {}")
  for _, row in ipairs(result:query "SELECT point, avg(sinr_db) AS sinr_db FROM tb_trace GROUP BY point") do
    t.near(row.sinr_db, lab.db(row.point:match "antennas=(%d)" * (row.point:find "true" and 3 or 1)), 0.01)
  end
end)

t.test("the eNB chooses the antenna, the precoder and the rank", function()
  local function sent(mode, matrix, snr_db)
    return lab.run(UP .. at(snr_db) .. ('ue = { tx_antennas = 2 }, mimo = { mode = "%s" }, channel = { matrix = %s }')
      :format(mode, matrix), "cell() sim:add_ue {}"):row "SELECT DISTINCT scheme, round(sinr_db, 1) AS db FROM tb_trace"
  end
  t.equal(sent("selection", "{ { 0.3, j }, { 0, 1 } }", 2), { scheme = "selection-2tx-1", db = 5 })
  t.equal(sent("tm2", "{ { 1, j }, { 1, j } }", 2), { scheme = "ul-2tx-r1-3", db = 8 })
  t.equal(sent("tm2", "{ { 1, j }, { j, 1 } }", 15), { scheme = "ul-2tx-r2-0", db = 15 })
end)

-- Two directions whose correlation is c, each with an SNR of s, leave each other s (1 - c^2 s / (1 + s)).
t.test("a pair of UEs is told apart by the eNB's antennas", function()
  local result = lab.run(UP .. at(10) .. [[enb = { antennas = 4 }, channel = { fading = "direct-ray" },
    ue = { speed_kmh = 0 }, mimo = { max_users = 2 }, carrier = { pucch_prbs = 2 }]], [[cell()
    for _, sine in ipairs { 0.1, 0.4 } do sim:add_ue { x_m = 1e4 * sine, y_m = 1e4 * math.sqrt(1 - sine ^ 2) } end]])
  local c, s = math.sin(0.6 * math.pi) / (4 * math.sin(0.15 * math.pi)), 40
  t.near(result:value "SELECT avg(sinr_db) FROM tb_trace WHERE prbs = 48", lab.db(s * (1 - c * c * s / (1 + s))), 0.02)
  t.between(result:value "SELECT shared_share FROM summary", 0.9, 1)
  t.between(result:value "SELECT prb_use FROM summary", 0.85, 1)
end)

-- 3GPP's cubic metrics, as recalled from TR 25.814, are 1.0 dB for QPSK and 1.8 dB for 16QAM in SC-FDMA, and 3.4 dB in
-- OFDM, on a slope of 1.85; ours is 1.56.
t.test("the back-off follows the cubic metric", function()
  local function power_dbm(settings)
    return lab.run(ONE .. 'power = { p0_dbm = 0, backoff = "cubic-metric" }, ' .. settings, "cell() sim:add_ue {}")
      :value "SELECT avg(tx_power_dbm) FROM tb_trace"
  end
  t.near(power_dbm "mac = { mcs = 5 }", 23, 1e-9)
  t.near(power_dbm "mac = { mcs = 15 }", 23 - 0.8 * 1.85 / 1.56, 0.15)
  t.near(power_dbm 'mac = { mcs = 5 }, waveform = { spreading = "none" }', 23 - 2.4 * 1.85 / 1.56, 0.2)
end)

t.test("both directions together give what each gives alone", function()
  local STUDY = [[ntisim.system { layout = { rings = 0 }, duration_s = 0.05, warmup_s = 0.02, %s }]]
  local function rows(settings, direction)
    return t.simulate(STUDY:format(settings)):query(("SELECT ue, throughput_mbps, offered_bits FROM ue_results "
      .. "WHERE direction = '%s'"):format(direction))
  end
  local both = [[direction = "both", mimo = { mode = "tm4" }, mac = { max_transmissions = 2 },
    uplink = { mac = { scheduler = "rr" }, traffic = { kind = "cbr", rate_mbps = 0.5 } }]]
  t.equal(rows(both, "downlink"), rows('mimo = { mode = "tm4" }, mac = { max_transmissions = 2 }', "downlink"))
  t.equal(rows(both, "uplink"), rows([[direction = "uplink", mac = { scheduler = "rr", max_transmissions = 2 },
    traffic = { kind = "cbr", rate_mbps = 0.5 }]], "uplink"))
end)

t.test("bits are conserved while UEs change cells, leave and send both ways", function()
  local result = lab.run([[direction = "both", traffic = { kind = "none" }, channel = { fading = "tu6" },
    duration_s = 0.4]], [[local cells = { cell(), cell(-3) }
    local stays, leaves = ue(10), ue(10)
    sim:every(0.01, function() stays:send(700, "uplink") stays:send(300) end)
    leaves:send(9e5, "uplink")
    sim:every(0.047, function() stays:attach(cells[sim:now() // 0.047 % 2 + 1]) end)
    sim:at(0.2, function() leaves:remove() end)]])
  t.equal(result:column "SELECT offered_bits FROM ue_results ORDER BY direction, ue", { 96000, 0, 224000, 72e5 })
  t.between(result:value "SELECT delivered_bits FROM ue_results WHERE direction = 'uplink' AND ue = 1", 150000, 224000)
  t.equal(result:value "SELECT pending_bits FROM ue_results WHERE direction = 'uplink' AND ue = 2", 0)
end)

t.test("a link runs in either direction or both", function()
  local result = t.simulate [[ntisim.link { direction = "both", snr_db = 30, max_blocks = 20, prbs = 6,
    channel = { fading = "none" }, mac = { mcs = 10 }, mimo = { mode = "simo" }, uplink = { mac = { mcs = 20 } } }]]
  -- TS 36.213: I_TBS 9 and 19 on six PRBs.
  t.near(result:column "SELECT throughput_mbps FROM link_results ORDER BY direction", { 0.936, 2.6 }, 1e-9)
end)

t.test("an uplink that cannot work is refused with the reason", function()
  local function refused(kind, settings, ...)
    t.run(('ntisim.%s { direction = "uplink", %s }'):format(kind, settings)):refused("study.lua:", ...)
  end
  refused("link", "snr_db = 0, prbs = 7", "6", "8")
  refused("link", "snr_db = 0, prbs = 10, waveform = { clusters = 2, second_prb = 3 }", "overlap")
  refused("link", 'snr_db = 0, reference_channel = "R.2"', "one of the downlink")
  refused("system", 'mimo = { mode = "tm4" }', "uplink's mode")
  refused("system", 'mimo = { mode = "stbc" }', "2 transmit antennas, and the UE has 1")
  refused("system", 'enb = { receiver = "ml" }', "DFT")
  refused("system", 'mimo = { max_users = 2 }, enb = { receiver = "mmse" }', "irc")
  refused("system", "carrier = { pucch_prbs = 5 }", "even")
  refused("system", "enb = { antennas = 8, joint_reception = true }", "24 antennas")
  t.contains(lab.run(UP .. 'csi = { report = "ideal" }', "cell()").err, "csi.report has no effect on the uplink")
end)

t.test("two UEs on eight antennas are paired, with pf and with equal shares, and nearly double the rate", function()
  local result = t.simulate [[ntisim.system { direction = "uplink", layout = { kind = "none" }, duration_s = 0.1,
    enb = { pattern = "omni", antennas = 8 }, channel = { path_loss = 105, shadowing_db = 0, penetration_db = 0 },
    power = { p0_dbm = -105 }, sweep = { ["mac.scheduler"] = { "pf", "rr" }, ["mimo.max_users"] = { 1, 2 } },
    setup = function(sim) sim:add_enb {} sim:add_ue { x_m = 100 } sim:add_ue { x_m = 200 } end }]]
  local rates = result:column "SELECT cell_se FROM summary ORDER BY point"
  t.between(rates[2] / rates[1], 1.6, 2.05)
  t.between(rates[4] / rates[3], 1.6, 2.05)
end)

t.test("a run warns where its number is not what it seems", function()
  local function warning(keys) return t.run(("ntisim.system { %s %s }"):format(t.SMALL, keys)).err end
  t.contains(warning 'direction = "uplink", sounding = { delay_ms = 400 }', "after 400 ms")
  t.contains(warning 'direction = "uplink", enb = { joint_reception = true, receiver = "mmse" }', "can lose throughput")
  t.contains(warning 'mimo = { mode = "tm10" }, phy = { estimation = "pilots" }', "optimistic where cells send")
  local BEAMS = 'mimo = { mode = "tm6" }, channel = { fading = "scm-urban-macro" }, phy = { estimation = "pilots" }, '
  t.contains(warning(BEAMS .. "enb = { antennas = 4 }"), "optimistic on a spatial model")
  t.equal(t.occurrences(warning(BEAMS), "optimistic"), 0, "with two antennas")
  t.contains(warning 'direction = "uplink", enb = { receiver = "mrc" }, phy = { estimation = "pilots" }', "for mrc")
  local PILOTS = 'phy = { estimation = "pilots" }, '
  t.contains(warning(PILOTS .. "enb = { antennas = 1 }"), "can misjudge IRC")
  t.contains(warning(PILOTS .. 'channel = { fading = "none" }'), "can misjudge IRC")
  t.equal(t.occurrences(warning(PILOTS), "misjudge"), 0, "in Case 1")
  t.contains(t.run [[ntisim.system { direction = "uplink", layout = { rings = 0 }, ue = { per_cell = 40 },
    channel = { path_loss = 160, penetration_db = 0 }, warmup_s = 0, duration_s = 0.03, mac = { max_prbs = 1 },
    ["ue.power_dbm"] = 60 }]].err, "single PRBs would carry more")
end)

t.test("a key of both directions may be needed by the uplink alone", function()
  local result = t.simulate(([[ntisim.system { %s direction = "both", ["uplink.traffic.kind"] = "cbr",
    traffic = { rate_mbps = 0.2 } }]]):format(t.SMALL))
  t.between(result:value "SELECT max(throughput_mbps) FROM ue_results WHERE direction = 'uplink'", 0.01, 0.4)
end)

t.done()
