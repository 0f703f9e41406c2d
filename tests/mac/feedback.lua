-- Reports, and the link adaptation that follows from them.
local lab = dofile "../lab.lua"
local t = lab.t

local ONE_ANTENNA = "enb = { antennas = 1 }, ue = { antennas = 1 }, "

t.test("reports keep their period, and UEs take turns", function()
  local result = lab.run("csi = { period_ms = 7, delay_ms = 17 }", "cell() ue(10) ue(10) ue(10)")
  for ue = 1, 3 do
    local reports = result:query("SELECT * FROM csi_trace WHERE ue = " .. ue .. " ORDER BY time_s")
    t.equal(#reports, (100 - ue) // 7 + 1)
    for i, report in ipairs(reports) do
      t.near({ report.time_s * 1000, report.arrival_s * 1000 }, { 7 * i + ue - 8, 7 * i + ue + 9 }, 1e-9)
    end
  end
end)

t.test("the eNB learns of a change only when its report arrives", function()
  for _, period_ms in ipairs { 1, 10 } do
    local result = lab.run(ONE_ANTENNA .. ([[csi = { period_ms = %d },
      mac = { olla_step_db = 0, max_transmissions = 1 },
      sweep = { ["csi.delay_ms"] = { 1, 6, 20, 33 } }]]):format(period_ms),
      "cell() local node = ue(0) sim:at(0.041, function() tune(node, 25) end)")
    local measured = period_ms == 1 and 41 or 50
    t.equal(lab.by_value(result, "round(min(time_s) * 1000)", "tb_trace"), { 1, [6] = 6, [20] = 20, [33] = 33 })
    t.equal(lab.by_value(result, "round(min(time_s) * 1000)", "tb_trace", "mcs > 15"),
      { measured + 1, [6] = measured + 6, [20] = measured + 20, [33] = measured + 33 })
  end
end)

-- srsRAN 4G's SNRs for 10% errors on 50 PRBs, at the MCS whose efficiency is that of each of these CQIs.
t.test("a CQI is reported from about the SNR at which its rate decodes", function()
  local thresholds_db = { [3] = -3.46, [4] = -1.41, [5] = 0.44, [6] = 2.49, [8] = 6.40, [9] = 8.21, [12] = 13.93 }
  for cqi, snr_db in pairs(thresholds_db) do
    local result = lab.run(ONE_ANTENNA .. "duration_s = 0.002",
      ("cell() ue(%g) ue(%g)"):format(snr_db - 1, snr_db + 0.8))
    t.equal(result:column "SELECT cqi FROM csi_trace ORDER BY ue", { cqi - 1, cqi })
  end
end)

t.test("without the outer loop, a steady channel fails at most as often as the target", function()
  local result = lab.run(ONE_ANTENNA .. [[mac = { olla_step_db = 0, scheduler = "rr" }, duration_s = 3,
    trace = { csi = false }, sweep = { ["csi.report"] = { "pusch-3-1", "ideal" } }]],
    "cell() for snr_db = -5, 20, 0.9 do ue(snr_db) end")
  local rates = lab.by_value(result, "cell_mbps", "summary")
  for _, bler in pairs(lab.by_value(result, "first_bler", "summary")) do t.between(bler, 0, 0.1) end
  t.ok(rates.ideal > rates["pusch-3-1"], "rounding costs rate")
end)

t.test("the outer loop meets any target", function()
  local result = lab.run([[channel = { fading = "tu6" }, warmup_s = 1, duration_s = 4, mimo = { rank = 1 },
    trace = { tb = false, csi = false }, sweep = { ["mac.target_bler"] = { 0.02, 0.1, 0.4 } }]], "cell() ue(5)")
  for target, bler in pairs(lab.by_value(result, "first_bler", "summary")) do
    t.near(bler, target, lab.share_tolerance(target, 2500))
  end
end)

t.test("the outer loop does not wind up at the highest MCS", function()
  local result = lab.run(ONE_ANTENNA .. "warmup_s = 3, duration_s = 0.2, trace = { tb = false, csi = false }",
    "cell() local node = ue(40) sim:at(2.98, function() tune(node, 5) end)")
  t.between(result:value "SELECT first_bler FROM summary", 0, 0.1 + lab.share_tolerance(0.1, 180))
end)

t.test("a bias shifts the CQI as the same change of SNR does, and an error scatters it", function()
  local function cqis(csi, snr_db)
    return lab.run(ONE_ANTENNA .. csi, ("cell() ue(%g)"):format(snr_db)):column "SELECT DISTINCT cqi FROM csi_trace"
  end
  t.equal(cqis("csi = { bias_db = 6 }", 3), cqis("", 9))
  t.ok(#cqis("csi = { error_db = 3 }", 9) >= 3)
end)

t.test("the second CQI is its own, an offset from the first, or shared", function()
  local function report(parameters, gain)
    return lab.run(("channel = { matrix = { { 1, 0 }, { 0, %g * j } } }, duration_s = 0.001, %s")
      :format(gain, parameters), "cell() ue(13)"):row "SELECT cqi, second_cqi FROM csi_trace"
  end
  local own = report('mimo = { mode = "sm2" }', 0.2)
  t.ok(own.second_cqi < own.cqi - 3)
  -- TS 36.213 Table 7.2-2.
  t.equal(report('mimo = { mode = "sm2" }, csi = { report = "pucch-1-1" }', 0.2).second_cqi, own.cqi - 3)
  t.equal(report('mimo = { mode = "sm2" }, csi = { report = "pucch-1-1" }', 10).second_cqi, own.cqi + 4)
  local shared = report('mimo = { mode = "tm3", rank = 2 }, ue = { receiver = "mmse-sic" }', 0.2)
  t.equal(shared.second_cqi, shared.cqi)
end)

t.test("only a codebook outside the standard adds an open-loop CQI", function()
  local result = lab.run('sweep = { ["mimo.mode"] = { "nti", "nti-nine", "tm3", "tm4" } }', "cell() ue(0)")
  t.equal(lab.by_value(result, "open_loop_cqi > 0", "csi_trace"), { nti = 1, ["nti-nine"] = 1 })
end)

t.test("each format has what it says of the bands", function()
  local result = lab.run([[channel = { fading = "tu6", doppler_hz = 0 }, mimo = { mode = "tm6" },
    enb = { antennas = 4 }, ue = { antennas = 1 }, mac = { scheduler = "max-rate" }, drops = 4, warmup_s = 0.1,
    sweep = { ["csi.report"] = { "pucch-1-1", "pusch-3-1", "pusch-1-2", "ideal" } }]],
    "cell() for _ = 1, 4 do ue(3) end")
  local function yes_for(...)
    local answers = { ["pucch-1-1"] = 0, ["pusch-3-1"] = 0, ["pusch-1-2"] = 0, ideal = 0 }
    for _, format in ipairs { ... } do answers[format] = 1 end
    return answers
  end
  t.equal(lab.by_value(result, "min(prbs) < 50", "tb_trace"), yes_for("pusch-3-1", "ideal"), "a CQI for each band")
  t.equal(lab.by_value(result, "max(prbs % 6 IN (3, 5))", "tb_trace"), yes_for "ideal", "bands of one group")
  t.equal(lab.by_value(result, "max(schemes) > 4", [[(SELECT point, count(*) AS schemes FROM scheme_counts
    GROUP BY point, drop_index)]]), yes_for("pusch-1-2", "ideal"), "a precoder for each band")
  local rates = lab.by_value(result, "cell_mbps", "summary")
  for _, format in ipairs { "pusch-3-1", "pusch-1-2" } do
    t.ok(rates["pucch-1-1"] < rates[format] and rates[format] < rates.ideal, format)
  end
end)

t.test("the modulation stops where it is told to", function()
  local result = lab.run([[sweep = { ["mac.max_modulation"] = { "qpsk", "16qam", "64qam", "256qam" } },
    carrier = { control_symbols = 1 }, mimo = { rank = 1 }]], "cell() ue(45)")
  t.equal(lab.by_value(result, "max(tbs)", "tb_trace"),
    { qpsk = 7992, ["16qam"] = 15264, ["64qam"] = 36696, ["256qam"] = 48936 })
  t.equal(result:value "SELECT min(decoded) FROM tb_trace", 1)
end)

t.done()
