-- The library's objects. A misspelt member or an assignment to one is an error, since it would otherwise do nothing.
local check = require "ntisim.check"
local native = require "ntisim.native"

local object = {}

local function refuse_member(what, key, ...)
  local names = {}
  for _, members in ipairs { ... } do
    for name in next, members do names[#names + 1] = name end
  end
  table.sort(names)
  check.fail("%s has no member %s in ntisim %s; it has %s", what, check.show(key), native.version,
    table.concat(names, ", "))
end

--- Turns a table of functions and constants into a module for scripts.
---@generic T: table
---@param name string
---@param members T
---@return T
function object.module(name, members)
  for key, member in next, members do
    if type(member) == "function" then members[key] = native.framed(member) end
  end
  return setmetatable(members, { __index = function(_, key) refuse_member(name, key, members) end })
end

---@class ntisim.Class
---@field new fun(state: table): table
---@field state fun(value: any): table? the state of an instance; nil for anything else

--- Methods and fields are functions of an instance's private state, whose `label` is what tostring gives.
---@param name string such as "a UE"
---@param methods table<string, function>
---@param fields table<string, function>
---@return ntisim.Class
function object.class(name, methods, fields)
  local states = setmetatable({}, { __mode = "k" })
  local bound = {}
  for key, method in next, methods do
    bound[key] = native.framed(function(self, ...)
      return method(states[self] or check.fail("%s is a method of %s: call it with a colon", key, name), ...)
    end)
  end
  local metatable = {
    __name = name,
    __index = function(self, key)
      if fields[key] then return fields[key](states[self]) end
      return bound[key] or refuse_member(name, key, methods, fields)
    end,
    __newindex = function(_, key)
      check.fail("cannot assign to %s of %s%s", check.show(key), name, methods.set and "; use its set method" or "")
    end,
    __tostring = function(self) return states[self].label or name end,
  }
  return {
    new = function(state)
      local instance = setmetatable({}, metatable)
      states[instance] = state
      return instance
    end,
    state = function(value) return states[value] end,
  }
end

return object
