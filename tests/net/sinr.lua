-- tb_trace.sinr_db on a fixed complex channel, against closed forms.
local ntisim = require "ntisim"
local lab = dofile "../lab.lua"
local t, db = lab.t, lab.db
local j, conj = ntisim.j, ntisim.conj

local H = { { 1 + 0.3 * j, 0.4 - 0.7 * j }, { -0.2 + 0.5 * j, 0.9 * j } }
local CHANNEL = "channel = { matrix = { { 1 + 0.3 * j, 0.4 - 0.7 * j }, { -0.2 + 0.5 * j, 0.9 * j } } }, "
local TOLERANCE_DB = 0.01

-- What arrives of a unit-power precoder.
local function beam(first, second)
  local scale = math.sqrt(ntisim.abs(first) ^ 2 + ntisim.abs(second) ^ 2)
  return { (H[1][1] * first + H[1][2] * second) / scale, (H[2][1] * first + H[2][2] * second) / scale }
end

local function overlap(a, b)
  return ntisim.abs(conj(a[1]) * b[1] + conj(a[2]) * b[2])
end

-- The SINR of beam `a` at SNR `own` beside beam `b` at SNR `other`.
local function nulling(a, own, b, other)
  return own * (overlap(a, a) - other * overlap(a, b) ^ 2 / (1 + other * overlap(b, b)))
end

local function matching(a, own, b, other)
  return own * overlap(a, a) ^ 2 / (overlap(a, a) + other * overlap(a, b) ^ 2)
end

local LEFT, RIGHT = beam(1, 0), beam(0, 1)
local BEAMS = {
  ["pmi-2tx-r1-0"] = beam(1, 1), ["pmi-2tx-r1-1"] = beam(1, -1),
  ["pmi-2tx-r1-2"] = beam(1, j), ["pmi-2tx-r1-3"] = beam(1, -j),
}

t.test("one layer", function()
  local expected = { simo = db(10 * overlap(LEFT, LEFT)), sfbc = db(5 * (overlap(LEFT, LEFT) + overlap(RIGHT, RIGHT))) }
  for name, arriving in pairs(BEAMS) do expected[name] = db(10 * overlap(arriving, arriving)) end
  expected.sttd = expected.sfbc
  local result = lab.run(CHANNEL .. [[sweep = { ["mimo.mode"] =
    { "simo", "sfbc", "sttd", "pmi-2tx-r1-0", "pmi-2tx-r1-1", "pmi-2tx-r1-2", "pmi-2tx-r1-3" } }]], "cell() ue(10)")
  t.near(lab.by_value(result, "min(sinr_db)", "tb_trace"), expected, TOLERANCE_DB)
  t.near(lab.by_value(result, "max(sinr_db)", "tb_trace"), expected, TOLERANCE_DB)
end)

t.test("the UE suggests the precoder with the greatest gain, even beyond the highest CQI", function()
  local best
  for name, arriving in pairs(BEAMS) do
    if not best or overlap(arriving, arriving) > overlap(BEAMS[best], BEAMS[best]) then best = name end
  end
  local result = lab.run(CHANNEL .. 'mimo = { rank = 1 }, sweep = { ["csi.report"] = { "pusch-3-1", "pusch-1-2" } }',
    "cell() ue(10) ue(25) ue(40)")
  t.equal(result:column "SELECT scheme FROM csi_trace UNION SELECT scheme FROM tb_trace", { best })
end)

t.test("two layers, with each receiver", function()
  local result = lab.run(CHANNEL .. [[mimo = { mode = "sm2" }, mac = { mcs = 0 },
    sweep = { ["ue.receiver"] = { "mrc", "zf", "mmse", "irc", "mmse-sic", "irc-sic" } }]], "cell() ue(10)")
  for codeword, beams in ipairs { { LEFT, RIGHT }, { RIGHT, LEFT } } do
    local own, other = beams[1], beams[2]
    local mmse = db(nulling(own, 5, other, 5))
    local cancelling = codeword == 1 and mmse or db(5 * overlap(own, own))
    t.near(lab.by_value(result, "avg(sinr_db)", "tb_trace", "codeword = " .. codeword), {
      mrc = db(matching(own, 5, other, 5)), zf = db(nulling(own, 5, other, 1e12)), mmse = mmse, irc = mmse,
      ["mmse-sic"] = cancelling, ["irc-sic"] = cancelling,
    }, TOLERANCE_DB)
  end
end)

