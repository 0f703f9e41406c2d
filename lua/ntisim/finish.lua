-- The functions that are called once, after all runs.
local check = require "ntisim.check"
local experiment = require "ntisim.experiment"
local native = require "ntisim.native"
local object = require "ntisim.object"
local plot = require "ntisim.plot"

local finish = {}

---@class ntisim.Database
---@field query fun(self, sql: string, ...: number|string|boolean|nil): table[] takes a value for each ? in `sql`
---@field plot fun(self, sql: string, path: string, options?: ntisim.PlotOptions, ...: any): boolean if it is drawn

local function checked_values(...)
  for i = 1, select("#", ...) do
    local value = select(i, ...)
    check.that(value == nil or type(value) == "number" or type(value) == "boolean" or check.is_text(value), value,
      ("value %d of the query"):format(i), "a number, a boolean, a string or nil")
  end
  return ...
end

local Database = object.class("db", {
  query = function(_, sql, ...)
    return (check.outcome(native.query_rows(check.name(sql, "the query"), checked_values(...))))
  end,
  plot = function(_, sql, path, options, ...)
    return plot.to_file(check.name(sql, "the query"), check.name(path, "the path"), options or {}, checked_values(...))
  end,
}, {})

local callbacks = {}

--- `points` are those of this command, in order; the file may hold others too.
---@param fn fun(db: ntisim.Database, points: { experiment: string, point: string }[])
function finish.add(fn)
  if not experiment.title then check.fail("ntisim.finish belongs at the top level of a script, not in a callback") end
  callbacks[#callbacks + 1] = check.callback(fn, "the argument of ntisim.finish")
end

---@param names string[] an experiment and a label for each point
function finish.call_all(names)
  for _, callback in ipairs(callbacks) do
    local points = {}
    for i = 1, #names, 2 do points[#points + 1] = { experiment = names[i], point = names[i + 1] } end
    callback(Database.new {}, points)
  end
end

return finish
