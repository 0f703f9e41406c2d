-- What `require "ntisim"` gives.
local check = require "ntisim.check"
local complex = require "ntisim.complex"
local experiment = require "ntisim.experiment"
local expression = require "ntisim.expression"
local files = require "ntisim.files"
local finish = require "ntisim.finish"
local lte = require "ntisim.lte"
local native = require "ntisim.native"
local object = require "ntisim.object"
local scheme = require "ntisim.scheme"

local ntisim = {
  version = native.version, ---@type string
  finish = finish.add,
  j = complex.new(0, 1),
  expj = complex.expj,
  abs = complex.abs,
  arg = complex.arg,
  symbols = scheme.symbols,
  tram = scheme.tram,
  nti = scheme.nti,
  scheme = scheme.named,
  codebook = scheme.codebook,
  read_sites = files.read_sites,
  read_pattern = files.read_pattern,
  read_movements = files.read_movements,
  read_text = files.read_text,
  lte = object.module("ntisim.lte", lte),
}

--- Declares an experiment on a network of cells.
---@param declaration ntisim.Declaration
function ntisim.system(declaration)
  experiment.declare("system", declaration)
end

--- Declares an experiment on one eNB and one UE, at each SNR of the list `snr_db`.
---@param declaration ntisim.Declaration
function ntisim.link(declaration)
  experiment.declare("link", declaration)
end

--- Declares an experiment on one transmitter's waveform: each antenna's PAPR distribution and cubic metric.
---@param declaration ntisim.Declaration
function ntisim.papr(declaration)
  experiment.declare("papr", declaration)
end

---@param re number
---@param im? number
---@return ntisim.Complex
function ntisim.complex(re, im)
  check.that(type(re) == "number", re, "the real part", "a real number")
  check.that(im == nil or type(im) == "number", im, "the imaginary part", "a real number")
  return complex.new(re, im or 0)
end

--- The conjugate of a number, or of an expression in symbols.
---@generic T: ntisim.Number|ntisim.Expression
---@param value T
---@return T
function ntisim.conj(value)
  if type(value) == "number" then return value end
  return expression.is(value) and expression.conj(value) or complex.conj(value)
end

return object.module("the module", ntisim)
