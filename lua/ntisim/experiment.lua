-- Declaring experiments.
local check = require "ntisim.check"
local native = require "ntisim.native"
local settings = require "ntisim.settings"
local source = require "ntisim.source"

local experiment = {}

--- The script's name while its top level runs, and nil afterwards.
---@type string?
experiment.title = nil

local origins, unnamed = {}, 0

--- A function that gives the "file:line" of a key, or of the nearest table around it, or else of the call.
local function locator(callee)
  local file, line = check.caller()
  file, line = file or experiment.title, line or 1
  local keys = source.keys(file, line, callee)
  if keys.repeated then
    check.refuse(("%s:%d"):format(file, keys.repeated.line), "%s is given twice, also on line %d", keys.repeated.key,
      keys.repeated.first)
  end
  return function(key)
    while key and not keys.lines[key] do key = key:match "^(.*)%." end
    return ("%s:%d"):format(file, keys.lines[key] or line)
  end
end

local function name_of(declaration, locate)
  local name = declaration.name
  if name == nil then
    unnamed = unnamed + 1
    name = unnamed == 1 and experiment.title or ("%s-%d"):format(experiment.title, unnamed)
  elseif not check.is_text(name) or name == "" then
    check.refuse(locate "name", "name must be a string that is not empty, not %s", check.show(name))
  end
  if origins[name] then
    check.refuse(locate "name", "an experiment named '%s' is already declared at %s", name, origins[name])
  end
  return name
end

local function add_sweeps(entries, sweep, locate)
  if not check.is_table(sweep) or next(sweep) == nil then
    check.refuse(locate "sweep", 'sweep must be a table such as { ["ue.speed_kmh"] = { 3, 30 } }, not %s',
      check.show(sweep))
  end
  for _, entry in ipairs(settings.flatten(sweep, function(key) return locate("sweep." .. key) end)) do
    if not check.is_list(entry.given) or #entry.given == 0 then
      check.refuse(entry.origin, "the sweep of %s must be a list of one value or more, not %s", entry.key,
        check.show(entry.given))
    end
    entry.swept, entries[#entries + 1] = true, entry
  end
end

local function assignments_of(declaration, locate)
  local parameters = {}
  for key, given in pairs(declaration) do parameters[key] = given end
  parameters.name, parameters.setup, parameters.sweep = nil, nil, nil
  local entries = settings.flatten(parameters, locate)
  for _, entry in ipairs(entries) do
    entry.swept = select(4, native.parameter(entry.key)) and check.is_list(entry.given) and #entry.given > 0
  end
  if declaration.sweep ~= nil then add_sweeps(entries, declaration.sweep, locate) end
  settings.sort(entries)
  for _, entry in ipairs(entries) do
    for i, given in ipairs(entry.swept and entry.given or { entry.given }) do
      entry[i] = settings.value(entry, given)
    end
  end
  return entries
end

local WITHOUT_SETUP = {
  link = "a link has no setup: it is one eNB and one UE",
  papr = "a PAPR experiment has no setup: it is one transmitter",
}

--- With parameters, as nested tables or dotted keys.
---@class ntisim.Declaration
---@field name? string
---@field sweep? table<string, any[]>
---@field setup? fun(sim: ntisim.Sim)

--- Values are copied, so a script may change the table and declare it again.
---@param kind string as the native side knows it, and the name of the function that declares it
---@param declaration ntisim.Declaration
function experiment.declare(kind, declaration)
  if not experiment.title then check.fail("ntisim.%s belongs at the top level of a script, not in a callback", kind) end
  check.that(check.is_table(declaration), declaration, "the argument of ntisim." .. kind, "a table")
  local locate, setup = locator(kind), declaration.setup
  if setup ~= nil and type(setup) ~= "function" then
    check.refuse(locate "setup", "setup must be a function, not %s", check.show(setup))
  end
  if setup and WITHOUT_SETUP[kind] then
    check.refuse(locate "setup", "%s. Use ntisim.system to place nodes", WITHOUT_SETUP[kind])
  end
  local name = name_of(declaration, locate)
  native.declare(kind, name, locate(), assignments_of(declaration, locate), setup and check.callback(setup, "setup"))
  origins[name] = locate()
end

return experiment
