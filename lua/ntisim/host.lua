-- The functions that the program calls.
local check = require "ntisim.check"
local experiment = require "ntisim.experiment"
local finish = require "ntisim.finish"
local plot = require "ntisim.plot"
local repeatable = require "ntisim.repeatable"
local Sim = require "ntisim.sim"
local source = require "ntisim.source"

local host = { finish = finish.call_all, plot = plot.command }

--- Loaded only here, since no script needs it.
---@param words string[]
---@return string? failure
function host.report(words)
  return require "ntisim.report".command(words)
end

--- Runs the top level of the script.
---@param name string
---@param title string
---@param text string
function host.load(name, title, text)
  text = text:gsub("^\u{FEFF}", ""):gsub("^#[^\n]*", "") -- as Lua does for a file
  local chunk, message = load(text, "@" .. name, "t")
  if not chunk then
    check.last_refusal = message:find(":%d+:") and message or name .. ": " .. message
    error(check.last_refusal, 0)
  end
  source.remember(name, text)
  repeatable.install()
  package.path = "./?.lua;./?/init.lua;" .. package.path
  experiment.title = title
  check.callback(chunk, "the script")()
  experiment.title = nil
end

---@param setup? fun(sim: ntisim.Sim)
---@param drop_index integer
---@param seed integer
function host.start_run(setup, drop_index, seed)
  math.randomseed(seed)
  if setup then setup(Sim.new { drop_index = drop_index }) end
end

--- An error as the user sees it: at a line of theirs, with a traceback of their functions alone.
---@return string
function host.explain(problem)
  if problem ~= nil and problem == check.last_refusal then return problem end
  local described = type(problem) == "string" or (getmetatable(problem) or {}).__tostring
  local message = described and tostring(problem) or check.where() .. "error called with " .. check.show(problem)
  local inner = message:match("^" .. check.LIBRARY .. "%w+:%d+: (.*)")
  local lines = { inner and check.where() .. inner or message, "stack traceback:" }
  for frame in debug.traceback():gmatch "\n(\t[^\n]*)" do
    if not (frame:find(check.LIBRARY, 1, true) or frame:find "^\t%[C%]" or frame:find "^\t%(%.%.%.tail") then
      lines[#lines + 1] = frame
    end
  end
  return table.concat(lines, "\n", 1, #lines > 2 and #lines or 1)
end

return host
