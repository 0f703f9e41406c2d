-- Uncoded links against closed forms and an independent program.
local t = dofile "../support.lua"
local forms = dofile "closed_forms.lua"
local mean_error, steady, combined = forms.mean_error, forms.steady, forms.combined

local function link(settings)
  return t.simulate(("local j = ntisim.j ntisim.link { air = 'uncoded', min_errors = 20000, %s }"):format(settings))
end

local function ber(settings)
  return link(settings):value "SELECT ber FROM link_results"
end

--- With 20,000 block errors, 4% is more than four standard deviations.
local function agrees(measured, expected, what)
  t.near(measured / expected, 1, 0.04, what)
end

t.test("unclear SNR: QPSK on one antenna at 7.01 dB has a bit error rate of 0.0125", function()
  agrees(ber "snr_db = 7.01, ue = { antennas = 1 }, channel = { fading = 'none' }", 0.0125)
end)

t.test("each modulation has its error rate in Gaussian noise", function()
  local function at(modulation, snr_db)
    return ber(("modulation = '%s', snr_db = %g, ue = { antennas = 1 }, channel = { fading = 'none' }")
      :format(modulation, snr_db))
  end
  agrees(at("bpsk", 3), steady(10 ^ 0.3), "bpsk")
  -- Only the nearest neighbours count at these SNRs.
  agrees(at("8psk", 11), 2 / 3 * steady(10 ^ 1.1 * math.sin(math.pi / 8) ^ 2), "8psk")
  for bits, snr_db in pairs { [4] = 13, [6] = 19, [8] = 25 } do
    local order = 1 << bits
    agrees(at(order .. "qam", snr_db), 4 / bits * (1 - order ^ -0.5) * steady(1.5 * 10 ^ (snr_db / 10) / (order - 1)))
  end
end)

t.test("receive and transmit diversity in Rayleigh and Ricean fading", function()
  local rayleigh, rice = "channel = { fading = 'rayleigh' }", "channel = { fading = 'rice', k_db = 5 }"
  for _, receiver in ipairs { "mrc", "zf", "mmse", "ml" } do
    local ue = ("snr_db = 5, ue = { receiver = '%s' }, "):format(receiver)
    agrees(ber(ue .. "mimo = { mode = 'sttd' }, " .. rayleigh), combined(4, 10 ^ 0.5 / 4), receiver)
  end
  agrees(ber("snr_db = 5, " .. rice), combined(2, 10 ^ 0.5 / 2, 10 ^ 0.5), "simo")
  agrees(ber("snr_db = 0, ue = { antennas = 4 }, mimo = { mode = 'sttd' }, " .. rice), combined(8, 1 / 4, 10 ^ 0.5))
  agrees(ber("snr_db = 10, ue = { antennas = 1 }, mimo = { mode = 'sfbc-fstd' }, " .. rayleigh), combined(2, 10 / 4))
end)

t.test("eight-antenna transmit diversity gives each symbol two antennas, and uses all eight", function()
  local eight = "ue = { antennas = 1 }, mimo = { mode = 'sfbc-fstd-8' }, "
  agrees(ber(eight .. "snr_db = 10, channel = { fading = 'rayleigh' }"), combined(2, 10 / 4))
  local powers, expected = { 1, 4, 9, 2, 0, 5, 1, 10 }, 0 -- whose mean is 4
  for a = 1, 4 do expected = expected + steady(10 ^ 0.7 / 4 * (powers[a] + powers[a + 4]) / 4) / 4 end
  agrees(ber(eight .. [[snr_db = 7,
    channel = { fading = "none", matrix = { { j, 2, -3, 1 + j, 0, 2 - j, 1, 1 + 3 * j } } }]]), expected)
end)

