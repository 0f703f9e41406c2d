-- The entries of a TRAM: sums of symbols and their conjugates, each with a complex coefficient.
local check = require "ntisim.check"
local complex = require "ntisim.complex"

local expression = {}

---@class ntisim.Expression
---@field terms table<integer, ntisim.Complex> k stands for symbol k, and -k for its conjugate
---@field family table shared by the symbols of one call to ntisim.symbols
---@operator add(ntisim.Expression): ntisim.Expression
---@operator sub(ntisim.Expression): ntisim.Expression
---@operator mul(ntisim.Number): ntisim.Expression
---@operator div(ntisim.Number): ntisim.Expression
---@operator unm: ntisim.Expression
local Expression = { __name = "an expression in symbols" }

local ZERO = complex.new(0, 0)

---@param family table
---@param terms table<integer, ntisim.Complex>
---@return ntisim.Expression
function expression.new(family, terms)
  for k, coefficient in next, terms do
    if coefficient == ZERO then terms[k] = nil end
  end
  return setmetatable({ family = family, terms = terms }, Expression)
end

---@return boolean
function expression.is(value)
  return getmetatable(value) == Expression
end

--- Zero is the one constant that a TRAM may hold.
---@param what string
---@return table<integer, ntisim.Complex>
function expression.terms(value, what)
  if expression.is(value) then return value.terms end
  local re, im = complex.parts(value)
  check.that(re, value, what, "an expression in symbols, or 0")
  if re ~= 0 or im ~= 0 then
    check.fail("%s is the constant %s, but a TRAM is linear in its symbols and has no constant term", what, value)
  end
  return {}
end

--- Each call to ntisim.symbols counts from 1, so symbols of two calls would be taken for each other.
---@param family table?
---@return table?
function expression.join_family(family, value)
  if not expression.is(value) then return family end
  if family and family ~= value.family then
    check.fail("these symbols come from different calls to ntisim.symbols; one call must make all those of a scheme")
  end
  return value.family
end

---@param count integer
---@return ntisim.Expression ...
function expression.symbols(count)
  local family, symbols = {}, {}
  for k = 1, count do symbols[k] = expression.new(family, { [k] = complex.new(1, 0) }) end
  return table.unpack(symbols)
end

local function map(sum, change)
  local terms = {}
  for k, coefficient in next, sum.terms do
    local new_k, new_coefficient = change(k, coefficient)
    terms[new_k] = new_coefficient
  end
  return expression.new(sum.family, terms)
end

---@param sum ntisim.Expression
---@return ntisim.Expression
function expression.conj(sum)
  return map(sum, function(k, coefficient) return -k, coefficient:conj() end)
end

local function combine(a, b, sign)
  local terms = {}
  for k, coefficient in next, expression.terms(a, "a term of this sum") do terms[k] = coefficient end
  for k, coefficient in next, expression.terms(b, "a term of this sum") do
    terms[k] = (terms[k] or 0) + sign * coefficient
  end
  return expression.new(expression.join_family(expression.join_family(nil, a), b), terms)
end

local function check_factor(factor, operation)
  if expression.is(factor) then check.fail("%s is not allowed: a TRAM is linear in its symbols", operation) end
  return check.that(complex.parts(factor), factor, "the coefficient of a symbol", "a number")
end

function Expression.__add(a, b) return combine(a, b, 1) end
function Expression.__sub(a, b) return combine(a, b, -1) end
function Expression.__unm(a) return combine(0, a, -1) end
function Expression.__pow(a, b) check_factor(expression.is(a) and a or b, "a power with a symbol") end

function Expression.__mul(a, b)
  if not expression.is(a) then a, b = b, a end
  check_factor(b, "a product of symbols")
  return map(a, function(k, coefficient) return k, coefficient * b end)
end

function Expression.__div(a, b)
  check_factor(b, "division by a symbol")
  return map(a, function(k, coefficient) return k, coefficient / b end)
end

function Expression.__tostring(sum)
  local keys, words = {}, {}
  for k in next, sum.terms do keys[#keys + 1] = k end
  table.sort(keys, function(a, b) return math.abs(a - 0.25) < math.abs(b - 0.25) end) -- 1, -1, 2, -2
  for i, k in ipairs(keys) do
    local coefficient = sum.terms[k]
    local factor = (coefficient.re ~= 0 and coefficient.im ~= 0 and "(%s)*" or "%s*"):format(coefficient)
    words[i] = factor:gsub("^(%-?)1%*$", "%1") .. (k > 0 and "s%d" or "conj(s%d)"):format(math.abs(k))
  end
  return #words == 0 and "0" or (table.concat(words, " + "):gsub("%+ %-", "- "))
end

return expression
