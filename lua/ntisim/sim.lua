-- The object that setup receives: a run's clock, nodes and trace points.
local check = require "ntisim.check"
local native = require "ntisim.native"
local node = require "ntisim.node"
local object = require "ntisim.object"
local settings = require "ntisim.settings"

local NS_PER_S, MAX_S = 1e9, 1e9

---@class ntisim.Event
---@field cancel fun(self): boolean whether it was still to come

---@class ntisim.Sim
---@field drop_index integer
---@field add_enb fun(self, keys: ntisim.keys.enb): ntisim.Enb
---@field add_ue fun(self, keys: ntisim.UeKeys): ntisim.Ue
---@field enbs fun(self): ntisim.Enb[]
---@field ues fun(self): ntisim.Ue[]
---@field now fun(self): number
---@field at fun(self, time_s: number, fn: function): ntisim.Event
---@field after fun(self, delay_s: number, fn: function): ntisim.Event
---@field every fun(self, period_s: number, fn: function): ntisim.Event
---@field stop fun(self)
---@field on fun(self, trace: string, fn: fun(row: table))
---@field record fun(self, name: string, value: number|boolean|string)
---@field random fun(self): number
---@field param fun(self, key: string): any

local Event = object.class("an event", {
  cancel = function(self)
    local pending = self.call ~= nil
    self.call = nil
    return pending
  end,
}, {})

local function to_ns(seconds)
  return math.floor(seconds * NS_PER_S + 0.5)
end

local function check_seconds(seconds, what, least)
  local fits = type(seconds) == "number" and seconds >= least and seconds <= MAX_S
  return fits and seconds or check.that(false, seconds, what, ("from %g to %g seconds"):format(least, MAX_S))
end

local function once(time_ns, fn)
  local event = { call = check.callback(fn, "the callback") }
  native.schedule(time_ns, function()
    local call = event.call
    event.call = nil
    if call then call() end
  end)
  return Event.new(event)
end

local methods = {}

function methods.add_enb(_, keys) return node.add("eNB", keys) end
function methods.add_ue(_, keys) return node.add("UE", keys) end
function methods.enbs() return node.all "eNB" end
function methods.ues() return node.all "UE" end
function methods.now() return native.now_ns() / NS_PER_S end
function methods.stop() native.stop() end
function methods.param(_, key) return settings.reading(native.param(check.name(key, "the key"))) end

function methods.at(_, time_s, fn)
  if check.is_finite(time_s) and to_ns(time_s) < native.now_ns() then
    check.fail("cannot schedule into the past: the time is %.9g s, and it is now %.9g s", time_s, methods.now())
  end
  return once(to_ns(check_seconds(time_s, "the time", 0)), fn)
end

function methods.after(_, delay_s, fn)
  return once(native.now_ns() + to_ns(check_seconds(delay_s, "the delay", 0)), fn)
end

--- Each time is counted from the start, so that rounding does not build up.
function methods.every(_, period_s, fn)
  check_seconds(period_s, "the period", 1 / NS_PER_S)
  local event, start_ns, count = { call = check.callback(fn, "the callback") }, native.now_ns(), 0
  local function tick()
    if count > 0 and event.call then event.call() end
    count = count + 1
    if event.call then native.schedule(start_ns + to_ns(count * period_s), tick) end
  end
  tick()
  return Event.new(event)
end

function methods.on(_, trace, fn)
  check.outcome(native.subscribe(check.name(trace, "the trace point"), check.callback(fn, "the callback")))
end

function methods.record(_, name, value)
  check.name(name, "the record's name")
  check.that(type(value) == "number" or type(value) == "boolean" or check.is_text(value), value, "the record's value",
    "a number, a boolean or a string")
  native.record(name, value)
end

function methods.random(_, ...)
  if select("#", ...) > 0 then check.fail("sim:random takes no range; it gives a number between 0 and 1") end
  return native.uniform()
end

return object.class("sim", methods, { drop_index = function(self) return self.drop_index end })
