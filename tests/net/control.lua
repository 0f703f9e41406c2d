-- The links of the PHICH and the PDCCH, against closed forms and TS 36.101.
local t = dofile "../support.lua"
local forms = dofile "closed_forms.lua"

local function link(channel, settings)
  return t.simulate(("local j = ntisim.j ntisim.link { physical_channel = '%s', %s }"):format(channel, settings),
    "--jobs", "1")
end

local function phich(settings)
  return link("phich", "min_errors = 5000, " .. settings):value "SELECT bler FROM link_results"
end

--- With 5,000 errors, 6% is more than four standard deviations.
local function agrees(measured, expected, what)
  t.near(measured / expected, 1, 0.06, what)
end

t.test("in Gaussian noise an indicator has its share of twelve elements, whoever else is in the group", function()
  for _, case in ipairs { { 1, 1, -13 }, { 2, 4, -7 }, { 4, 8, -4 }, { 1, 5, -6 } } do
    local antennas, users, snr_db = table.unpack(case)
    agrees(phich(("snr_db = %g, enb = { antennas = %d }, phich = { users = %d }, channel = { fading = 'none' }")
      :format(snr_db, antennas, users)), forms.steady(2 * 12 * 10 ^ (snr_db / 10) / users), users .. " users")
  end
  agrees(phich "snr_db = 10, phich = { users = 8, others_db = 15 }, channel = { fading = 'none' }",
    forms.steady(2 * 12 * 10 / (1 + 7 * 10 ^ 1.5)), "loud neighbours")
end)

t.test("in flat Rayleigh fading each antenna counts by the chips that it sends", function()
  local function expected(chips) -- at -3 dB, with one antenna at the UE and two users
    return forms.mean_error(function(s)
      local product = 1
      for _, count in ipairs(chips) do product = product / (1 - s * count * 10 ^ -0.3 / 2) end
      return product
    end)
  end
  for antennas, chips in pairs { [1] = { 12 }, [2] = { 6, 6 }, [4] = { 4, 2, 4, 2 } } do
    agrees(phich(([[snr_db = -3, enb = { antennas = %d }, ue = { antennas = 1 }, phich = { users = 2 },
      channel = { fading = "rayleigh" }]]):format(antennas)), expected(chips), antennas .. " antennas")
  end
end)

-- Antennas 0 and 2 give a chip a gain of 1.8, and antennas 1 and 3 one of 0.2.
local function unequal(pattern, receiver, snr_db, others_db)
  return phich(([[snr_db = %g, enb = { antennas = 4 }, ue = { antennas = 1, receiver = "%s" },
    phich = { pattern = "%s", others_db = %g }, max_blocks = 3e5,
    channel = { fading = "none", matrix = { { 3 * j, 1, -3, j } } }]])
    :format(snr_db, receiver, pattern, others_db or 0))
end

t.test("the two types give opposite antennas two repetitions", function()
  agrees(unequal("type-1", "mrc", -4), forms.steady((8 * 1.8 + 4 * 0.2) * 10 ^ -0.4 / 4))
  agrees(unequal("type-2", "mrc", -4), forms.steady((8 * 0.2 + 4 * 1.8) * 10 ^ -0.4 / 4))
end)

-- The third user's sequence is + + - -, so it leaks in by the difference of the two gains.
t.test("switching antennas within a repetition breaks the sequences' orthogonality", function()
  local snr = 12 * 10 ^ 0.2 / 4
  agrees(unequal("sfbc-fstd", "mrc", 2), (forms.steady(snr * 1.8 ^ 2) + forms.steady(snr * 0.2 ^ 2)) / 2)
  agrees(unequal("sfbc-fstd", "mrc", 40, 6), 0.5, "a louder user decides")
  t.equal(unequal("type-1", "mrc", 40, 6), 0)
  agrees(unequal("sfbc-fstd", "zf", 2), forms.steady(snr * 0.36), "zero forcing mends it, at the harmonic mean")
end)

-- The three repetitions are about 3 MHz apart, where the ETU's correlation is small but not nothing.
t.test("the repetitions bring frequency diversity", function()
  local snr = 12 * 10 ^ -0.2
  local rate = phich [[snr_db = -2, enb = { antennas = 1 }, ue = { antennas = 1 }, phich = { users = 1 },
    channel = { fading = "etu" }]]
  t.between(rate, 0.95 * forms.combined(3, snr / 3), forms.combined(2, snr / 2))
end)

