-- The PUCCH's link and the uncoded uplink, against closed forms.
local t = dofile "../support.lua"
local forms = dofile "closed_forms.lua"

local function script(settings)
  return ("local j, s = ntisim.j, ntisim.symbols(1) ntisim.link { direction = 'uplink', min_errors = 5000, %s }")
    :format(settings)
end

local function link(settings)
  return t.simulate(script(settings), "--jobs", "1"):row "SELECT * FROM link_results"
end

local function pucch(settings)
  return link("physical_channel = 'pucch', " .. settings)
end

--- With 5,000 errors, 6% is more than four standard deviations.
local function agrees(measured, expected, what)
  t.near(measured / expected, 1, 0.06, what)
end

--- Of a slot's 48 elements of data together.
local function slot_snr(snr_db)
  return 48 * 10 ^ (snr_db / 10)
end

--- Independent Rayleigh branches with these mean SNRs.
local function of_branches(snrs)
  return forms.mean_error(function(s)
    local product = 1
    for _, snr in ipairs(snrs) do product = product / (1 - s * snr) end
    return product
  end)
end

t.test("in Gaussian noise an indicator has the energy of 96 elements on each of the eNB's antennas", function()
  local row = pucch "snr_db = -20, channel = { fading = 'none' }"
  t.equal(row.direction, "uplink")
  agrees(row.bler, forms.steady(2 * 2 * slot_snr(-20)), "format 1a")
  row = pucch [[snr_db = -20, channel = { fading = "none" }, pucch = { format = "1b" }, enb = { antennas = 4 },
    ue = { tx_antennas = 2 }]]
  local ber = forms.steady(4 * slot_snr(-20))
  agrees(row.ber, ber, "format 1b")
  agrees(row.bler, 1 - (1 - ber) ^ 2, "either of its bits")
end)

t.test("in flat Rayleigh fading SORTD doubles the branches, with any receiver", function()
  local flat, snr = "snr_db = -14, channel = { fading = 'rayleigh' }, ", 2 * slot_snr(-14)
  agrees(pucch(flat .. "enb = { antennas = 1 }").bler, forms.combined(1, snr), "one antenna")
  for _, receiver in ipairs { "mrc", "irc", "ml" } do
    agrees(pucch(flat .. ("ue = { tx_antennas = 2 }, enb = { antennas = 1, receiver = '%s' }"):format(receiver)).bler,
      forms.combined(2, snr / 2), receiver)
  end
  agrees(pucch(flat .. "ue = { tx_antennas = 4 }, enb = { antennas = 1 }").bler, forms.combined(2, snr / 2), "pairs")
  agrees(pucch(flat .. [[enb = { antennas = 1 }, mimo = { mode = ntisim.tram {
    { s, 0, 0, 0 }, { 0, j * s, 0, 0 }, { 0, 0, ntisim.conj(s), 0 }, { 0, 0, 0, s } } }]]).bler,
    forms.combined(4, snr / 4), "a typed scheme on four resources")
end)

t.test("two antennas chosen out of four give hybrid selection and maximum-ratio combining", function()
  local each = slot_snr(-18)
  agrees(pucch [[snr_db = -18, channel = { fading = "rayleigh" }, enb = { antennas = 1 },
    mimo = { mode = ntisim.codebook("sortd-selection", 4) }]].bler, of_branches { each, each, each * 2 / 3, each / 2 })
end)

t.test("a pair's antennas add before they are despread", function()
  -- The resources meet 3 + 1 and j + 2j, and the matrix has a mean power of 15 / 4.
  agrees(pucch [[snr_db = -18, ue = { tx_antennas = 4 }, enb = { antennas = 1 },
    channel = { fading = "none", matrix = { { 3, 1, j, 2 * j } } }]].bler,
    forms.steady(2 * slot_snr(-18) * (16 + 9) / 4 / (15 / 4)))
end)

