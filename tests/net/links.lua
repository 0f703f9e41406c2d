-- Coded links: their SNR, reference channels, stopping, intervals and searches.
local t = dofile "../support.lua"

local AWGN = "mimo = { mode = 'tm1' }, ue = { antennas = 1 }, channel = { fading = 'none' }"

local function link(settings, ...)
  return t.simulate(("ntisim.link { %s }"):format(settings), ...)
end

t.test("the SNR is that of each antenna, and the transmitter follows the scheme", function()
  local result = link [[snr_db = 7, max_blocks = 5, mac = { mcs = 5 }, ue = { antennas = 3 }, trace = { tb = true },
    channel = { fading = "none" },
    sweep = { ["mimo.mode"] = { "tm1", "sfbc", "sfbc-fstd" }, ["phy.model"] = { "abstract", "bit-true" } }]]
  t.equal(result:column "SELECT value FROM params WHERE key = 'enb.antennas'", { 1, 1, 2, 2, 4, 4 })
  for _, sinr_db in ipairs(result:column "SELECT sinr_db FROM tb_trace") do
    t.near(sinr_db, 7 + 10 * math.log(3, 10), 0.01)
  end
  t.equal(result:value "SELECT count(*) FROM params WHERE key LIKE 'layout.%'", 0)
end)

