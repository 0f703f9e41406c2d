-- Checks on what a script passes to the library. Their messages point at the script's line, not at ours.
local native = require "ntisim.native"

local check = {}

check.LIBRARY = "<ntisim>/" -- starts the chunk name of each of our modules

--- The innermost place in the user's code, if there is one.
---@return string? file
---@return integer? line
function check.caller()
  for level = 2, math.huge do
    local frame = debug.getinfo(level, "Sl")
    if not frame then return nil end
    if frame.currentline > 0 and not frame.source:find(check.LIBRARY, 1, true) then
      return frame.source:match "^@(.*)" or frame.short_src, frame.currentline
    end
  end
end

--- "file:line: ", or nothing.
---@return string
function check.where()
  local file, line = check.caller()
  return file and ("%s:%d: "):format(file, line) or ""
end

---@param format string
function check.fail(format, ...)
  error(check.where() .. format:format(...), 0)
end

--- Refuses what was written at `origin`, or else at the caller. The origin says all that a traceback would.
---@param origin string?
---@param format string
function check.refuse(origin, format, ...)
  if not origin then check.fail(format, ...) end
  check.last_refusal = origin .. ": " .. format:format(...)
  error(check.last_refusal, 0)
end

--- Passes on the results of a native function, or raises its refusal.
function check.outcome(result, ...)
  if result == nil then check.fail("%s", ...) end
  return result, ...
end

--- A table that is not one of our objects.
---@return boolean
function check.is_table(value)
  local metatable = getmetatable(value)
  return type(value) == "table" and not (type(metatable) == "table" and metatable.__name)
end

--- Whether its keys are exactly 1 to n.
---@return boolean
function check.is_list(value)
  if not check.is_table(value) then return false end
  local count = 0
  for _ in next, value do count = count + 1 end
  for i = 1, count do
    if value[i] == nil then return false end
  end
  return true
end

--- A value as a message shows it.
---@return string
function check.show(value)
  if type(value) == "string" then return (("%q"):format(value):gsub("\\\n", "\\n")) end
  if check.is_table(value) then
    return next(value) == nil and "an empty table" or check.is_list(value) and "a list" or "a table"
  end
  local opaque = type(value) == "function" or type(value) == "thread" or type(value) == "userdata"
  return opaque and "a " .. type(value) or tostring(value)
end

--- Returns `value` if `condition` holds.
---@generic T
---@param value T
---@param what string the value's name
---@param expected string
---@return T
function check.that(condition, value, what, expected)
  if not condition then check.fail("%s must be %s, not %s", what, expected, check.show(value)) end
  return value
end

---@return boolean
function check.is_finite(value)
  return type(value) == "number" and math.abs(value) < math.huge
end

--- C and SQL would cut a string short at a zero byte.
---@return boolean
function check.is_text(value)
  return type(value) == "string" and not value:find("\0", 1, true)
end

---@return integer
function check.whole(value, what, least, most)
  local whole = type(value) == "number" and math.tointeger(value)
  if not (whole and whole >= least and whole <= most) then
    check.that(false, value, what, ("a whole number from %d to %d"):format(least, most))
  end
  return whole
end

---@return number
function check.positive(value, what)
  return check.that(check.is_finite(value) and value > 0, value, what, "a positive number")
end

---@return string
function check.name(value, what)
  return check.that(check.is_text(value) and value ~= "", value, what, "a string that is not empty")
end

---@return any[]
function check.list(value, what)
  return check.that(check.is_list(value), value, what, "a list without gaps")
end

--- Returns a function that calls it, and keeps the library's names for it out of tracebacks.
---@return function
function check.callback(value, what)
  return native.framed(check.that(type(value) == "function", value, what, "a function"))
end

--- A table with no keys but those allowed.
---@param allowed string[]
---@return table
function check.options(value, what, allowed)
  check.that(check.is_table(value), value, what, "a table")
  local known = {}
  for _, key in ipairs(allowed) do known[key] = true end
  for key in pairs(value) do
    if not known[key] then
      check.fail("unknown option %s in %s; the options are %s", check.show(key), what, table.concat(allowed, ", "))
    end
  end
  return value
end

return check
