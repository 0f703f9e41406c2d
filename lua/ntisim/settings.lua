-- From the tables that a script writes to lists of dotted keys and values, and back.
local check = require "ntisim.check"
local files = require "ntisim.files"
local matrix = require "ntisim.matrix"
local native = require "ntisim.native"
local rules = require "ntisim.rules"
local scheme = require "ntisim.scheme"

local settings = {}

local MAX_DEPTH = 4 -- deeper than any key, and an end to a table that holds itself

local IS_KEY, IS_GROUP = {}, {}
for _, key in ipairs(native.parameter_keys()) do
  IS_KEY[key] = true
  for dot in key:gmatch "()%." do IS_GROUP[key:sub(1, dot - 1)] = true end
end

---@class ntisim.Entry
---@field key string
---@field given any as the script wrote it
---@field origin? string "file:line"
---@field swept? boolean whether `given` lists the values of a sweep
---@field labels? table<string, integer> how many of its functions have each label

local function gather(group, prefix, depth, locate, entries)
  for name, given in pairs(group) do
    if not check.is_text(name) then
      local path = prefix:sub(1, -2)
      check.refuse(locate(path), "%s has no key%s; write key = value", check.show(given),
        path == "" and "" or " in " .. path)
    end
    local key = prefix .. name
    local nested = check.is_table(given) and not IS_KEY[key] and depth < MAX_DEPTH
    if nested and (IS_GROUP[key] or not check.is_list(given)) then
      gather(given, key .. ".", depth + 1, locate, entries)
    else
      entries[#entries + 1] = { key = key, given = given, origin = locate(key) }
    end
  end
  return entries
end

--- The leaves of nested tables, by their dotted keys.
---@param group table
---@param locate fun(key: string): string? where a key was written
---@return ntisim.Entry[]
function settings.flatten(group, locate)
  return gather(group, "", 1, locate, {})
end

--- Sorts by key, and refuses a key that is there twice.
---@param entries ntisim.Entry[]
function settings.sort(entries)
  table.sort(entries, function(a, b) return a.key < b.key end)
  for i = 2, #entries do
    if entries[i].key == entries[i - 1].key then
      local first, second = entries[i - 1].origin, entries[i].origin
      check.refuse(second, "%s is given twice%s", entries[i].key, first ~= second and ", also at " .. first or "")
    end
  end
end

--- Calls `make`, and moves the error that it may raise from the calling line to the key's.
local function blaming(entry, make, ...)
  local made, result = pcall(make, ...)
  if made then return result end
  local where = check.where()
  check.refuse(entry.origin, "%s", result:sub(1, #where) == where and result:sub(#where + 1) or result)
end

local function matrix_value(key, given)
  local flat = matrix.flatten(given, key)
  return native.matrix_value(matrix.label(flat), flat)
end

local function schemes_value(key, given)
  local list = scheme.unwrap(given) and { given } or given
  check.that(check.is_list(list) and #list > 0, given, key, "a mode, a scheme or a list of schemes")
  local ntis, names, seen = {}, {}, {}
  for i, member in ipairs(list) do
    if type(member) == "string" then member = scheme.named(member) end
    ntis[i] = scheme.unwrap(member)
    check.that(ntis[i], member, ("entry %d of %s"):format(i, key), "a scheme or its name")
    if seen[member.name] then
      check.fail("%s has two schemes named '%s', which results could not tell apart", key, member.name)
    end
    names[i], seen[member.name] = member.name, true
  end
  return native.schemes_value(table.concat(names, "+"), ntis)
end

local function numbers_value(key, given)
  check.that(check.is_list(given) and #given > 0, given, key, "a list of numbers")
  local texts = {}
  for i, number in ipairs(given) do
    check.that(check.is_finite(number), number, ("entry %d of %s"):format(i, key), "a number")
    texts[i] = ("%.10g"):format(number)
  end
  return native.numbers_value(table.concat(texts, " "), given)
end

local SITE_NUMBERS = {
  "x_m", "y_m", "azimuth_deg", "height_m", "power_dbm", "tilt_deg", "mechanical_tilt_deg", "frequency_ghz",
}

--- Its label has a hash of the rows, so that two lists of one length differ.
local function sites_value(key, given)
  check.that(check.is_list(given) and #given > 0, given, key, "a path, or a list of one row or more")
  local rows, hash = {}, 0
  for i, row in ipairs(given) do
    check.that(check.is_table(row), row, ("row %d of %s"):format(i, key), "a table")
    rows[i] = { carrier = row.carrier ~= nil and tostring(row.carrier) or nil }
    local text = rows[i].carrier or ""
    for place, name in ipairs(SITE_NUMBERS) do
      local fits = check.is_finite(row[name]) or row[name] == nil and place > 2
      rows[i][name] = check.that(fits, row[name], ("%s in row %d of %s"):format(name, i, key), "a number")
      text = text .. (row[name] and (" %.9g"):format(row[name]) or " ")
    end
    for at = 1, #text do hash = (hash * 31 + text:byte(at)) % 0xfffffffb end
  end
  return native.sites_value(("%d rows %08x"):format(#rows, hash), rows)
end

local FROM_TABLE = { matrix = matrix_value, schemes = schemes_value, numbers = numbers_value, sites = sites_value }

--- A native value. The registry judges plain ones and files later; what cannot be a value at all is refused here.
---@param entry ntisim.Entry
---@param given any
---@return userdata
function settings.value(entry, given)
  if type(given) == "boolean" or type(given) == "number" or check.is_text(given) then
    return native.plain_value(given)
  end
  if files.unwrap(given) then return files.unwrap(given) end
  local allowed, kind, takes_function = native.parameter(entry.key)
  if not allowed then check.refuse(entry.origin, "%s", kind) end
  if type(given) == "table" and kind then return blaming(entry, FROM_TABLE[kind], entry.key, given) end
  if type(given) == "function" and takes_function then return rules.value(entry, given) end
  local in_sweep = entry.origin and check.is_list(given) and #given > 1 and " (several values go in sweep)" or ""
  check.refuse(entry.origin, "%s cannot be %s; it must be %s%s", entry.key, check.show(given), allowed, in_sweep)
end

--- What a native function has read, as a script sees it.
function settings.reading(found, ...)
  local _, value, kind = check.outcome(found, ...)
  if kind == "matrix" then return matrix.rows(value) end
  if kind == "schemes" then return scheme.wrap_all(value) end
  if kind == "pattern" or kind == "movements" then return (files.wrap(kind, value)) end
  return value
end

return settings
