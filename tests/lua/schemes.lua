-- Scheme objects against closed forms, on complex channels with no symmetry that could hide a missing conjugate.
local ntisim = require "ntisim"
local t = dofile "../support.lua"
local j, conj = ntisim.j, ntisim.conj

local HALF, EXACT, CLOSE = math.sqrt(0.5), 1e-12, 1e-8
local H = { { 0.3 - 1.1 * j, 0.8 + 0.2 * j }, { -0.5 + 0.4 * j, 1.3 - 0.7 * j } }
local G = { { 0.9 + 0.1 * j, -0.2 - 0.6 * j }, { 0.4 * j, 0.7 } }
local x1, x2 = 0.6 - 0.8 * j, -1 + 0.5 * j
local s1, s2 = ntisim.symbols(2)
local alamouti = ntisim.tram({ { s1, -conj(s2) }, { s2, conj(s1) } }, { name = "alamouti" })

local function power(z) return ntisim.abs(z) ^ 2 end

local function product(a, b)
  local result = {}
  for r, row in ipairs(a) do
    result[r] = {}
    for c in ipairs(b[1]) do
      result[r][c] = 0
      for k, entry in ipairs(row) do result[r][c] = result[r][c] + entry * b[k][c] end
    end
  end
  return result
end

-- The Gram matrix of H's columns is { { a, b }, { conj(b), d } }.
local a, d = power(H[1][1]) + power(H[2][1]), power(H[1][2]) + power(H[2][2])
local b = conj(H[1][1]) * H[1][2] + conj(H[2][1]) * H[2][2]

t.test("the fields of Alamouti's code", function()
  local s = alamouti
  t.equal({ s.name, s.antennas, s.length, s.symbols, s.rank, s.power }, { "alamouti", 2, 2, 2, 1, 1 })
  t.equal({ s.conjugated, s.renamed, s.groups, s.codewords }, { { 2 }, {}, { { 1 }, { 2 } }, { 1, 1 } })
  t.near(s.generator, { { HALF, 0, 0, -HALF }, { 0, HALF, HALF, 0 } }, EXACT)
  t.equal(s.placement[2], { symbol = 0, subcarrier = 1, cluster = 0 })
  t.equal({ ntisim.scheme("sm2").groups, ntisim.scheme("sm4").codewords }, { { { 1, 2 } }, { 1, 1, 2, 2 } })
  s.generator[1][1] = 9
  t.near(s.generator[1][1], HALF, EXACT, "a scheme cannot be changed")
  t.raises(function() s.name = "other" end, 'cannot assign to "name"')
end)

t.test("transmit gives the TRAM as typed, at the scheme's power", function()
  t.near(alamouti:transmit { x1, x2 }, { { HALF * x1, -HALF * conj(x2) }, { HALF * x2, HALF * conj(x1) } }, EXACT)
  local mixed = ntisim.tram({ { (1 + j) * s1 - s2 / 2 }, { conj(j * conj(s2)) + 0 } }, { power = 0.5 })
  local scale = math.sqrt(0.5 / (2 + 0.25 + 1))
  t.near(mixed:transmit { x1, x2 }, { { scale * ((1 + j) * x1 - x2 / 2) }, { scale * -j * x2 } }, EXACT)
  t.equal(ntisim.tram({ { s1, 0, s2 } }).rank, 2 / 3)
end)

t.test("the standard's SFBC is packed by renaming, and unpacked as typed", function()
  local sfbc = ntisim.tram({ { s1, s2 }, { -conj(s2), conj(s1) } }, { power = 2 })
  t.equal({ sfbc.renamed, sfbc.conjugated }, { { 2 }, { 2 } })
  t.near(sfbc:transmit { x1, x2 }, { { x1, x2 }, { -conj(x2), conj(x1) } }, EXACT)
  local rows = sfbc:tram()
  t.equal({ tostring(rows[1][2]), tostring(rows[2][1]) }, { "s2", "-conj(s2)" })
  t.equal(tostring(conj(s2) * (1 + j) - 2 * s1), "-2*s1 + (1+1j)*conj(s2)")
  local again = ntisim.nti { generator = sfbc.generator, length = 2, conjugated = { 2 }, renamed = { 2 }, power = 2 }
  t.near(again:transmit { x1, x2 }, sfbc:transmit { x1, x2 }, EXACT)
end)

