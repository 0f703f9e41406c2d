-- Diversity and coding advantage against closed forms, and against a search of every pair of TRAMs.
local ntisim = require "ntisim"
local t = dofile "../support.lua"
local j, conj, abs = ntisim.j, ntisim.conj, ntisim.abs

local CLOSE = 1e-9
local s1, s2, s3, s4 = ntisim.symbols(4)

-- The least squared distance between two points, at unit mean power.
local NEAREST = { bpsk = 4, qpsk = 2, ["8psk"] = 2 - math.sqrt(2), ["16qam"] = 6 / 15, ["64qam"] = 6 / 63,
  ["256qam"] = 6 / 255 }

t.test("orthogonal and multiplexed schemes have their closed forms", function()
  -- Each case has its diversity, and its coding advantage over the least squared distance.
  local cases = { simo = { 1, 1 }, sttd = { 2, 1 / 2 }, sfbc = { 2, 1 / 2 }, sm2 = { 1, 0 }, sm4 = { 1, 0 },
    ["sfbc-fstd"] = { 2, 0 }, dsttd = { 2, 0 }, ["pmi-4tx-r4-5"] = { 1, 0 }, ["cdd-4tx-r4"] = { 1, 0 } }
  for name, case in pairs(cases) do
    for modulation, nearest in pairs(NEAREST) do
      local scheme, what = ntisim.scheme(name), name .. " " .. modulation
      t.equal(scheme:diversity(modulation), case[1], what)
      t.near(scheme:coding_advantage(modulation), case[2] * nearest, CLOSE, what)
    end
  end
end)

t.test("the coding advantage follows the scheme's power", function()
  for _, power in ipairs { 0.5, 1e-30 } do
    local alamouti = ntisim.tram({ { s1, -conj(s2) }, { s2, conj(s1) } }, { power = power })
    t.equal(alamouti:diversity "qpsk", 2)
    t.near(alamouti:coding_advantage "qpsk" / power, 1, CLOSE)
  end
end)

t.test("a scheme that sends different symbols alike has no diversity", function()
  local superposed = ntisim.tram { { 2 * s1 + s2 } } -- makes 16QAM of two QPSK symbols
  t.equal(superposed:diversity "qpsk", 1)
  t.near(superposed:coding_advantage "qpsk", NEAREST["16qam"], CLOSE)
  t.equal(superposed:diversity "16qam", 0)
  t.equal(superposed:coding_advantage "16qam", 0)
end)

-- Chae et al., 3.2.3 and 3.2.4.
local function precoded_alamouti(first_deg, second_deg)
  local first, second = ntisim.expj(math.rad(first_deg)), ntisim.expj(math.rad(second_deg))
  local a, b, c, d = s1 + first * s2, s3 + first * s4, s1 + second * s2, s3 + second * s4
  return ntisim.tram { { a, -conj(b), 0, 0 }, { b, conj(a), 0, 0 }, { 0, 0, c, -conj(d) }, { 0, 0, d, conj(c) } }
end

-- With opposite angles the advantage is the least |e1^2 - (e2 exp(j angle))^2| / 4 over differences e1 and e2. For QPSK
-- that is 1/2 where one symbol differs, and the sine or cosine of the angle where both take their least step.
t.test("the precoded Alamouti code has full diversity only at some angles", function()
  for _, deg in ipairs { 0, 15, 30, 45, 60, 75, 90 } do
    local scheme = precoded_alamouti(deg, deg + 180)
    t.equal(scheme:diversity "qpsk", deg % 90 == 0 and 2 or 4)
    t.near(scheme:coding_advantage "qpsk", math.min(0.5, math.sin(math.rad(deg)), math.cos(math.rad(deg))), CLOSE)
  end
  t.near(precoded_alamouti(30, 150):coding_advantage "qpsk", 0.5, CLOSE)
end)