t.test("SIC cancels only a codeword that decoded", function()
  local result = lab.run(CHANNEL .. [[mimo = { mode = "sm2" }, ue = { receiver = "mmse-sic" },
    mac = { mcs = 27, max_transmissions = 1 }]], "cell() ue(10)")
  local expected = { db(nulling(LEFT, 5, RIGHT, 5)), db(nulling(RIGHT, 5, LEFT, 5)) }
  for _, block in ipairs(lab.blocks(result)) do
    t.equal(block.decoded, 0)
    t.near(block.sinr_db, expected[block.codeword], TOLERANCE_DB)
  end
end)

-- The first layer is at 0.5 dB beside the second, and at 7 dB alone; the second is at 12 dB. MCS 9 needs 3.5 dB.
t.test("SIC tries the first codeword again once the second has decoded", function()
  local result = lab.run([[channel = { matrix = { { 1, 4 * j }, { 0, 2 } } }, mimo = { mode = "sm2" },
    mac = { mcs = 9, max_transmissions = 1 }, sweep = { ["ue.receiver"] = { "mmse", "mmse-sic" } }]], "cell() ue(10)")
  t.equal(lab.by_value(result, "avg(decoded)", "tb_trace", "codeword = 1"), { mmse = 0, ["mmse-sic"] = 1 })
  t.near(lab.by_value(result, "avg(sinr_db)", "tb_trace", "codeword = 1")["mmse-sic"], db(5), TOLERANCE_DB)
end)

t.test("an interferer disturbs with the precoder that it used in that subframe", function()
  for receiver, sinr_of in pairs { irc = nulling, mmse = matching } do
    local result = lab.run(CHANNEL .. ([[mimo = { mode = "tm6" }, mac = { mcs = 0, scheduler = "rr" },
      ue = { receiver = %q }, csi = { averaging_ms = 1, period_ms = 3 }]]):format(receiver), [[
      local own, other = cell(), cell(-3)
      ue(20):attach(own)
      ue(30, { receiver = "irc" }):attach(other)
      ue(-5, { receiver = "mrc" }):attach(other)]])
    local sent, pairings = {}, {}
    for _, block in ipairs(lab.blocks(result, "cell = 2")) do sent[block.ms] = block.scheme end
    for _, block in ipairs(lab.blocks(result, "cell = 1 AND time_s > 0.01")) do
      pairings[block.scheme == sent[block.ms]] = true
      t.near(block.sinr_db, db(sinr_of(BEAMS[block.scheme], 100, BEAMS[sent[block.ms]], 10 ^ 1.7)), TOLERANCE_DB)
    end
    t.ok(pairings[false], "the cells sometimes differ in their precoders")
  end
end)

-- With flat fading that stands still, a stronger interferer changes nothing else.
t.test("IRC nulls an interferer of rank 1, but not one of rank 2", function()
  local function loss_db(mode, receiver)
    local result = lab.run(([[channel = { fading = "rayleigh", doppler_hz = 0 }, mimo = { mode = %q },
      mac = { mcs = 0 }, ue = { receiver = %q }, drops = 10, duration_s = 0.04]]):format(mode, receiver), [[
      local own, other = cell(), cell(10)
      ue(10):attach(own)
      ue(10):attach(other)
      sim:at(0.03, function() other:set { power_dbm = other:get "power_dbm" + 20 } end)]])
    return result:value [[SELECT avg(sinr_db * iif(time_s < 0.03, 2, -2)) FROM tb_trace
      WHERE ue = 1 AND time_s >= 0.02]]
  end
  t.between(loss_db("simo", "irc"), 0, 1)
  t.between(loss_db("simo", "mmse"), 18, 20)
  t.between(loss_db("sfbc", "irc"), 18, 20)
end)

