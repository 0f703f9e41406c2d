-- The schemes of HSPA, GSM and 802.16e in uncoded links: feedback, its delays and errors, and an interferer.
local t = dofile "../support.lua"
local forms = dofile "closed_forms.lua"

local SNR = 10 ^ 0.8 / 2 -- of a QPSK bit at 8 dB
local RAYLEIGH, MISO = "channel = { fading = 'rayleigh' }, ", "snr_db = 8, ue = { antennas = 1 }, "

local function ber(settings)
  return t.simulate(("local j = ntisim.j ntisim.link { air = 'uncoded', min_errors = 10000, %s }"):format(settings),
    "--jobs", "1"):value "SELECT ber FROM link_results"
end

local function family(name, antennas)
  return ("mimo = { mode = ntisim.codebook('%s', %d) }, "):format(name, antennas or 2)
end

--- With 10,000 independent errors, 4% is four standard deviations.
local function agrees(measured, expected, what, tolerance)
  t.near(measured / expected, 1, tolerance or 0.04, what)
end

local function bessel(x)
  return forms.mean(200, function(u) return math.cos(x * math.sin(math.pi * u)) end)
end

--- The antenna that was the better of two, in a channel whose power has this correlation with today's.
local function outdated_selection(correlation)
  return forms.mean_error(function(s) return 2 / (1 - s * SNR) - 1 / (1 - s * SNR * (2 - correlation) / 2) end)
end

--- Two Rayleigh antennas of equal power, whose phases are aligned to within a step, and then turned.
local function co_phased(phases, turn)
  return forms.mean(40, function(share)
    return forms.mean(20, function(x)
      local gain = 0.5 + math.sqrt(share * (1 - share)) * math.cos((x - 0.5) * 2 * math.pi / phases + turn)
      return forms.combined(2, gain * SNR)
    end)
  end)
end

t.test("SCTD and matrix A have the diversity of STTD, and TSTD has none without a code", function()
  for scheme, branches in pairs { sttd = 2, sctd = 2, tstd = 1, ["wimax-a-2tx"] = 2, ["wimax-a-4tx"] = 2 } do
    agrees(ber(MISO .. RAYLEIGH .. ("mimo = { mode = '%s' }"):format(scheme)), forms.combined(branches, SNR / branches),
      scheme)
  end
  agrees(ber(MISO .. "mimo = { mode = 'tstd' }, channel = { fading = 'none', matrix = { { 1, 2 * j } } }"),
    (forms.steady(0.4 * SNR) + forms.steady(1.6 * SNR)) / 2)
end)

t.test("selection takes the best of two or four antennas", function()
  for antennas = 2, 4, 2 do
    agrees(ber(MISO .. RAYLEIGH .. family("selection", antennas) .. "max_blocks = 1e7"), forms.mean_error(function(s)
      local product = 1
      for k = 1, antennas do product = product / (1 - s * SNR / k) end
      return product
    end))
  end
end)

t.test("adaptive arrays align the phases to within their quantiser's step", function()
  agrees(ber(MISO .. RAYLEIGH .. family "txaa"), co_phased(4, 0), "txaa")
  agrees(ber(MISO .. RAYLEIGH .. family "wimax-txaa"), co_phased(8, 0), "wimax")
  agrees(ber(MISO .. RAYLEIGH .. "mimo = { mode = 'tm6' }"), co_phased(4, 0), "tm6")
end)

t.test("a wrong bit turns TxAA's weight by a quarter, and two by a half", function()
  local p = 0.2
  agrees(ber(MISO .. RAYLEIGH .. family "txaa" .. "loop = { bit_error_rate = 0.2 }"),
    (1 - p) ^ 2 * co_phased(4, 0) + 2 * p * (1 - p) * co_phased(4, math.pi / 2) + p ^ 2 * co_phased(4, math.pi))
end)

-- A sum of rays is only nearly Gaussian, and its errors come in bursts.
local function moving(name, loop)
  return t.simulate(([[ntisim.link { air = "uncoded", %s %s channel = { fading = "rayleigh", doppler_hz = 100 },
    loop = { %s }, min_errors = 1e9, max_blocks = 2e4, drops = 8 }]]):format(MISO, family(name), loop), "--jobs", "1")
    :value "SELECT avg(ber) FROM link_results"
end

local function correlation_after(ms)
  return bessel(2 * math.pi * 0.1 * ms) ^ 2
end

t.test("a report ages by its delay, and then until the next one", function()
  agrees(moving("selection", "delay_ms = 1.5"), outdated_selection(correlation_after(1.5)), "delay", 0.1)
  agrees(moving("selection", "delay_ms = 0.5, period_ms = 2.5"),
    forms.mean(20, function(x) return outdated_selection(correlation_after(0.5 + 2.5 * x)) end), "period", 0.1)
end)

t.test("with one bit in each report, half of TxAA's weight is a period older", function()
  local serial = moving("txaa", "period_ms = 1, delay_ms = 0.5, serial = true")
  t.between(serial, 1.1 * moving("txaa", "period_ms = 1, delay_ms = 0.5"),
    moving("txaa", "period_ms = 1, delay_ms = 1.5") / 1.1)
end)

