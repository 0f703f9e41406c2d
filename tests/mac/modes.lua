-- TM5 and TM7 to TM10, on channels simple enough to work out by hand.
local lab = dofile "../lab.lua"
local t = lab.t

local ORDINARY = "ms % 5 IN (1, 3, 4)" -- subframes with no broadcast signals and no CSI-RS

-- A direct ray alone, so that a UE's bearing gives its channel. ray(sine, snr_db) places one.
local RAYS = 'channel = { fading = "direct-ray" }, ue = { antennas = 1, speed_kmh = 0 }, trace = { csi = false }, '
local RAY = [[local function ray(sine, snr_db)
  return ue(snr_db, { x_m = 1e4 * sine, y_m = 1e4 * math.sqrt(1 - sine * sine) }) end ]]

local function sinrs(result, condition)
  local sql = "SELECT avg(sinr_db) FROM tb_trace WHERE time_s > 0.02 AND %s GROUP BY point, ue ORDER BY point, ue"
  return result:column(sql:format(condition or "1"))
end

-- After three control symbols a PRB has 132 elements, of which two ports' pilots take 12 and four ports' 16.
t.test("each mode pays for its own pilots", function()
  local function elements(parameters, condition)
    local result = lab.run(parameters .. ", ue = { antennas = 4 }", "cell() ue(25)")
    local block = lab.blocks(result, "codeword = 1 AND transmission = 1 AND " .. (condition or ORDINARY))[1]
    return block.coded_bits / block.qm / block.prbs / math.max(block.rank // 2, 1), block.prbs
  end
  local function mode(name, rank, antennas)
    return ('mimo = { mode = "%s", rank = %d }, enb = { antennas = %d }'):format(name, rank, antennas)
  end
  t.equal(elements(mode("tm5", 1, 4)), 116)
  t.equal(elements(mode("tm7", 1, 8)), 120 - 12)
  t.equal(elements(mode("tm8", 2, 4)), 120 - 12)
  t.equal(elements(mode("tm9", 2, 8)), 120 - 12)
  t.equal(elements(mode("tm9", 3, 8)), 120 - 24)
  t.equal(elements(mode("tm9", 2, 4) .. ", carrier = { pilot_ports = 4 }"), 116 - 12)
  t.equal(elements(mode("tm9", 1, 8), "ms % 5 = 2"), 120 - 12 - 8)
  t.equal(elements(mode("tm2", 1, 8)), 120 - 24)
  -- PRBs 22 to 27 have synchronisation signals, and lie in three groups.
  t.equal(select(2, elements(mode("tm9", 1, 2), "ms % 5 = 0")), 50 - 9)
end)

-- TS 36.213 7.1.7.2. On eight layers the largest, 299,856 bits, would need a code rate of 1.04.
t.test("a clean channel at 20 MHz gets the largest blocks on 2, 4 and 8 layers", function()
  for layers, case in pairs { [2] = { "tm4", 75376 }, [4] = { "tm4", 149776 }, [8] = { "tm9", 254328 } } do
    local result = lab.run(([[carrier = { bandwidth_mhz = 20, control_symbols = 1 }, mimo = { mode = "%s" },
      enb = { antennas = %d }, ue = { antennas = %d }, duration_s = 0.03]]):format(case[1], layers, layers),
      "cell() ue(45)")
    for _, block in ipairs(lab.blocks(result, ORDINARY)) do
      t.equal({ block.rank, block.tbs, block.decoded }, { layers, case[2], 1 })
    end
  end
end)

t.test("TM5 gives each of two UEs half the power, and a CQI knows nothing of the partner", function()
  local function run(users)
    return lab.run(RAYS .. 'enb = { antennas = 4 }, trace = { csi = true }, mimo = { mode = "tm5", max_users = '
      .. users .. " }", RAY .. "cell() ray(0, 6) ray(0.5, 6)")
  end
  local paired, single = run(2), run(1)
  t.near(sinrs(single), { 6 + lab.db(4), 6 + lab.db(4) }, 0.02)
  t.near(sinrs(paired, "partners = 1"), { 6 + lab.db(2), 6 + lab.db(2) }, 0.02)
  t.between(paired:value "SELECT shared_share FROM summary", 0.9, 1)
  t.between(paired:value "SELECT prb_use FROM summary", 0.9, 1)
  t.equal(paired:column "SELECT payload FROM csi_trace", single:column "SELECT payload FROM csi_trace")
end)

t.test("UEs in one direction are not paired", function()
  local result = lab.run(RAYS .. 'enb = { antennas = 4 }, sweep = { ["mimo.mode"] = { "tm5", "tm9" } }',
    RAY .. "cell() ray(0.5, 15) ray(0.51, 15)")
  t.equal(lab.by_value(result, "shared_share", "summary"), { tm5 = 0, tm9 = 0 })
end)

t.test("typed precoders are paired too", function()
  local result = lab.run(RAYS .. [[mimo = { max_users = 2, mode = {
    ntisim.nti { name = "a", generator = { { 1 }, { j } } },
    ntisim.nti { name = "b", generator = { { 1 }, { -j } } } } }]],
    RAY .. "cell() ray(0.5, 9) ray(-0.5, 9)")
  t.near(sinrs(result, "partners = 1"), { 9, 9 }, 0.02)
end)

-- Two directions whose correlation is c leave each other 1 - c^2 of their gain.
t.test("zero forcing nulls the partner, at the price of the directions' overlap", function()
  local result = lab.run(RAYS .. [[enb = { antennas = 4 }, mimo = { mode = "tm9" },
    csi = { report = "explicit", explicit_bits = 16 }]], RAY .. "cell() ray(0.1, 18) ray(0.4, 18)")
  local half_step = math.pi * 0.3 / 2
  local c = math.sin(4 * half_step) / (4 * math.sin(half_step))
  local expected = 18 + lab.db(4 * (1 - c * c) / 2)
  t.near(sinrs(result, "partners = 1"), { expected, expected }, 0.1)
end)

t.test("TM9 sends one UE two layers, or two UEs one each, whichever carries more", function()
  local result = lab.run([[mimo = { mode = "tm9" }, channel = { matrix = { { 1, j }, { j, 1 } } }]],
    "cell() ue(20) ue(20)")
  t.equal(result:row "SELECT mean_rank, shared_share FROM summary", { mean_rank = 2, shared_share = 0 })
  result = lab.run(RAYS .. 'mimo = { mode = "tm9" }', RAY .. "cell() ray(0.5, 15) ray(-0.5, 15)")
  t.between(result:value "SELECT shared_share FROM summary", 0.9, 1)
end)

t.test("a sounded beam gains the number of antennas, in any direction", function()
  local result = lab.run(RAYS .. [[enb = { antennas = 8 }, mimo = { mode = "tm7" }, sounding = { snr_db = 40 },
    sweep = { ["mimo.weights"] = { "sounding", "covariance" } }]], RAY .. "cell() ray(0.37, -3)")
  t.near(sinrs(result), { -3 + lab.db(8), -3 + lab.db(8) }, 0.02)
end)

t.test("on uncorrelated antennas a fresh sounding gains, and a covariance does not", function()
  local result = lab.run([[channel = { fading = "rayleigh", doppler_hz = 10 }, enb = { antennas = 4 }, duration_s = 4,
    ue = { antennas = 1 }, mimo = { mode = "tm7" }, mac = { mcs = 0, max_transmissions = 1 }, trace = { csi = false },
    carrier = { bandwidth_mhz = 3 }, sounding = { period_ms = 1, delay_ms = 1, snr_db = 40, averaging_ms = 1e5 },
    warmup_s = 3,
    sweep = { ["mimo.weights"] = { "sounding", "covariance" } }]], "cell() ue(0)")
  local gains = lab.by_value(result, "avg(from_db(sinr_db))", "tb_trace", "time_s > 3")
  t.near(gains.sounding, 4, 0.8)
  t.near(gains.covariance, 1, 0.45)
end)

t.test("a beam reaches a UE beyond the CQI's range, but a dead one is given up", function()
  local result = lab.run(RAYS .. 'enb = { antennas = 8 }, mimo = { mode = "tm7" }, warmup_s = 0.3',
    RAY .. "cell() ray(0.2, -11) ray(-0.4, -30)")
  t.ok(result:value "SELECT throughput_mbps FROM ue_results WHERE ue = 1" > 1)
  t.equal(result:value "SELECT count(*) FROM tb_trace WHERE ue = 2 AND time_s > 0.3", 0)
end)

t.test("TM8's two layers are the channel's eigenmodes", function()
  local result = lab.run([[mimo = { mode = "tm8", rank = 2 }, sounding = { snr_db = 60 },
    channel = { matrix = { { 2, j }, { 0, 1 } } }]], "cell() ue(12)")
  -- H^H H has trace 6 and determinant 4.
  t.near(result:column "SELECT avg(sinr_db) FROM tb_trace GROUP BY codeword",
    { 12 + lab.db((3 + math.sqrt(5)) / 2), 12 + lab.db((3 - math.sqrt(5)) / 2) }, 0.05)
end)

t.test("every precoded mode falls back to diversity at speed, and not before", function()
  for _, mode in ipairs { "tm4", "tm5", "tm6", "tm7", "tm8", "tm9", "tm10" } do
    local result = lab.run(([[channel = { fading = "tu6" }, mimo = { mode = "%s" }, warmup_s = 0.2,
      carrier = { bandwidth_mhz = 3 }, sweep = { ["ue.speed_kmh"] = { 1, 120 } }]]):format(mode), "cell() ue(2)")
    local shares = lab.by_value(result, "total(prb_share * (scheme = 'sfbc'))", "scheme_usage")
    t.between(shares[1], 0, 0.05, mode)
    t.between(shares[120], 0.5, 1, mode)
  end
end)

local CLUSTER = [[mimo = { mode = "tm10", max_users = 1 }, ue = { antennas = 1 }, csi = { explicit_bits = 12 }, ]]

t.test("joint transmission adds the cells' amplitudes", function()
  local result = lab.run(CLUSTER .. 'channel = { matrix = { { 1, j } } }', "cell() cell() cell() ue(-3)")
  t.near(sinrs(result), { -3 + lab.db(2 * 3 ^ 2) }, 0.02)
  t.equal(result:column "SELECT round(prb_use, 1) FROM cell_results", { 0.9, 0.9, 0.9 })
end)

t.test("point selection sends from the best cell, whichever the UE is attached to", function()
  local result = lab.run(CLUSTER .. 'channel = { matrix = { { 1, j } } }, comp = { scheme = "dps" }',
    "local weak = cell(-4) cell() ue(5):attach(weak)")
  t.near(sinrs(result), { 5 + lab.db(2) }, 0.02)
  t.equal(result:query "SELECT DISTINCT cell, sent_from FROM tb_trace", { { cell = 1, sent_from = 2 } })
end)

t.test("coordinated beams keep off the neighbour's UE", function()
  local result = lab.run(RAYS .. CLUSTER .. [[enb = { antennas = 4 },
    sweep = { ["comp.scheme"] = { "cs-cb", "none" } }]],
    RAY .. "local a, b = cell(), cell() ray(0.1, 18):attach(a) ray(0.4, 18):attach(b)")
  local c = math.sin(0.6 * math.pi) / (4 * math.sin(0.15 * math.pi))
  local nulled, heedless = 18 + lab.db(4 * (1 - c * c)), -lab.db(c * c + 10 ^ -1.8 / 4)
  t.near(sinrs(result), { nulled, nulled, heedless, heedless }, 0.15)
end)

t.test("the backhaul delays a cluster's reports", function()
  local result = lab.run(CLUSTER .. 'sweep = { ["comp.backhaul_ms"] = { 0, 25 } }', "cell() cell() ue(5)")
  t.equal(lab.by_value(result, "round(min(time_s) * 1000)", "tb_trace"), { [0] = 2 + 6, [25] = 2 + 6 + 25 })
end)

-- Two ports for each cell, and four elements for interference, of 120 - 12 that a PRB has beside the UE's own pilots.
t.test("CSI-RS cost what the largest cluster needs", function()
  local function elements(setup, ...)
    local result = lab.run(CLUSTER .. '["mimo.rank"] = 1, duration_s = 0.03', setup .. " ue(20)", ...)
    return result:column "SELECT DISTINCT coded_bits / qm / prbs AS n FROM tb_trace WHERE prbs = 50 ORDER BY n"
  end
  local NUMBERED = "for i = 1, %d do cell(0, { x_m = i, cluster = 7 }) end"
  t.equal(elements "cell() cell()", { 108 - 2 * 2 - 4, 108 })
  t.equal(elements(NUMBERED:format(5)), { 108 - 5 * 2 - 4, 108 })
  t.equal(elements(NUMBERED:format(5) .. " cell(-50, { cluster = 8 })"), { 108 - 5 * 2 - 4, 108 })
  t.equal(elements("cell() cell()", "--set", "comp.csi_cells=4"), { 108 - 4 * 2 - 4, 108 })
end)

t.test("clusters are sites, corners, or the script's own", function()
  local function senders(settings)
    return t.simulate(([[ntisim.system { layout = { rings = 1 }, mimo = { mode = "tm10", max_users = 1 },
      carrier = { bandwidth_mhz = 1.4 }, channel = { fading = "rayleigh", shadowing_db = 0 }, trace = { tb = true },
      ue = { per_cell = 3 }, warmup_s = 0, duration_s = 0.3, ["comp.scheme"] = "dps", %s }]]):format(settings))
      :query [[SELECT DISTINCT a.cell AS own, b.cell AS other, a.site = b.site AS together,
        (a.x_m + 166.67 * sin(radians(a.azimuth_deg)) - b.x_m - 166.67 * sin(radians(b.azimuth_deg))) AS dx,
        (a.y_m + 166.67 * cos(radians(a.azimuth_deg)) - b.y_m - 166.67 * cos(radians(b.azimuth_deg))) AS dy
        FROM tb_trace JOIN cell_results a USING (cell) JOIN cell_results b ON b.cell = sent_from WHERE own != other]]
  end
  local sites = senders ""
  local corners = senders '["comp.cluster"] = "corner", ["layout.wrap_around"] = false'
  local own = senders [[setup = function(sim)
    for i, enb in ipairs(sim:enbs()) do enb:set { cluster = i % 4 + 1 } end end]]
  t.ok(#sites > 0 and #corners > 0 and #own > 0)
  for _, pair in ipairs(sites) do t.equal(pair.together, 1) end
  for _, pair in ipairs(corners) do
    t.near({ pair.together, math.sqrt(pair.dx ^ 2 + pair.dy ^ 2) }, { 0, 500 / math.sqrt(3) }, 0.1, "cells that touch")
  end
  for _, pair in ipairs(own) do t.equal(pair.own % 4, pair.other % 4) end
end)

t.test("a mode that cannot work is refused with the reason", function()
  local function refused(settings, ...) t.run(("ntisim.system { %s }"):format(settings)):refused("study.lua:", ...) end
  refused('mimo = { mode = "tm5" }, enb = { antennas = 8 }', "no codebook for 8")
  refused('mimo = { mode = "tm7" }, enb = { antennas = 1 }', "at least 2")
  refused('mimo = { mode = "tm7", rank = 2 }', "at most 1")
  refused('mimo = { mode = "tm4", max_users = 2 }', "at most 1 UE")
  refused('mimo = { mode = "tm4" }, enb = { antennas = 4 }, carrier = { pilot_ports = 2 }', "each of its 4")
  refused('mimo = { mode = "tm10" }, csi = { report = "pusch-3-1" }', "explicit")
  refused('mimo = { mode = "tm10" }, enb = { antennas = 8 }, layout = { sectors = 6 }', "at most 24")
  refused('comp = { scheme = "jt" }', "tm10")
  t.contains(t.run [[ntisim.system { mimo = { mode = "tm10" }, layout = { rings = 0 },
    setup = function(sim) sim:enbs()[2]:set { antennas = 4 } end }]].err, "cells 1 and 2", "as many antennas")
end)

t.done()