-- srsRAN 4G's max-log decoder has 10% errors at 8.95 dB for 15,264 bits in 24,000.
-- Ours may be 0.6 dB better or 0.2 dB worse.
t.test("a search finds the threshold of an outside decoder, on both PHYs", function()
  local result = link(AWGN .. [[, snr_db = 6, carrier = { control_symbols = 3 }, mac = { mcs = 16 }, max_blocks = 200,
    enb = { antennas = 2 }, seek = { measure = "bler", value = 0.3 },
    sweep = { ["phy.model"] = { "abstract", "bit-true" } }]])
  -- Subframes 0 and 5 have fewer elements and fail first; a level of 30% leaves them out.
  local found = result:column "SELECT snr_db FROM link_thresholds"
  t.equal(#found, 2)
  for _, snr_db in ipairs(found) do t.between(snr_db, 8.95 - 0.6, 8.95 + 0.2) end
end)

-- TS 36.101 A.3.3: mode, codewords, the peak in Mbit/s for each, and the channel bits of an ordinary subframe.
t.test("reference channels reach their stated peaks", function()
  for name, row in pairs { ["R.4"] = { "tm1", 1, 0.342, 1368 }, ["R.6"] = { "tm1", 1, 12.547, 18900 },
    ["R.12"] = { "tm2", 1, 0.342, 1248 }, ["R.11-2"] = { "tm3", 2, 5.086, 12000 },
    ["R.65"] = { "tm4", 2, 25.363, 57600 }, ["R.14-2"] = { "tm4", 2, 0.595, 1536 } } do
    local result = link(([[reference_channel = "%s", snr_db = 40, mimo = { mode = "%s", rank = %d }, warmup_s = 0.011,
      ue = { antennas = 4 }, max_blocks = %d, channel = { fading = "none" }, trace = { tb = true }]])
      :format(name, row[1], row[2], row[2] * 360))
    local measured = result:row "SELECT * FROM link_results"
    t.near(measured.throughput_mbps / (row[2] * row[3]), 1, 0.005, name)
    t.equal({ measured.throughput_fraction, measured.ber }, { 1, 0 }, name)
    t.equal(result:value "SELECT max(coded_bits) FROM tb_trace", row[4], name)
  end
end)

t.test("a reference channel has the redundancy versions of TS 36.101", function()
  for name, versions in pairs { ["R.3"] = { 0, 1, 2, 3 }, ["R.5"] = { 0, 0, 1, 2 } } do
    local result = link(AWGN .. (", reference_channel = '%s', snr_db = -20, max_blocks = 30, trace = { tb = true }")
      :format(name))
    t.equal(result:column "SELECT rv FROM tb_trace GROUP BY transmission, rv", versions)
    t.near(result:value "SELECT ber FROM link_results", 0.5, 0.06)
  end
end)

t.test("a link stops at its errors or its blocks, with a binomial interval", function()
  local rows = link(AWGN .. [[, snr_db = { -10, -1.7, 10 }, prbs = 4, mac = { mcs = 4 }, min_errors = 150,
    max_blocks = 2001]]):query "SELECT * FROM link_results"
  t.equal({ rows[1].blocks, rows[1].block_errors, rows[3].blocks, rows[3].block_errors }, { 150, 150, 2001, 0 })
  local middle = rows[2]
  t.equal({ middle.block_errors, middle.bler, middle.curve }, { 150, 150 / middle.blocks, "" })
  t.near(middle.bler_ci95 / (1.96 * math.sqrt(middle.bler * (1 - middle.bler) / middle.blocks)), 1, 0.02)
  t.near(rows[3].bler_ci95, 1.96 ^ 2 / 2001, 1e-5)
end)

t.test("a link may be given a time in place of its blocks", function()
  local result = link(AWGN .. ", snr_db = 20, duration_s = 12, phy = { model = 'abstract' }, mac = { mcs = 4 }")
  t.equal(result:value "SELECT blocks FROM link_results", 12000)
end)

t.test("in fading, the interval is the spread between drops", function()
  local result = link [[snr_db = 2, prbs = 2, drops = 40, max_blocks = 6000, mac = { mcs = 9, max_transmissions = 1 },
    mimo = { mode = "tm1" }, channel = { fading = "epa", doppler_hz = 10 }, phy = { model = "abstract" }]]
  local row = result:row "SELECT avg(bler) AS mean, avg(bler * bler) AS square, avg(bler_ci95) AS ci FROM link_results"
  local binomial = 1.96 * math.sqrt(row.mean * (1 - row.mean) / 6000)
  t.near(row.ci / (1.96 * math.sqrt(row.square - row.mean ^ 2)), 1, 0.35) -- three deviations of a spread of 40
  t.ok(row.ci > 3 * binomial)
end)

t.test("a link that has seen few fades says so", function()
  t.contains(link("snr_db = 10, max_blocks = 50, phy = { model = 'abstract' }").err, "10 wavelengths")
  t.equal(link(AWGN .. ", snr_db = 10, max_blocks = 50, phy = { model = 'abstract' }").err, "")
end)

t.test("an adaptive link settles at its target, and one out of range ends with nothing", function()
  local rows = link([[snr_db = { -40, 12 }, prbs = 6, max_blocks = 4000,
    channel = { fading = "eva", doppler_hz = 10 }]]):query "SELECT * FROM link_results"
  t.equal({ rows[1].blocks, rows[1].throughput_mbps }, { 0, 0 })
  t.near(rows[2].bler, 0.1, 0.01)
end)

t.test("the command line reaches the experiments that have its keys", function()
  local script = "ntisim.link { name = 'a', air = 'uncoded', snr_db = 3 } ntisim.system { name = 'b'," .. t.SMALL .. "}"
  local result = t.simulate(script, "--set", "max_blocks=10", "--set", "duration_s=0.01", "--set", "snr_db=1,2")
  t.equal(result:column "SELECT point FROM runs",
    { "max_blocks=10, snr_db=1", "max_blocks=10, snr_db=2", "duration_s=0.01" })
  t.run(script, "--set", "prbs=3"):refused("--set", "prbs fits none")
end)

t.test("a search gives no SNR for a rate that its blocks cannot show", function()
  local result = link "air = 'uncoded', snr_db = 10, max_blocks = 2000, seek = { measure = 'ber', value = 1e-7 }"
  t.equal(result:value "SELECT count(*) FROM link_thresholds WHERE snr_db IS NULL", 1)
  t.contains(result.err, "too few blocks")
end)

t.test("a link warns where its numbers are easy to misread, or the abstraction is poor", function()
  local function warning(settings)
    return link("snr_db = 0, max_blocks = 50, phy = { model = 'abstract' }, " .. settings).err
  end
  t.contains(warning "mac = { mcs = 20 }", "retransmissions fill the fades")
  t.contains(warning "reference_channel = 'R.11', mimo = { mode = 'tm3' }", "the rank adapts")
  t.contains(warning "ue = { receiver = 'ml' }, channel = { fading = 'rice' }", "model of ML")
  t.contains(warning "channel = { doppler_hz = 600 }", "steady within a subframe")
end)

t.test("wrong links are refused with their cause", function()
  local function refused(script, ...) t.run(script):refused("study.lua:1", ...) end
  refused("ntisim.link { }", "snr_db")
  refused("ntisim.link { snr_db = { } }", "snr_db")
  refused("ntisim.link { snr_db = 1, layout = { rings = 1 } }", "layout.rings does not apply to a link")
  refused("ntisim.link { snr_db = 1, setup = print }", "no setup")
  refused("ntisim.link { snr_db = 1, prbs = 51 }", "50 PRBs")
  refused("ntisim.link { snr_db = 1, modulation = '8psk' }", "mac.mcs")
  refused("ntisim.link { snr_db = 1, reference_channel = 'R.4', carrier = { bandwidth_mhz = 5 } }", "to 1.4")
  refused("ntisim.link { snr_db = 1, reference_channel = 'R.2', mimo = { mode = 'tm3' } }", "1 transmit antenna")
  refused("ntisim.link { snr_db = 1, seek = { measure = 'bler' } }", "mac.mcs")
  refused("ntisim.link { snr_db = 1, mimo = { mode = ntisim.nti { generator = { { 2, 1 } } } } }", "only 1 dimension")
  refused("ntisim.system { snr_db = 1 }", "ntisim.link")
  refused("ntisim.system { max_blocks = 1 }", "ntisim.link")
  refused("ntisim.system { air = 'uncoded' }", "ntisim.link")
  refused("ntisim.system { phy = { domain = 'time' } }", "bit-true")
end)

t.done()