-- The paper's measure is the square of ours. The figures are those of an independent search.
t.test("a search over both angles finds a best of 0.25, which opposite angles do not ensure", function()
  local function measure(first, second)
    return ntisim.scheme(("fdfr-%g-%g"):format(first, second)):coding_advantage "qpsk" ^ 2
  end
  local best, opposite = 0, {}
  for first = 0, 345, 15 do
    for second = 0, 345, 15 do best = math.max(best, measure(first, second)) end
  end
  for first = 0, 90, 15 do opposite[#opposite + 1] = measure(first, first + 180) end
  t.near(best, 0.25, CLOSE)
  t.near(opposite, { 0, 0.067, 0.25, 0.25, 0.25, 0.067, 0 }, 5e-4)
  t.near(measure(30, 150), 0.25, CLOSE)
  local symbols = { 0.3 - j, 1 + 0.2 * j, -0.7, 0.4 * j }
  t.near(ntisim.scheme "fdfr-12.5-301":transmit(symbols), precoded_alamouti(12.5, 301):transmit(symbols), CLOSE)
  t.raises(function() ntisim.scheme "fdfr-30" end, "two angles")
end)

-- A lone error spreads evenly over the four mixed symbols, and the cyclotomic norm keeps other errors from doing worse.
t.test("the Vandermonde codes have diversity 4 in one group, fdfr in two, and matrix A has 2", function()
  for name, case in pairs { vandermonde = { 4, 1, 0.5 }, ["vandermonde-alamouti"] = { 4, 1, 0.5 }, fdfr = { 4, 2, 0.5 },
    ["wimax-a-4tx"] = { 2, 4, 0 }, ["wimax-b-4tx"] = { 2, 2, 0 }, ["wimax-c-4tx"] = { 1, 1, 0 } } do
    local scheme = ntisim.scheme(name)
    t.near({ scheme:diversity "qpsk", #scheme.groups, scheme:coding_advantage "qpsk" }, case, CLOSE, name)
  end
end)

-- At 45 degrees it is the norm of an integer of the eighth cyclotomic field, which is never less than one.
t.test("fdfr keeps full diversity with every QAM, and loses it with 8PSK", function()
  local fdfr, symbols = ntisim.scheme "fdfr", { 0.3 - j, 1 + 0.2 * j, -0.7, 0.4 * j }
  t.near(fdfr:transmit(symbols), precoded_alamouti(45, 225):transmit(symbols), CLOSE)
  for _, modulation in ipairs { "qpsk", "16qam", "64qam", "256qam" } do
    t.equal(fdfr:diversity(modulation), 4)
    t.near(fdfr:coding_advantage(modulation), NEAREST[modulation] / 4, CLOSE)
  end
  t.equal(fdfr:diversity "8psk", 2)
end)

local function golden_code()
  local root, other = (1 + math.sqrt(5)) / 2, (1 - math.sqrt(5)) / 2
  local alpha, beta = 1 + j * other, 1 + j * root
  return ntisim.tram({ { alpha * (s1 + root * s2), alpha * (s3 + root * s4) },
    { j * beta * (s3 + other * s4), beta * (s1 + other * s2) } }, { name = "golden" })
end

-- Its least determinant is 1/5 for points one apart, with a power of 1 on each antenna.
t.test("the Golden code's determinant does not vanish", function()
  for _, modulation in ipairs { "qpsk", "16qam" } do
    t.near(golden_code():coding_advantage(modulation), NEAREST[modulation] / 2 / math.sqrt(5), CLOSE)
  end
end)

local function psk(count, first_turns)
  local points = {}
  for i = 1, count do points[i] = ntisim.expj(2 * math.pi * (first_turns + i / count)) end
  return points
end

local POINTS = { bpsk = psk(2, 1 / 8), qpsk = psk(4, 1 / 8), ["8psk"] = psk(8, 1 / 16), ["16qam"] = {} }
for i = 0, 15 do POINTS["16qam"][i + 1] = ntisim.complex(2 * (i % 4) - 3, 2 * (i // 4) - 3) / math.sqrt(10) end

-- The rank and the coding advantage of a - b, for two antennas.
local function judge(a, b)
  local top, bottom, cross = 0, 0, 0
  for unit in ipairs(a[1]) do
    local x, y = a[1][unit] - b[1][unit], a[2][unit] - b[2][unit]
    top, bottom, cross = top + abs(x) ^ 2, bottom + abs(y) ^ 2, cross + x * conj(y)
  end
  local determinant = top * bottom - abs(cross) ^ 2
  if determinant > 1e-11 then return 2, math.sqrt(determinant) end
  return top + bottom > 1e-11 and 1 or 0, 0
end

local function brute_force(scheme, points)
  local trams, rank, advantage = {}, math.huge, math.huge
  for index = 0, math.tointeger((#points) ^ scheme.symbols) - 1 do
    local symbols, rest = {}, index
    for k = 1, scheme.symbols do symbols[k], rest = points[rest % #points + 1], rest // #points end
    local tram = scheme:transmit(symbols)
    for _, other in ipairs(trams) do
      local own_rank, own_advantage = judge(tram, other)
      rank, advantage = math.min(rank, own_rank), math.min(advantage, own_advantage)
    end
    trams[#trams + 1] = tram
  end
  return rank, advantage
end

-- Sparse coefficients of one size make groups and lost ranks common; the others make them rare.
local function random_scheme(symbols, sparse)
  local length, generator, conjugated, renamed = math.random(2, 3), { {}, {} }, {}, {}
  for _, row in ipairs(generator) do
    for column = 1, length * symbols do
      row[column] = sparse and ({ 0, 0, 0, 1, -1, j })[math.random(6)] or math.random() * ntisim.expj(7 * math.random())
    end
  end
  for k = 1, symbols do
    generator[math.random(2)][math.random(0, length - 1) * symbols + k] = 1
    if math.random(2) == 1 then renamed[#renamed + 1] = k end
  end
  for unit = 1, length do
    if math.random(2) == 1 then conjugated[#conjugated + 1] = unit end
  end
  return ntisim.nti { generator = generator, length = length, conjugated = conjugated, renamed = renamed }
end

t.test("random schemes agree with a search of every pair of TRAMs", function()
  math.randomseed(3)
  local ranks = {}
  for _, case in ipairs { { "bpsk", 2, 60 }, { "bpsk", 4, 60 }, { "qpsk", 2, 60 }, { "qpsk", 3, 10 }, { "8psk", 2, 10 },
    { "16qam", 2, 2 } } do
    local modulation, symbols, rounds = table.unpack(case)
    for round = 1, rounds do
      local scheme = random_scheme(symbols, round % 2 == 0)
      local rank, advantage = brute_force(scheme, POINTS[modulation])
      t.equal(scheme:diversity(modulation), rank)
      t.near(scheme:coding_advantage(modulation), advantage, CLOSE)
      ranks[rank] = true
    end
  end
  t.ok(ranks[0] and ranks[1] and ranks[2], "every rank occurs")
end)

t.test("a search past the limit and an unknown modulation are refused", function()
  local golden = golden_code()
  t.raises(function() golden:diversity "64qam" end, "'golden'", "4 symbols", "6.41e+08", "limit is 3.36e+07")
  t.raises(function() golden:coding_advantage "256qam" end, "4 symbols", "smaller modulation")
  t.raises(function() golden:diversity "32qam" end, "the modulation", "8psk", '"32qam"')
  t.raises(function() golden:coding_advantage() end, "the modulation", "nil")
end)

t.done()