-- Its columns are the conjugates of PCI 1's two beams, scaled: that PCI gives orthogonal streams.
t.test("D-TxAA finds the weights that separate its streams", function()
  local channel = "channel = { fading = 'none', matrix = { { 1, (1 + j) / 2 ^ 0.5 }, { 1, -(1 + j) / 2 ^ 0.5 } } }, "
  agrees(ber("snr_db = 8, ue = { receiver = 'zf' }, " .. channel .. family "dtxaa"), forms.steady(SNR))
  -- Rows of unequal strength are best shared: the other two PCIs give each stream their harmonic mean.
  channel = "channel = { fading = 'none', matrix = { { 2, 2 * (1 + j) / 2 ^ 0.5 }, { 1, -(1 + j) / 2 ^ 0.5 } } }, "
  agrees(ber("snr_db = 8, ue = { receiver = 'zf' }, " .. channel .. family "dtxaa"), forms.steady(SNR * 0.64))
end)

t.test("rate control moves bits to the stronger antenna", function()
  local parc = [[snr_db = 15, modulation = "16qam", mimo = { mode = "parc" }, ue = { receiver = "mmse-sic" },
    channel = { fading = "none", matrix = { { 0, j }, { 5, 0 } } }, ]]
  local strong, weak = 10 ^ 1.5 * 25 / 13, 10 ^ 1.5 / 13
  -- 64QAM and QPSK. Each threshold that the noise passes costs at least a bit, and the next are 3 half-steps away.
  local qam = (7 * forms.steady(strong / 42) + 6 * forms.steady(9 * strong / 42)) / 12
  local controlled = ber(parc .. "loop = { rate_control = true }")
  agrees(controlled, (6 * qam + 2 * forms.steady(weak / 2)) / 8)
  t.ok(ber(parc) > 2 * controlled)
end)

t.test("two antennas null an interferer that MRC only averages", function()
  local inr = 10 ^ 0.5
  local function against(receiver)
    return ber(RAYLEIGH .. ("snr_db = 8, interferer = { sir_db = 3 }, ue = { %s }"):format(receiver))
  end
  local optimum = forms.over_two_branches(function(power)
    return forms.mean_error(function(s) return 1 / (1 - s * SNR) / (1 - s * SNR / (1 + inr * power)) end)
  end)
  local function through_one_fade(branches)
    return forms.mean(400, function(u) return forms.combined(branches, SNR / (1 - inr * math.log(u))) end)
  end
  agrees(against "receiver = 'irc'", optimum, "irc")
  agrees(against "receiver = 'mrc'", through_one_fade(2), "mrc")
  agrees(against "antennas = 1", through_one_fade(1), "one antenna")
end)

t.test("the interferer is relative to the received power, and the UE's choice avoids it", function()
  -- Antenna 1 is the stronger, but arrives along the interferer's all-ones channel.
  agrees(ber([[snr_db = 8, interferer = { sir_db = -10 },
    channel = { fading = "none", matrix = { { 4, 3 * j }, { 4, -3 * j } } }, ]] .. family "selection"),
    forms.steady(SNR * 18 / 12.5))
end)

t.test("full diversity makes errors fall faster than matrix A's", function()
  local function slope(scheme)
    local rates = t.simulate(([[ntisim.link { air = "uncoded", snr_db = { 12, 17 }, mimo = { mode = "%s" }, %s
      ue = { antennas = 1, receiver = "ml" }, min_errors = 200, max_blocks = 2e6 }]]):format(scheme, RAYLEIGH),
      "--jobs", "1"):column "SELECT ber FROM link_results ORDER BY snr_db"
    return math.log(rates[1] / rates[2], 10) / 0.5
  end
  local function bound(branches)
    local low, high = 10 ^ 1.2 / 2 / branches, 10 ^ 1.7 / 2 / branches
    return math.log(forms.combined(branches, low) / forms.combined(branches, high), 10) / 0.5
  end
  t.near(slope "wimax-a-4tx", bound(2), 0.3)
  t.near(slope "fdfr", bound(4), 0.5)
end)

t.test("a loop that could have no effect is refused", function()
  local function refused(settings, ...)
    t.run(("ntisim.link { snr_db = 5, %s }"):format(settings)):refused("study.lua:1", ...)
  end
  local uncoded = "air = 'uncoded', "
  refused(uncoded .. "loop = { bit_error_rate = 0.1 }", "nothing to feed back")
  refused(uncoded .. family "txaa" .. "loop = { delay_ms = 2 }", "fading that moves")
  refused(uncoded .. family "txaa" .. "ue = { speed_kmh = 3 }, loop = { serial = true }", "needs a period")
  refused(uncoded .. "mimo = { mode = { 'sttd', 'sfbc' } }", "'sttd' and 'sfbc'")
  refused(uncoded .. "mimo = { mode = 'sttd' }, loop = { rate_control = true }", "two codewords")
  refused(uncoded .. "mimo = { mode = 'parc' }, ue = { receiver = 'ml' }, loop = { rate_control = true }", "SINR")
  refused("loop = { delay_ms = 2 }", "loop.delay_ms does not apply")
  refused("interferer = { sir_db = 2 }", "interferer.sir_db does not apply")
end)

t.test("both ends of each range give finite results", function()
  local result = t.simulate([[ntisim.link { air = "uncoded", snr_db = { -100, 100 }, max_blocks = 300,
    mimo = { mode = ntisim.codebook("dtxaa", 2) }, ue = { speed_kmh = 3 },
    loop = { rate_control = true, bit_error_rate = 0.5, delay_ms = 1e4 },
    sweep = { ["interferer.sir_db"] = { -40, 100 }, ["loop.period_ms"] = { 0, 1e-300, 1e4 } } }]], "--jobs", "1")
  t.equal(result:value "SELECT count(*) FROM link_results WHERE ber BETWEEN 0 AND 0.6", 12)
end)

t.done()
