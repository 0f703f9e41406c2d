-- The two PHYs share a channel and little else, so each is the other's second method.
local t = dofile "../../support.lua"

local BOTH = [[sweep = { ["phy.model"] = { "abstract", "bit-true" } }]]

local function thresholds(settings)
  return t.simulate(([[local j, conj, a, b, c = ntisim.j, ntisim.conj, ntisim.symbols(3)
    ntisim.link { %s, prbs = 6, max_blocks = 600, seek = { measure = "residual_bler" }, %s }]]):format(BOTH, settings))
    :column "SELECT snr_db FROM link_thresholds"
end

local ETU = "channel = { fading = 'etu', doppler_hz = 30 }"

for name, settings in pairs {
  ["transmit diversity"] = "snr_db = -2, mimo = { mode = 'sfbc-fstd' }, mac = { mcs = 4, max_transmissions = 1 }",
  ["SIC"] = [[snr_db = 14, mimo = { mode = "tm4", rank = 2 }, ue = { receiver = "mmse-sic" },
    mac = { mcs = 14, max_transmissions = 1 }]],
  ["three layers of CDD, sent twice"] = [[snr_db = 9, mimo = { mode = "cdd-4tx-r3" }, ue = { antennas = 4 },
    mac = { mcs = 20, max_transmissions = 2 }]],
  ["Chase combining"] = [[snr_db = 13, mimo = { mode = "tm1" }, ue = { antennas = 1 },
    mac = { mcs = 18, max_transmissions = 2, combining = "chase" }]],
  ["precoders by subband"] = [[snr_db = 6, mimo = { mode = "tm6" }, csi = { report = "pusch-1-2" },
    mac = { mcs = 14, max_transmissions = 1 }]],
  ["pilots"] = [[snr_db = 16, mimo = { mode = "tm3", rank = 2 }, phy = { estimation = "pilots" },
    mac = { mcs = 14, max_transmissions = 1 }]],
  ["a typed scheme with renaming, in time"] = [[snr_db = 8, ue = { receiver = "zf" },
    mac = { mcs = 9, max_transmissions = 1 }, mimo = { mode = ntisim.tram({ { a + j * b, conj(c) }, { conj(c), b },
      { 0.5 * b, (1 - j) * a } }, { placement = "time", codewords = { 1, 2, 1 } }) }]],
} do
  t.test("both reach 10% errors within 0.5 dB: " .. name, function()
    local found = thresholds(ETU .. ", " .. settings)
    t.near(found[1], found[2], 0.5)
  end)
end

t.test("both reach 10% errors within 1 dB with ML, which beats MMSE", function()
  local settings = ETU .. ", snr_db = 13, mimo = { mode = 'sm2' }, mac = { mcs = 14, max_transmissions = 1 }, ue = "
  local ml, mmse = thresholds(settings .. "{ receiver = 'ml' }"), thresholds(settings .. "{ receiver = 'mmse' }")
  t.near(ml[1], ml[2], 1)
  t.ok(ml[2] < mmse[2] - 1)
end)

t.test("estimation costs something, and the time domain nothing at a low Doppler", function()
  local function bler(phy)
    return t.simulate(([[ntisim.link { snr_db = 6, prbs = 6, max_blocks = 300, carrier = { bandwidth_mhz = 1.4 },
      mac = { mcs = 12, max_transmissions = 1 }, mimo = { mode = "tm2" }, phy = { %s },
      channel = { fading = "eva", doppler_hz = 30 } }]]):format(phy)):value "SELECT bler FROM link_results"
  end
  local ideal = bler ""
  t.between(ideal, 0.05, 0.6)
  t.near(bler "domain = 'time'", ideal, 0.01)
  t.ok(bler "estimation = 'pilots'" > ideal + 0.03)
end)

local NETWORK = [[layout = { rings = 0 }, ue = { per_cell = 4, receiver = "%s" }, carrier = { bandwidth_mhz = 3 },
  warmup_s = 0.1, duration_s = 0.5]]

for _, receiver in ipairs { "irc", "mmse-sic" } do
  t.test("a network delivers as much on both, and the audit agrees: " .. receiver, function()
    local rows = t.simulate(("ntisim.system { %s, %s, phy = { audit = 1 } }"):format(NETWORK:format(receiver), BOTH))
      :query "SELECT * FROM summary"
    t.near(rows[1].cell_se / rows[2].cell_se, 1, 0.03)
    for _, row in ipairs(rows) do
      t.ok(row.audited_blocks > 3000)
      t.near(row.audit_real_bler, row.audit_predicted_bler, 0.02)
    end
  end)
end

t.test("both see the same interference from one strong neighbour", function()
  local rows = t.simulate([[ntisim.system { layout = { kind = "none" }, carrier = { bandwidth_mhz = 1.4 },
    channel = { shadowing_db = 0, penetration_db = 0, doppler_hz = 10 }, mimo = { mode = "tm6" }, duration_s = 2,
    sweep = { ["phy.estimation"] = { "ideal", "pilots" }, ["phy.model"] = { "abstract", "bit-true" } },
    setup = function(sim)
      for _, x_m in ipairs { 0, 400 } do
        sim:add_enb { x_m = x_m, y_m = 0, pattern = "omni" }
        sim:add_ue { x_m = 190 + x_m / 20, y_m = 0 }
      end
    end }]]):column "SELECT cell_se FROM summary"
  t.near(rows[1] / rows[2], 1, 0.03, "ideal")
  t.ok(rows[3] < 0.7 * rows[1] and rows[4] < 0.7 * rows[2], "pilots do not show the precoder that IRC would null")
end)

t.test("a scheme with uneven power gets a warning in an abstract network", function()
  t.contains(t.simulate("local a = ntisim.symbols(1) ntisim.system {" .. t.SMALL ..
    "mimo = { mode = ntisim.tram { { a, 0 }, { a, 0 } } } }").err, "more power in some units")
end)

t.test("observing changes nothing: the audit takes its share and leaves every other result", function()
  local result = t.simulate(("ntisim.system { %s, sweep = { ['phy.audit'] = { 0, 0.25 } } }")
    :format(NETWORK:format "irc"))
  local function delivered(share)
    return result:column(("SELECT delivered_bits FROM ue_results WHERE point = 'phy.audit=%s'"):format(share))
  end
  t.equal(delivered(0.25), delivered(0))
  local row = result:row [[SELECT count(*) AS blocks, avg(predicted_bler) AS predicted, 1 - avg(decoded) AS real,
    (SELECT max(first_blocks) FROM drop_results) AS first FROM audit]]
  t.near(row.blocks / row.first, 0.25, 0.03)
  t.near(result:row "SELECT audit_predicted_bler AS predicted, audit_real_bler AS real FROM summary WHERE real",
    { predicted = row.predicted, real = row.real }, 1e-9)
end)

t.test("zero and singular channels give finite results", function()
  local result = t.simulate [[local j = ntisim.j
    ntisim.link { snr_db = 60, prbs = 1, max_blocks = 20, mimo = { mode = "sm2" }, mac = { mcs = 9 },
      channel = { fading = "none" }, sweep = { ["channel.matrix"] = { { { 0, 0 }, { 0, 0 } }, { { 1, j }, { j, -1 } } },
      ["ue.receiver"] = { "mrc", "zf", "irc-sic", "ml" }, ["phy.estimation"] = { "ideal", "pilots" } } }]]
  t.equal(result:value "SELECT count(*) FROM link_results WHERE bler = 1 AND ber BETWEEN 0.1 AND 0.6", 16)
end)

t.done()
