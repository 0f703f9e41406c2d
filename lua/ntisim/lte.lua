-- ntisim.lte: the standard's block sizes and coding chain.
local check = require "ntisim.check"
local native = require "ntisim.native"

local lte = {}

local MAX_I_TBS, MAX_PRBS, MAX_LAYERS = native.tbs_limits()
local ANY = 0x7fffffff -- for numbers whose true limits the coding chain states

local BITS, DIGITS = {}, {}
for nibble = 0, 15 do
  local digit, bits = ("%x"):format(nibble), string.char(nibble >> 3, nibble >> 2 & 1, nibble >> 1 & 1, nibble & 1)
  BITS[digit], DIGITS[bits] = bits, digit
end

--- The transport block size of TS 36.213 7.1.7.2, in bits.
---@param i_tbs integer
---@param prbs integer
---@param layers? integer of this block; 1 by default
---@return integer
function lte.tbs(i_tbs, prbs, layers)
  return native.tbs(check.whole(i_tbs, "i_tbs", 0, MAX_I_TBS), check.whole(prbs, "prbs", 1, MAX_PRBS),
    check.whole(layers == nil and 1 or layers, "layers", 1, MAX_LAYERS))
end

--- A block's unscrambled coded bits, by TS 36.212 5.1. Both are hex, first bit highest; zeros fill the last byte.
---@param block { payload: string, qm: integer, layers?: integer, coded_bits: integer, rv?: integer }
---@return string
function lte.encode(block)
  check.options(block, "the argument of ntisim.lte.encode", { "payload", "qm", "layers", "coded_bits", "rv" })
  local payload = check.name(block.payload, "payload")
  local stray = payload:find "%X"
  if stray then check.fail("payload must be hex digits, but character %d is not one", stray) end
  local format = { layers = 1, rv = 0 }
  for _, key in ipairs { "qm", "layers", "coded_bits", "rv" } do
    format[key] = check.whole(block[key] == nil and format[key] or block[key], key, 0, ANY)
  end
  local bits = check.outcome(native.encode(payload:lower():gsub(".", BITS), format))
  return ((bits .. ("\0"):rep(-#bits % 8)):gsub("....", DIGITS))
end

return lte
