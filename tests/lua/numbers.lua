-- Complex numbers, and ntisim.lte.
local ntisim = require "ntisim"
local t = dofile "../support.lua"
local j, complex = ntisim.j, ntisim.complex

t.test("arithmetic, with plain numbers on either side", function()
  local a, b = complex(3, 4), complex(1, -2)
  t.equal({ a + b, a - b, a * b, -a }, { complex(4, 2), complex(2, 6), complex(11, -2), complex(-3, -4) })
  t.equal({ 2 + a, 2 - a, 2 * a, a / 2 }, { complex(5, 4), complex(-1, -4), complex(6, 8), complex(1.5, 2) })
  t.near({ a / b, 25 / a }, { -1 + 2 * j, 3 - 4 * j }, 1e-14)
  t.equal({ j ^ 2, j ^ -1, a ^ 0 }, { complex(-1), -j, complex(1) })
  t.near({ a ^ 0.5, j ^ j, 2 ^ j }, { 2 + j, math.exp(-math.pi / 2), ntisim.expj(math.log(2)) }, 1e-14)
  t.ok(a ~= b and a ~= { re = 3, im = 4 })
end)

t.test("parts, size, angle and text", function()
  local z = complex(3, -4)
  t.equal({ z.re, z.im, z:abs(), ntisim.abs(-2), z:conj(), ntisim.conj(z), ntisim.conj(7) },
    { 3, -4, 5, 2, complex(3, 4), complex(3, 4), 7 })
  t.near({ (2 * ntisim.expj(2.5)):arg(), ntisim.arg(-1), (z * 1e200):abs() / 1e200 }, { 2.5, math.pi, 5 }, 1e-14)
  t.equal({ tostring(z), tostring(-j), tostring(complex(0.5)), "z = " .. 1 + j }, { "3-4j", "-1j", "0.5", "z = 1+1j" })
end)

t.test("what is not a number is refused at the caller's line", function()
  t.raises(function() return j + "x" end, "numbers.lua:" .. debug.getinfo(1, "l").currentline, "must be a number")
  t.raises(function() return complex(j, 1) end, "the real part must be a real number, not 1j")
  t.raises(function() return ntisim.expj(j) end, "finite real number")
  t.raises(function() return ntisim.conj {} end, "must be a number")
end)

t.test("block sizes are those of TS 36.213", function()
  local tbs = ntisim.lte.tbs
  t.equal({ tbs(0, 1), tbs(26, 6, 1), tbs(26, 100), tbs(26, 50, 2), tbs(26, 100, 2), tbs(26, 100, 4) },
    { 16, 4392, 75376, 75376, 149776, 299856 })
  for i_tbs = 0, 33 do
    for prbs = 1, 110 do
      for layers = 1, 4 do t.equal(tbs(i_tbs, prbs, layers) % 8, 0) end
    end
  end
  t.raises(function() tbs(34, 1) end, "i_tbs must be a whole number from 0 to 33, not 34")
  t.raises(function() tbs(0, 1.5) end, "prbs must be a whole number from 1 to 110")
  t.raises(function() tbs(0, 1, 5) end, "layers")
end)

t.test("encode agrees with srsRAN 4G, in hex", function()
  t.equal(ntisim.lte.encode { payload = "C3FB", qm = 2, coded_bits = 240 },
    "2dda32b7a2f383f305a3ce94476a151be2dda32b7a2f383f305a3ce94476")
  t.equal(ntisim.lte.encode { payload = "c555985806", qm = 2, layers = 1, coded_bits = 204, rv = 1 },
    "ca8c2385506ecc88c505df59b643508fa78e3998d5051393cd80")
end)

t.test("encode refuses what it cannot code", function()
  local encode = ntisim.lte.encode
  t.raises(function() encode { payload = "0xff", qm = 2, coded_bits = 240 } end, "character 2")
  t.raises(function() encode { payload = "ff", qm = 3, coded_bits = 240 } end, "qm is 3")
  t.raises(function() encode { payload = "ff", qm = 2 } end, "coded_bits must be", "not nil")
  t.raises(function() encode { payload = "ff", qm = 2, coded_bits = 240, g = 1 } end, 'unknown option "g"')
end)

t.done()
