-- The uplink on both PHYs. They share a channel and little else, so each is the other's second method.
local t = dofile "../../support.lua"

local LINK = [[local conj, a, b = ntisim.conj, ntisim.symbols(2)
  ntisim.link { direction = "uplink", sweep = { ["phy.model"] = { "abstract", "bit-true" } }, max_blocks = 600,
    seek = { measure = "residual_bler" }, channel = { fading = "etu", doppler_hz = 30 }, %s }]]

for name, settings in pairs {
  ["one PRB with pilots"] = [[prbs = 1, snr_db = 5, mimo = { mode = "simo" }, phy = { estimation = "pilots" },
    mac = { mcs = 5, max_transmissions = 1 }]],
  ["64QAM on one antenna, with Chase combining"] = [[prbs = 4, snr_db = 19, mimo = { mode = "simo" },
    enb = { antennas = 1 }, mac = { mcs = 22, max_transmissions = 2, combining = "chase" }]],
  ["SIC on two clusters"] = [[prbs = 4, snr_db = 19, mimo = { mode = "ul-2tx-r2-0" }, waveform = { clusters = 2 },
    enb = { receiver = "mmse-sic" }, mac = { mcs = 14, max_transmissions = 1 }]],
  ["swapped clusters beside soundings, sent twice"] = [[prbs = 4, snr_db = 4, mimo = { mode = "stbc-fstd-improved" },
    waveform = { spreading = "per-cluster" }, sounding = { overhead = true, period_ms = 2 },
    mac = { mcs = 15, max_transmissions = 2 }]],
  ["a typed scheme in frequency"] = [[prbs = 3, snr_db = 4, mac = { mcs = 8, max_transmissions = 1 },
    mimo = { mode = ntisim.tram { { a, b }, { -conj(b), conj(a) } } }]],
  ["OFDM with ML"] = [[prbs = 2, snr_db = 8, mimo = { mode = "ul-2tx-r2-0" }, waveform = { spreading = "none" },
    enb = { receiver = "ml" }, mac = { mcs = 6, max_transmissions = 1 }]],
} do
  t.test("both reach 10% errors within 0.5 dB: " .. name, function()
    local found = t.simulate(LINK:format(settings)):column "SELECT snr_db FROM link_thresholds"
    t.near(found[1], found[2], 0.5)
  end)
end

t.test("a network's audit agrees, with pairs and with pilots", function()
  local rows = t.simulate([[ntisim.system { direction = "uplink", layout = { rings = 0 }, ue = { per_cell = 4 },
    carrier = { bandwidth_mhz = 3 }, mimo = { max_users = 2 }, warmup_s = 0.1, duration_s = 0.2, phy = { audit = 1 },
    sweep = { ["phy.estimation"] = { "ideal", "pilots" } } }]]):query "SELECT * FROM summary"
  for _, row in ipairs(rows) do
    t.ok(row.audited_blocks > 1000)
    t.near(row.audit_real_bler, row.audit_predicted_bler, 0.03)
  end
  t.ok(rows[2].cell_se < rows[1].cell_se, "estimation costs something")
end)

t.test("zero and singular channels give finite results", function()
  local result = t.simulate [[local j = ntisim.j
    ntisim.link { direction = "uplink", snr_db = 60, prbs = 1, max_blocks = 20, mimo = { mode = "ul-2tx-r2-0" },
      mac = { mcs = 15, max_transmissions = 1 }, channel = { fading = "none" }, trace = { tb = true },
      sweep = { ["channel.matrix"] = { { { 0, 0 }, { 0, 0 } }, { { 1, j }, { j, -1 } } },
      ["enb.receiver"] = { "mrc", "zf", "irc-sic" }, ["phy.estimation"] = { "ideal", "pilots" } } }]]
  t.equal(result:value "SELECT count(*) FROM link_results WHERE bler = 1", 12)
  t.equal(result:value "SELECT count(*) FROM tb_trace WHERE (abs(sinr_db) < 200) IS NOT TRUE", 0)
end)

t.done()
