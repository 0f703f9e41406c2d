-- Complex numbers. A plain number serves wherever one is expected.
local check = require "ntisim.check"

local complex = {}

---@class ntisim.Complex
---@field re number
---@field im number
---@operator add(ntisim.Number): ntisim.Complex
---@operator sub(ntisim.Number): ntisim.Complex
---@operator mul(ntisim.Number): ntisim.Complex
---@operator div(ntisim.Number): ntisim.Complex
---@operator pow(ntisim.Number): ntisim.Complex
---@operator unm: ntisim.Complex
local Complex = { __name = "a complex number" }
Complex.__index = Complex

---@alias ntisim.Number number|ntisim.Complex

--- Adding 0.0 makes a float, and turns -0 into 0.
---@param re number
---@param im number
---@return ntisim.Complex
function complex.new(re, im)
  return setmetatable({ re = re + 0.0, im = im + 0.0 }, Complex)
end
local new = complex.new

--- Nothing for what is not a number.
---@return number? re
---@return number? im
function complex.parts(value)
  if type(value) == "number" then return value + 0.0, 0.0 end
  if getmetatable(value) == Complex then return value.re, value.im end
end

local function parts(value, what)
  local re, im = complex.parts(value)
  check.that(re, value, what, "a number")
  return re, im
end

---@param z ntisim.Number
---@return number
function Complex.abs(z)
  local re, im = parts(z, "the argument of abs")
  local large, small = math.max(math.abs(re), math.abs(im)), math.min(math.abs(re), math.abs(im))
  if re ~= re or im ~= im then return re + im end
  return (large == 0 or large == math.huge) and large or large * math.sqrt(1 + (small / large) ^ 2)
end

--- In radians, from -pi to pi.
---@param z ntisim.Number
---@return number
function Complex.arg(z)
  local re, im = parts(z, "the argument of arg")
  return math.atan(im, re)
end

---@param z ntisim.Number
---@return ntisim.Complex
function Complex.conj(z)
  local re, im = parts(z, "the argument of conj")
  return new(re, -im)
end

complex.abs, complex.arg, complex.conj = Complex.abs, Complex.arg, Complex.conj

--- exp(j radians)
---@param radians number
---@return ntisim.Complex
function complex.expj(radians)
  check.that(check.is_finite(radians), radians, "the angle", "a finite real number")
  return new(math.cos(radians), math.sin(radians))
end

--- Lua asks the left operand first, so an expression in symbols on the right is given its turn here.
local function operator(event, calculate)
  Complex[event] = function(left, right)
    if type(right) == "table" and not complex.parts(right) then
      local theirs = (getmetatable(right) or {})[event]
      if theirs then return theirs(left, right) end
    end
    local a, b = parts(left, "an operand")
    return calculate(a, b, parts(right, "an operand"))
  end
end

operator("__add", function(a, b, c, d) return new(a + c, b + d) end)
operator("__sub", function(a, b, c, d) return new(a - c, b - d) end)
operator("__mul", function(a, b, c, d) return new(a * c - b * d, a * d + b * c) end)
operator("__div", function(a, b, c, d)
  if d == 0 then return new(a / c, b / c) end
  local size = Complex.abs(new(c, d))
  c, d = c / size, d / size
  return new((a * c + b * d) / size, (b * c - a * d) / size)
end)

--- By squaring, so that j^2 is exactly -1.
local function whole_power(z, n)
  if n == 0 then return new(1, 0) end
  local root = whole_power(z, n // 2)
  return n % 2 == 1 and root * root * z or root * root
end

operator("__pow", function(a, b, c, d)
  local z, n = new(a, b), d == 0 and math.abs(c) < 2 ^ 53 and math.tointeger(c)
  if n then return n < 0 and 1 / whole_power(z, -n) or whole_power(z, n) end
  if a == 0 and b == 0 then return new(0 ^ c, 0) end
  local exponent = new(math.log(z:abs()), z:arg()) * new(c, d)
  return math.exp(exponent.re) * new(math.cos(exponent.im), math.sin(exponent.im))
end)

function Complex.__unm(z) return new(-z.re, -z.im) end
function Complex.__eq(a, b) return getmetatable(a) == getmetatable(b) and a.re == b.re and a.im == b.im end
function Complex.__concat(a, b) return tostring(a) .. tostring(b) end

--- "1", "-2j", "0.5+1j"
---@param z ntisim.Complex
---@param digits fun(x: number): string
---@return string
function complex.format(z, digits)
  if z.im == 0 then return digits(z.re) end
  local imaginary = digits(z.im) .. "j"
  return z.re == 0 and imaginary or digits(z.re) .. (imaginary:find "^%-" and "" or "+") .. imaginary
end

function Complex.__tostring(z)
  return complex.format(z, function(x) return ("%.14g"):format(x) end)
end

return complex
