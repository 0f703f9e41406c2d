-- A script's own algorithms: what each kind of function is called with, and what it may give back.
local check = require "ntisim.check"
local native = require "ntisim.native"
local source = require "ntisim.source"

local rules = {}

local MAX_BYTES, LEAST_WAIT_S = 1 << 40, 1e-6

---@class ntisim.Subject
---@field time_s number
---@field direction "downlink"|"uplink"
---@field cell integer
---@field ue integer
---@field queued_bits number as the eNB knows them; math.huge for a full buffer

---@class ntisim.Claim: ntisim.Subject
---@field group integer of PRBs, from 1
---@field rate_bps number what each PRB of the group would carry
---@field average_bps number at least 1
---@field waited_s number since the UE was last scheduled
---@field delay_s number of its oldest data
---@field budget_s? number

---@class ntisim.Need: ntisim.Subject
---@field retransmission boolean
---@field to_share boolean
---@field doppler_hz number
---@field report_age_s number

---@class ntisim.Candidate
---@field scheme string
---@field rank number
---@field open_loop boolean
---@field suggested boolean
---@field sinr_db number
---@field efficiency number payload bits on a resource element

---@class ntisim.Path
---@field distance_m number
---@field cell integer
---@field frequency_ghz number
---@field enb_height_m number
---@field ue_height_m number

---@class ntisim.Measurement
---@field time_s number
---@field ue integer
---@field cell integer
---@field rsrp_dbm number
---@field geometry_db number
---@field stay_s number
---@field neighbours { cell: integer, rsrp_dbm: number }[] the strongest first

---@alias ntisim.Scheduler fun(claim: ntisim.Claim): number|false
---@alias ntisim.Selection fun(candidates: ntisim.Candidate[], need: ntisim.Need): ntisim.Candidate|integer
---@alias ntisim.PathLoss fun(distance_m: number, path: ntisim.Path): number
---@alias ntisim.Source fun(ue: ntisim.Ue, direction: string, time_s: number): integer?, number?
---@alias ntisim.HandoverRule fun(measurement: ntisim.Measurement): integer?

local function rows_of(series, length)
  local rows = {}
  for i = 1, length do
    rows[i] = {}
    for name, values in next, series do rows[i][name] = values[i] end
  end
  return rows
end

-- Each makes the function that lua/rules.c calls. An answer that is not a number stands for none.
local adapters = {}

adapters["mac.scheduler"] = function(fn, wrong)
  local type, huge = type, math.huge
  return function(claim, series, answers, groups)
    local rates = series.rate_bps
    for group = 1, groups do
      claim.group, claim.rate_bps = group, rates[group]
      local priority = fn(claim)
      if not (type(priority) == "number" and priority < huge and priority > -huge) and priority ~= false then
        wrong(priority, "a finite number, or false")
      end
      answers[group] = priority
    end
  end
end

adapters["mimo.selection"] = function(fn, wrong)
  return function(need, series, answers, count)
    local candidates, places = rows_of(series, count), {}
    for place, candidate in ipairs(candidates) do places[candidate] = place end
    local choice = fn(candidates, need)
    answers[1] = places[choice] or places[type(choice) == "number" and candidates[choice]]
      or wrong(choice, ("one of the candidates, or its place from 1 to %d"):format(count))
  end
end

adapters["channel.path_loss"] = function(fn, wrong)
  return function(path, _, answers)
    local loss_db = fn(path.distance_m, path)
    if not (check.is_finite(loss_db) and loss_db >= 0) then wrong(loss_db, "a finite loss in dB, of 0 or more") end
    answers[1] = math.min(loss_db, 1000)
  end
end
adapters["enb.path_loss"] = adapters["channel.path_loss"]

adapters["traffic.kind"] = function(fn, wrong)
  local node = require "ntisim.node"
  return function(facts, _, answers)
    local bytes, wait_s = fn(node.object("UE", facts.ue), facts.direction, facts.time_s)
    local whole = type(bytes) == "number" and math.tointeger(bytes)
    if bytes ~= nil and not (whole and whole >= 0 and whole <= MAX_BYTES) then
      wrong(bytes, "first a whole number of bytes, from 0 to 2^40")
    end
    if wait_s ~= nil and not (type(wait_s) == "number" and wait_s >= 0) then
      wrong(wait_s, "second the seconds until its next call, or nil for none")
    end
    answers[1], answers[2] = bytes, wait_s and math.max(wait_s, LEAST_WAIT_S)
  end
end

adapters["handover.rule"] = function(fn, wrong)
  return function(facts, series, answers, count)
    local measurement, own = { neighbours = rows_of(series, count) }, facts.cell
    for name, value in next, facts do measurement[name] = value end
    local cell = fn(measurement)
    local listed = not cell or cell == own
    for i = 1, count do listed = listed or cell == series.cell[i] end
    if not listed then wrong(cell, "the number of a cell in the measurement, or nil") end
    answers[1] = cell
  end
end

--- Its name, and the plain values that it has closed over, which tell apart the closures of a sweep. It has no line
--- number, so that editing a script makes a new revision and not a new point.
local function label_of(fn, info, file)
  local words = { "function", file and source.function_name(file, info.linedefined) }
  for i = 1, info.nups do
    local name, value = debug.getupvalue(fn, i)
    if type(value) == "number" then value = ("%.10g"):format(value) end
    if type(value) == "boolean" or type(value) == "string" and #value <= 20 and value:find "^[%w_.+-]+$" then
      words[#words + 1] = ("%s:%s"):format(name, value)
    end
  end
  return table.concat(words, " ")
end

--- The native value of a function.
---@param entry ntisim.Entry
---@param fn function
---@return userdata
function rules.value(entry, fn)
  local info = debug.getinfo(fn, "Su")
  local origin = entry.origin or check.where():sub(1, -3)
  local file = info.source:match "^@(.*)"
  local where = file and ("%s:%d"):format(file, info.linedefined)
  local function wrong(given, expected)
    check.refuse(where or origin, "the function for %s must give %s, not %s", entry.key, expected, check.show(given))
  end
  local label = label_of(fn, info, entry.origin and file)
  entry.labels = entry.labels or {}
  entry.labels[label] = (entry.labels[label] or 0) + 1
  if entry.labels[label] > 1 then label = ("%s #%d"):format(label, entry.labels[label]) end
  return native.function_value(label, fn, adapters[entry.key:gsub("^uplink%.", "")](fn, wrong))
end

return rules
