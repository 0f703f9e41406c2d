-- Changes to Lua's own library that make a run a function of its script, its input files and its seed.
local loading = require "ntisim.loading"
local native = require "ntisim.native"

local repeatable = {}

--- Our objects are ordered by what tostring gives. Other tables have no order that would hold at the next launch.
local function before(a, b)
  local kind = type(a)
  if kind ~= type(b) then return kind < type(b) end
  if kind == "number" or kind == "string" then return a < b end
  a, b = tostring(a), tostring(b)
  return #a < #b or #a == #b and a < b
end

--- Lua's own order follows a hash that is seeded afresh at each launch.
local function sort_pairs()
  local unsorted = pairs
  function _G.pairs(subject)
    local step, state, first = unsorted(subject)
    if step ~= next or type(state) ~= "table" or first ~= nil then return step, state, first end
    local keys, at = {}, 0
    for key in next, state do keys[#keys + 1] = key end
    table.sort(keys, before)
    return function()
      repeat at = at + 1 until keys[at] == nil or rawget(state, keys[at]) ~= nil
      return keys[at], rawget(state, keys[at])
    end, state, nil
  end
end

--- A file that is read is part of a point's revision.
local function note_inputs()
  for _, name in ipairs { "open", "lines", "input" } do
    local original = io[name]
    rawset(io, name, native.framed(function(...)
      local path, mode = ...
      local writes = name == "open" and type(mode) == "string" and mode:find "^[wa]"
      if type(path) == "string" and not writes then native.note_input(path) end
      return original(...)
    end))
  end
  loading.install()
end

function repeatable.install()
  sort_pairs()
  note_inputs()
  math.randomseed(0)
end

return repeatable