-- On a flat channel, a short queue gets the lowest group of PRBs that is free.
t.test("an interferer disturbs only when and where it sends", function()
  local gain = overlap(LEFT, LEFT)
  for interferers, disturbed in pairs { [0] = 10 * gain / (1 + 10), [8] = matching(LEFT, 10, LEFT, 10) } do
    local result = lab.run(CHANNEL .. ([[mimo = { mode = "simo" }, mac = { mcs = 0, max_transmissions = 1 },
      traffic = { kind = "none" }, phy = { interferers = %d }]]):format(interferers), [[
      local own, other = cell(), cell()
      local first, second, neighbour = ue(10), ue(10), ue(10)
      first:attach(own) second:attach(own) neighbour:attach(other)
      sim:at(0.03, function() first:send(1) second:send(1) end)
      sim:at(0.05, function() first:send(1) second:send(1) neighbour:send(1) end)]])
    t.near(result:column "SELECT sinr_db FROM tb_trace WHERE cell = 1 ORDER BY time_s, sinr_db",
      { db(10 * gain), db(10 * gain), db(disturbed), db(10 * gain) }, TOLERANCE_DB)
  end
end)

t.test("the strongest interferers get the matrices", function()
  local result = lab.run(CHANNEL .. 'mimo = { mode = "simo" }, mac = { mcs = 0 }, phy = { interferers = 1 }',
    "for _, level_db in ipairs { -20, 0, -10 } do ue(20):attach(cell(level_db)) end")
  local gain = overlap(LEFT, LEFT)
  t.near(result:value "SELECT sinr_db FROM tb_trace WHERE cell = 2 AND time_s = 0.05",
    db(100 * gain / (1 + 1 + 10 * gain)), TOLERANCE_DB)
end)

t.test("a blank codeword neither disturbs nor lends its power", function()
  local result = lab.run(CHANNEL .. 'mimo = { mode = "sm2" }, traffic = { kind = "none" }',
    "cell() ue(20):send(1)")
  t.near(result:column "SELECT DISTINCT sinr_db FROM tb_trace", { db(50 * overlap(LEFT, LEFT)) }, TOLERANCE_DB)
end)

t.test("the noise follows the bandwidth, and the signal is spread over it", function()
  local result = t.simulate [[ntisim.system {
    layout = { kind = "none" }, enb = { antennas = 1, pattern = "omni" }, ue = { antennas = 1 }, trace = { tb = true },
    channel = { path_loss = 110, shadowing_db = 0, fading = "none" }, warmup_s = 0, duration_s = 0.02,
    sweep = { ["carrier.bandwidth_mhz"] = { 1.4, 20 } }, setup = function(sim) sim:add_enb {} sim:add_ue {} end }]]
  local expected = { [1.4] = 46 - 130 + 174 - 9 - db(6 * 180e3), [20] = 46 - 130 + 174 - 9 - db(100 * 180e3) }
  t.near(lab.by_value(result, "avg(sinr_db)", "tb_trace"), expected, TOLERANCE_DB)
  t.near(lab.by_value(result, "geometry_db", "ue_results"), expected, 1e-9)
end)

t.test("the channel moves at its Doppler frequency", function()
  local function sinrs(doppler_hz, step_ms)
    return lab.run(([[channel = { fading = "rayleigh", doppler_hz = %g }, mimo = { mode = "simo" }, mac = { mcs = 0 },
      duration_s = 0.2]]):format(doppler_hz), "cell() ue(10)"):column(([[SELECT sinr_db FROM tb_trace
      WHERE round(time_s * 1000) %% %d = 0 AND time_s BETWEEN %g AND %g ORDER BY time_s]])
      :format(step_ms, step_ms * 0.0095, step_ms * 0.0405))
  end
  local slow = sinrs(25, 4)
  t.equal(#slow, 31)
  t.ok(math.max(table.unpack(slow)) - math.min(table.unpack(slow)) > 3)
  t.near(sinrs(100, 1), slow, 0.2)
end)

t.done()