t.test("a search finds the closed form's SNR, and an interferer counts as noise on one antenna", function()
  local found = link("phich", [[snr_db = 0, ue = { antennas = 1 }, channel = { fading = "none" },
    interferer = { sir_db = 3 }, seek = { measure = "ber", value = 0.02 }, min_errors = 3000]])
    :value "SELECT snr_db FROM link_thresholds"
  agrees(forms.steady(3 / (10 ^ (-found / 10) + 10 ^ -0.3)), 0.02)
end)

-- Table 8.4.1.1-1 (R.15, whose DCI of format 1 has 31 bits) leaves a real UE a margin of some decibels.
t.test("the PDCCH meets the requirement of TS 36.101 on both PHYs, which agree", function()
  local found = link("pdcch", [[snr_db = -4, enb = { antennas = 1 }, pdcch = { bits = 31, cces = 8 }, max_blocks = 4000,
    channel = { fading = "etu", doppler_hz = 70 }, phy = { estimation = "pilots" },
    seek = { measure = "bler", value = 0.01 }, sweep = { ["phy.model"] = { "abstract", "bit-true" } }]])
    :column "SELECT snr_db FROM link_thresholds"
  t.between(found[2], -1.7 - 4, -1.7)
  t.near(found[1], found[2], 0.4)
end)

t.test("an assignment needs more SNR with more bits or fewer CCEs", function()
  local rates = link("pdcch", [[snr_db = -5, max_blocks = 500, channel = { fading = "none" },
    sweep = { ["pdcch.bits"] = { 20, 40 }, ["pdcch.cces"] = { 1, 2 } }]])
    :column "SELECT bler FROM link_results ORDER BY point"
  t.ok(rates[2] < rates[1] and rates[4] < rates[3] and rates[1] < rates[3] and rates[2] < rates[4])
end)

t.test("what does not apply to a control channel is refused", function()
  local function refused(channel, settings, ...)
    t.run(("ntisim.link { physical_channel = '%s', snr_db = 5, %s }"):format(channel, settings))
      :refused("study.lua:1", ...)
  end
  for _, channel in ipairs { "phich", "pdcch" } do
    refused(channel, "mac = { mcs = 3 }", "mac.mcs does not apply to the " .. channel:upper())
    refused(channel, "modulation = 'qpsk'", "modulation does not apply")
    refused(channel, "prbs = 6", "prbs does not apply")
    refused(channel, "mimo = { mode = 'tm2' }", "mimo.mode does not apply")
    refused(channel, "air = 'uncoded'", "physical_channel does not apply")
    refused(channel, "enb = { antennas = 3 }", "1, 2 or 4")
    refused(channel, "ue = { receiver = 'ml' }", "linear receiver")
    refused(channel, "channel = { fading = 'none', matrix = { { 1 } } }", "must be 2 x 2")
    refused(channel, "seek = { measure = 'residual_bler' }", "no retransmissions")
  end
  refused("phich", "phich = { pattern = 'type-2' }", "only four antennas")
  refused("phich", "phich = { users = 1, others_db = 3 }", "no others")
  refused("phich", "phy = { model = 'abstract' }", "bit-true")
  refused("phich", "pdcch = { cces = 2 }", "pdcch.cces does not apply")
  refused("pdsch", "phich = { users = 2 }", "phich.users does not apply")
  refused("pdcch", "pdcch = { bits = 60, cces = 1 }", "more CCEs")
  refused("pdcch", "pdcch = { cces = 8 }, carrier = { bandwidth_mhz = 1.4 }", "has 4 CCEs")
  refused("pdcch", "seek = { measure = 'ber' }", "no bit error rate")
  t.run "ntisim.system { physical_channel = 'phich' }":refused("physical_channel does not apply")
end)

t.test("the bundled scenarios run", function()
  for _, name in ipairs { "phich", "legacy-schemes" } do
    local result = t.simulate(name, "--set", "max_blocks=200", "--set", "snr_db=0", "--set", "drops=1", "--jobs", "1")
    t.ok(result:value "SELECT count(*) FROM link_results WHERE ber BETWEEN 0 AND 0.6" >= 10, name)
  end
end)

t.done()
