-- Prints LuaLS annotations for the parameters. The build runs it, and installs them beside the library's own.
local native = require "ntisim.native"

local FUNCTIONS = {
  scheduler = "ntisim.Scheduler", selection = "ntisim.Selection", path_loss = "ntisim.PathLoss", kind = "ntisim.Source",
  rule = "ntisim.HandoverRule",
}
local KINDS = {
  { "a string", "string" }, { "number from", "number" }, { "true or false", "boolean" }, { "a matrix", "table" },
  { "a scheme", "table" }, { "list of numbers", "number[]" }, { "from ntisim.read_", "table" },
}

local function type_of(key)
  local allowed, _, takes_function, is_list = native.parameter(key)
  local types = {}
  local choices = allowed:match "one of ([^;]*)" or ""
  for choice in choices:gmatch "[^, ]+" do
    types[#types + 1] = choices:find "%a" and ("%q"):format(choice) or "number"
  end
  for _, kind in ipairs(KINDS) do
    if allowed:find(kind[1], 1, true) then types[#types + 1] = kind[2] end
  end
  if takes_function then types[#types + 1] = FUNCTIONS[key:match "[^.]*$"] end
  if is_list then types[#types + 1] = "number[]" end
  local seen, unique = {}, {}
  for _, name in ipairs(types) do
    unique[#unique + 1], seen[name] = not seen[name] and name or nil, true
  end
  return table.concat(unique, "|")
end

local function class_of(group)
  return group and "ntisim.keys." .. group or "ntisim.Declaration"
end

local classes = {}

local function add(key, annotation)
  local group, name = key:match "^(.*)%.(.*)$"
  local class = class_of(group)
  if group and not classes[class] then add(group, class) end
  classes[class] = classes[class] or {}
  table.insert(classes[class], ("---@field %s? %s"):format(name or key, annotation))
end

for _, key in ipairs(native.parameter_keys()) do
  add(key, ("%s # %s"):format(type_of(key), select(5, native.parameter(key))))
end

print "---@meta"
for class, fields in pairs(classes) do
  print(("\n---@class %s\n%s"):format(class, table.concat(fields, "\n")))
end