t.test("zero forcing leaves rx - tx + 1 branches, and each better receiver has fewer errors", function()
  local rates = link([[snr_db = 10, mimo = { mode = "sm2" }, ue = { antennas = 3 }, channel = { fading = "rayleigh" },
    max_blocks = 2e6, sweep = { ["ue.receiver"] = { "mrc", "zf", "mmse", "mmse-sic", "ml" } }]])
    :column "SELECT ber FROM link_results"
  agrees(rates[2], combined(2, 10 / 4))
  for i = 2, #rates do t.ok(rates[i] < rates[i - 1], "receiver " .. i) end
end)

t.test("a fixed matrix counts for its shape, and the SNR is what is received", function()
  agrees(ber "snr_db = 2, channel = { fading = 'none', matrix = { { 3 * j }, { 1 - 2 * j } } }", steady(10 ^ 0.2))
end)

t.test("correlation between the antennas costs what its eigenvalues say", function()
  local snr = 10 ^ 0.5 / 2
  agrees(ber "snr_db = 5, channel = { fading = 'rayleigh', correlation = 'high' }",
    mean_error(function(s) return 1 / ((1 - s * snr * 1.9) * (1 - s * snr * 0.1)) end))
end)

t.test("each unit has the channel of its own place", function()
  local function repeated(placement, channel)
    return ber(([[snr_db = 5, ue = { antennas = 1 }, channel = { %s }, mimo = { mode = ntisim.nti {
      generator = { { 1, 1 } }, length = 2, placement = %s } }]]):format(channel, placement))
  end
  agrees(repeated("'time'", "fading = 'etu'"), combined(1, 10 ^ 0.5), "one fade")
  -- The first zero of J0 is at 2.405, and a symbol lasts 1/14 ms.
  local doppler = ("fading = 'rayleigh', doppler_hz = %g"):format(2.405 * 14000 / (2 * math.pi))
  t.near(repeated("'time'", doppler) / combined(2, 10 ^ 0.5 / 2), 1, 0.1, "two fades")
end)

-- Brute-force ML in an independent program, good to about 5%: simo, sttd, dsttd and sm2 on two antennas.
t.test("nti-ber agrees with an independent program", function()
  local result = t.simulate("nti-ber", "--set", "snr_db=10,15,20", "--set", "ue.antennas=2")
  local expected = { 0.108, 0.0344, 0.00412, 0.102, 0.029, 0.00187, 0.107, 0.0182, 0.000885, 0.117, 0.0317, 0.00469 }
  local rates = result:column "SELECT ber FROM link_results"
  t.equal(#rates, #expected)
  for i, rate in ipairs(rates) do t.near(rate / expected[i], 1, 0.1, "row " .. i) end
end)

t.test("zero and singular channels give finite results", function()
  local result = link [[snr_db = { 10, 100 }, max_blocks = 5000, mimo = { mode = "sm2" }, channel = { fading = "none" },
    sweep = { ["channel.matrix"] = { { { 0, 0 }, { 0, 0 } }, { { 1, j }, { j, -1 } } },
              ["ue.receiver"] = { "mrc", "zf", "mmse", "irc-sic", "ml" } }]]
  t.equal(result:value "SELECT count(*) FROM link_results WHERE ber BETWEEN 0.1 AND 0.53", 20)
end)

t.test("what an uncoded link cannot do is refused with its cause", function()
  local function refused(settings, ...)
    t.run(("ntisim.link { air = 'uncoded', snr_db = 5, %s }"):format(settings)):refused("study.lua:1", ...)
  end
  refused("mimo = { mode = 'sm4' }", "4 layers", "2 antennas")
  refused("mimo = { mode = 'tm4' }", "one scheme")
  refused("mac = { mcs = 3 }", "mac.mcs does not apply to an uncoded link")
  refused("phy = { model = 'abstract' }", "bit-true")
  refused([[modulation = "256qam", ue = { receiver = "ml", antennas = 8 }, mimo = { mode = ntisim.nti { generator = {
    { 1, 2, 3, 4, 5, 6 } } } }]], "48", "32")
  t.ok(ber "snr_db = 20, mimo = { mode = 'sm4' }, ue = { receiver = 'ml' }, max_blocks = 2000" < 0.1, "ML can")
end)

t.done()