t.test("every built-in scheme survives unpacking and packing", function()
  local schemes = ntisim.codebook("nti", 4)
  for _, name in ipairs { "simo", "sfbc", "sttd", "dsttd", "sm2", "sm4", "fdfr" } do
    schemes[#schemes + 1] = ntisim.scheme(name)
  end
  for _, scheme in ipairs(schemes) do
    local symbols = {}
    for k = 1, scheme.symbols do symbols[k] = ntisim.expj(k * k) * k end
    local copy = ntisim.tram(scheme:tram(), { codewords = scheme.codewords, placement = scheme.placement })
    t.near(copy:transmit(symbols), scheme:transmit(symbols), 1e-10, scheme.name)
    t.equal({ copy.codewords, copy.placement }, { scheme.codewords, scheme.placement })
  end
end)

t.test("placements and codebooks", function()
  t.equal(ntisim.tram(alamouti:tram(), { placement = "time" }).placement, ntisim.scheme("sttd").placement)
  t.equal(ntisim.tram(alamouti:tram(), { placement = { { 0, 0 }, { 1, 2, 1 } } }).placement[2],
    { symbol = 1, subcarrier = 2, cluster = 1 })
  t.equal({ #ntisim.codebook("nti-nine", 2), #ntisim.codebook("tm4", 2), #ntisim.codebook("tm4", 4) }, { 9, 6, 64 })
end)

t.test("the equivalent channel takes one H, or one for each unit", function()
  for _, case in ipairs { { H, H }, { { H, G }, G } } do
    local expected, second = {}, case[2]
    for r = 1, 2 do
      expected[2 * r - 1] = { HALF * H[r][1], HALF * H[r][2] }
      expected[2 * r] = { HALF * conj(second[r][2]), -HALF * conj(second[r][1]) }
    end
    t.near(alamouti:equivalent_channel(case[1]), expected, EXACT)
  end
end)

t.test("the matched filter parts Alamouti's symbols", function()
  local gain = (a + d) / 2
  t.near(alamouti:matched_filter(H, product(H, alamouti:transmit { x1, x2 })), { gain * x1, gain * x2 }, EXACT)
  for _, receiver in ipairs { "mrc", "zf", "mmse", "mmse-sic", "irc", "irc-sic" } do
    t.near(alamouti:sinr(H, 0.2, receiver), { gain / 0.2, gain / 0.2 }, CLOSE, receiver)
  end
end)

t.test("each receiver's SINR on two layers", function()
  local sm2, n = ntisim.scheme "sm2", 2 * 0.1 -- the noise, over each layer's half of the power
  local mmse = { (a - power(b) / (d + n)) / n, (d - power(b) / (a + n)) / n }
  t.near(sm2:sinr(H, 0.1, "mrc"), { a * a / (power(b) + n * a), d * d / (power(b) + n * d) }, CLOSE)
  t.near(sm2:sinr(H, 0.1, "zf"), { (a - power(b) / d) / n, (d - power(b) / a) / n }, CLOSE)
  t.near({ sm2:sinr(H, 0.1), sm2:sinr(H, 0.1, "mmse"), sm2:sinr(H, 0.1, "irc") }, { mmse, mmse, mmse }, CLOSE)
  t.near(sm2:sinr(H, 0.1, "mmse-sic"), { mmse[1], d / n }, CLOSE)
end)

t.test("units that see different channels", function()
  local g = power(G[1][1]) + power(G[2][1])
  local first, second = { { H[1][1] }, { H[2][1] } }, { { G[1][1] }, { G[2][1] } }
  t.near(ntisim.tram({ { s1, conj(s2) } }):sinr({ first, second }, 2, "zf"), { a / 2, g / 2 }, CLOSE)
  t.near(ntisim.tram({ { s1, conj(s1) } }):sinr({ first, second }, 2, "mrc"), { (a + g) / 2 }, CLOSE)
end)

t.test("known traps: a missing conjugate, and a channel of rank one", function()
  t.near(ntisim.scheme("simo"):sinr({ { 1 }, { j } }, 1, "mrc"), { 2 }, CLOSE)
  local sm2, ones = ntisim.scheme "sm2", { { 1, 1 }, { 1, 1 } }
  t.near(sm2:sinr({ { 1, 0 }, { 0, 1 } }, 0.01), { 50, 50 }, CLOSE)
  t.near(sm2:sinr(ones, 0.01), { 100 / 101, 100 / 101 }, CLOSE)
  t.near(ntisim.scheme("pmi-2tx-r1-0"):sinr(ones, 0.01), { 400 }, CLOSE)
  for _, receiver in ipairs { "mrc", "zf", "irc-sic" } do
    t.equal(sm2:sinr({ { 0, 0 }, { 0, 0 } }, 1, receiver), { 0, 0 })
    for exponent = -300, 300, 10 do
      if exponent > -30 then t.between(sm2:sinr(ones, 10.0 ^ exponent, receiver)[1], 0, 1.001, receiver) end
      t.ok(sm2:sinr({ { 1, 0 }, { 0, 10.0 ^ -math.abs(exponent) } }, 1, receiver)[2] <= 0.5001)
    end
  end
end)

t.test("a wrong TRAM is refused with its cause", function()
  local tram = ntisim.tram
  t.raises(function() tram { { s1, s2 }, { s1 } } end, "schemes.lua:", "ragged: row 2 has 1 entries")
  t.raises(function() tram { { s1, nil, s2 } } end, "row 1 of the TRAM must be a list without gaps")
  t.raises(function() tram { s1, s2 } end, "row 1 of the TRAM must be a list")
  t.raises(function() tram { { s1, 1 } } end, "row 1, column 2 of the TRAM is the constant 1")
  t.raises(function() return j + s1 end, "no constant term")
  t.raises(function() return s1 * s2 end, "a product of symbols")
  t.raises(function() return j / s2 end, "division by a symbol")
  t.raises(function() return s1 ^ 2 end, "a power with a symbol")
  t.raises(function() tram { { s1 / 0 } } end, "finite")
  t.raises(function() tram { { s1 }, { conj(s1) } } end, "column 1 mixes plain and conjugated")
  t.raises(function() tram { { s2 } } end, "symbol 1")
  t.raises(function() tram { { 0 } } end, "symbols, not 0")
  t.raises(function() tram { { s1 }, { (ntisim.symbols(1)) } } end, "different calls to ntisim.symbols")
  t.raises(function() tram({ { s1 } }, { nmae = "x" }) end, 'unknown option "nmae"', "name, power")
  t.raises(function() tram({ { s1 } }, { power = 0 }) end, "power must be a positive number")
  t.raises(function() tram({ { s1 } }, { placement = "space" }) end, '"frequency", "time"')
  t.raises(function() tram({ { s1, s2 } }, { placement = { { 0, 0 } } }) end, "must have 2 entries")
  t.raises(function() tram({ { s1, s2 } }, { codewords = { 2, 2 } }) end, "codeword 1 of 2 has no symbol")
  t.raises(function() ntisim.nti { generator = { { 1, 0, 1 } }, length = 2 } end, "not a multiple")
  t.raises(function() ntisim.nti { generator = { { 1 } }, conjugated = { 2 } } end, "conjugated", "1 to 1")
  t.raises(function() ntisim.scheme "sm3" end, "no scheme is named 'sm3'")
  t.raises(function() ntisim.scheme "tm4" end, "is a mode")
  t.raises(function() ntisim.codebook("tm4", 1) end, "no codebook for 1")
  t.raises(function() ntisim.codebook("tm44", 2) end, "no mode is named", "tm4")
end)

t.test("wrong arguments to a method are refused with their cause", function()
  t.raises(function() alamouti:transmit { 1 } end, "must have 2 entries")
  t.raises(function() alamouti.transmit { 1, 2 } end, "call it with a colon")
  t.raises(function() alamouti:sinr({ { 1 } }, 1) end, "H has 1 columns", "2 antennas")
  t.raises(function() alamouti:sinr({ H }, 1) end, "one for each transmission unit")
  t.raises(function() alamouti:sinr({ H, { G[1] } }, 1) end, "H[2] has 1 rows")
  t.raises(function() alamouti:sinr({ { 1, 0 / 0 } }, 1) end, "row 1, column 2 of H must be a finite number")
  t.raises(function() alamouti:sinr(H, 0) end, "the noise power must be a positive number")
  t.raises(function() alamouti:sinr(H, 1e-300) end, "300 dB")
  t.raises(function() alamouti:sinr(H, 1, "best") end, "one of mrc, zf")
  t.raises(function() alamouti:sinr(H, 1, "ml") end, "no SINR")
  t.raises(function() ntisim.scheme("sm2"):sinr({ H[1] }, 1, "zf") end, "at least 2 receive antennas")
  t.raises(function() alamouti:matched_filter(H, { { 1, 2 } }) end, "must be 2 x 2")
  t.raises(function() alamouti:snir(H, 1) end, 'no member "snir"', "sinr")
end)

local function assert_sends(name, symbols, scale, rows)
  for _, row in ipairs(rows) do
    for unit, entry in ipairs(row) do row[unit] = entry * scale end
  end
  t.near(ntisim.scheme(name):transmit(symbols), rows, 1e-12, name)
end

t.test("the 802.16e matrices are as printed", function()
  local z1, z2, z3, z4, z5, z6, z7, z8 = 1 + j, 2 - j, 3 * j, -4 + j, 0.5, 1 - 6 * j, 7 + j, -2 - j
  assert_sends("wimax-a-2tx", { z1, z2 }, 0.5 ^ 0.5, { { z1, -conj(z2) }, { z2, conj(z1) } })
  assert_sends("wimax-a-4tx", { z1, z2, z3, z4 }, 0.5 ^ 0.5,
    { { z1, -conj(z2), 0, 0 }, { z2, conj(z1), 0, 0 }, { 0, 0, z3, -conj(z4) }, { 0, 0, z4, conj(z3) } })
  assert_sends("wimax-b-4tx", { z1, z2, z3, z4, z5, z6, z7, z8 }, 0.5, { { z1, -conj(z2), z5, -conj(z7) },
    { z2, conj(z1), z6, -conj(z8) }, { z3, -conj(z4), z7, conj(z5) }, { z4, conj(z3), z8, conj(z6) } })
  local mixed = {}
  for i = 1, 4 do
    local root = ntisim.expj(2 * math.pi * (i - 0.75) / 4)
    mixed[i] = (z1 + root * (z2 + root * (z3 + root * z4))) / 2
  end
  local p, q, r, s = table.unpack(mixed)
  assert_sends("vandermonde", { z1, z2, z3, z4 }, 1, { { p, 0, 0, 0 }, { 0, q, 0, 0 }, { 0, 0, r, 0 }, { 0, 0, 0, s } })
  assert_sends("vandermonde-alamouti", { z1, z2, z3, z4 }, 0.5 ^ 0.5,
    { { p, -conj(q), 0, 0 }, { q, conj(p), 0, 0 }, { 0, 0, r, -conj(s) }, { 0, 0, s, conj(r) } })
end)

t.test("HSPA's weights are those of TS 25.214, and 802.16e's neighbours differ in one bit", function()
  for pci, weight in ipairs { (1 + j) / 2, (1 - j) / 2, (-1 + j) / 2, (-1 - j) / 2 } do
    t.near(ntisim.codebook("txaa", 2)[pci].generator, { { 0.5 ^ 0.5 }, { weight } }, 1e-12)
    t.near(ntisim.codebook("dtxaa", 2)[pci].generator, { { 0.5, 0.5 }, { weight / 2 ^ 0.5, -weight / 2 ^ 0.5 } }, 1e-12)
  end
  for step = 0, 7 do
    local entry = ntisim.codebook("wimax-txaa", 2)[(step ~ step >> 1) + 1]
    t.near(entry.generator, { { 0.5 ^ 0.5 }, { ntisim.expj(step * math.pi / 4) / 2 ^ 0.5 } }, 1e-12)
  end
  t.raises(function() ntisim.codebook("txaa", 4) end, "no codebook 'txaa' for 4 antennas")
  t.raises(function() ntisim.scheme "txaa" end, "is a codebook")
end)

t.done()