t.test("hopping gains what the profile's correlation between the band's edges leaves", function()
  -- EPA, of TS 36.104 B.2.
  local delays_ns, levels_db = { 0, 30, 70, 90, 110, 190, 410 }, { 0, -1, -2, -3, -8, -17.2, -20.8 }
  local ntisim, snr = require "ntisim", slot_snr(-10)
  for mhz, prbs in pairs { [1.4] = 6, [10] = 50 } do
    local sum, total = 0, 0
    for tap, delay_ns in ipairs(delays_ns) do
      local power = 10 ^ (levels_db[tap] / 10)
      sum, total = sum + power * ntisim.expj(2 * math.pi * (prbs - 1) * 180e3 * delay_ns * 1e-9), total + power
    end
    local rho = ntisim.abs(sum) / total
    local settings = ("snr_db = -10, enb = { antennas = 1 }, channel = { fading = 'epa' }, carrier = { %s }")
      :format("bandwidth_mhz = " .. mhz)
    agrees(pucch(settings).bler, of_branches { snr * (1 + rho), snr * (1 - rho) }, mhz .. " MHz")
    agrees(pucch(settings .. ", pucch = { hopping = false }").bler, forms.combined(1, 2 * snr), "no hopping")
  end
end)

t.test("slots are half a millisecond apart, so at the first zero of J0 they fade independently", function()
  local row = pucch [[snr_db = -12, enb = { antennas = 1 }, channel = { fading = "rayleigh", doppler_hz = 765.5 }]]
  t.near(row.bler / forms.combined(2, slot_snr(-12)), 1, 0.15)
end)

t.test("despreading gains as much over an interferer as over the noise", function()
  agrees(pucch [[snr_db = -15, interferer = { sir_db = -15 }, enb = { antennas = 1 },
    channel = { fading = "none" }]].bler, forms.steady(2 * slot_snr(-15) / 2))
end)

t.test("in an uncoded uplink the UE's antennas send, and the eNB's antennas and receiver receive", function()
  local flat = "air = 'uncoded', modulation = 'bpsk', channel = { fading = 'rayleigh' }, "
  local row = link(flat .. "snr_db = -3, enb = { antennas = 3 }, mimo = { mode = 'stbc' }")
  t.equal(row.direction, "uplink")
  agrees(row.ber, forms.combined(6, 10 ^ -0.3 / 2), "STBC")
  agrees(link(flat .. "snr_db = 0, enb = { antennas = 4, receiver = 'zf' }, mimo = { mode = 'ul-2tx-r2-0' }").ber,
    forms.combined(3, 1 / 2), "zero forcing")
  agrees(link(flat .. "snr_db = 3, enb = { antennas = 1 }, mimo = { mode = 'selection' }").ber,
    of_branches { 10 ^ 0.3, 10 ^ 0.3 / 2 }, "selection")
  agrees(link [[air = "uncoded", modulation = "bpsk", snr_db = 0, enb = { antennas = 3 },
    mimo = { mode = "ul-2tx-r1-5" }, channel = { fading = "none", matrix = { { 2, j }, { 0, 1 }, { 0, 0 } } }]].ber,
    forms.steady(2 / 2), "half the power on the second antenna")
end)

t.test("the PUCCH is in the uplink unasked, and the command line reaches its keys", function()
  local result = t.simulate("ntisim.link { physical_channel = 'pucch', snr_db = 0, max_blocks = 10 }",
    "--set", "pucch.format=1b")
  t.equal(result:row "SELECT direction, point FROM link_results",
    { direction = "uplink", point = "pucch.format=1b" })
end)

t.test("what does not fit the PUCCH is refused", function()
  local function refused(settings, ...)
    t.run(script("snr_db = 0, physical_channel = 'pucch', " .. settings)):refused(...)
  end
  refused("mimo = { mode = 'stbc' }", "sends one symbol", "'stbc' has 2")
  refused("ue = { tx_antennas = 4 }, mimo = { mode = 'sortd' }", "is for 2 transmit antennas")
  refused("modulation = 'qpsk'", "does not apply to the PUCCH's link")
  refused("mac = { mcs = 3 }", "does not apply to the PUCCH's link")
  refused("phy = { estimation = 'pilots' }", "its estimation ideal")
  refused("loop = { bit_error_rate = 0.1 }", "nothing to feed back")
  t.run "ntisim.link { snr_db = 0, physical_channel = 'pucch', direction = 'both' }":refused 'direction = "uplink"'
  t.run "ntisim.link { snr_db = 0, pucch = { format = '1b' } }":refused 'physical_channel = "pucch"'
end)

t.done()
