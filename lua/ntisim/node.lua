-- eNB and UE objects.
local check = require "ntisim.check"
local native = require "ntisim.native"
local object = require "ntisim.object"
local settings = require "ntisim.settings"

local node = {}

local MAX_BYTES = 1 << 40

---@class ntisim.Enb
---@field id integer from 1
---@field get fun(self, key: string): any
---@field set fun(self, keys: ntisim.keys.enb)

---@class ntisim.UeKeys: ntisim.keys.ue
---@field traffic? string|ntisim.Source|ntisim.keys.traffic
---@field handover? ntisim.keys.handover
---@field power? ntisim.keys.power
---@field uplink? ntisim.keys.uplink

---@class ntisim.Ue: ntisim.Enb
---@field set fun(self, keys: ntisim.UeKeys)
---@field send fun(self, bytes: integer, direction?: "downlink"|"uplink")
---@field attach fun(self, enb: ntisim.Enb)
---@field remove fun(self)

local function nowhere() end

local function check_free()
  if native.is_deciding() then
    check.fail "a function that decides for the model cannot change the nodes; sim:after(0, ...) does that once it has"
  end
end

local function settings_of(kind, keys, what)
  check_free()
  local entries = settings.flatten(check.that(check.is_table(keys), keys, what, "a table"), nowhere)
  for _, entry in ipairs(entries) do
    if entry.key == "traffic" or entry.key == "uplink.traffic" then entry.key = entry.key .. ".kind" end
    if not entry.key:find(".", 1, true) then entry.key = kind:lower() .. "." .. entry.key end
    entry[1] = settings.value(entry, entry.given)
  end
  settings.sort(entries)
  return entries
end

local function get(self, key)
  check.name(key, "the key")
  return settings.reading(native.get_node(self.kind, self.id, key == "traffic" and "traffic.kind" or key))
end

local function set(self, keys)
  check.outcome(native.set_node(self.kind, self.id, settings_of(self.kind, keys, "the argument of set")))
end

local fields = { id = function(self) return self.id end }
local classes = { eNB = object.class("an eNB", { get = get, set = set }, fields) }
local ue_methods = { get = get, set = set }

function ue_methods.send(self, bytes, direction)
  check_free()
  check.outcome(native.send_bytes("UE", self.id, check.whole(bytes, "the number of bytes", 0, MAX_BYTES),
    direction ~= nil and check.name(direction, "the direction") or nil))
end

function ue_methods.attach(self, enb)
  check.that(classes.eNB.state(enb), enb, "the argument of attach", "an eNB")
  check_free()
  check.outcome(native.attach("UE", self.id, "eNB", enb.id))
end

function ue_methods.remove(self)
  check_free()
  check.outcome(native.remove_node("UE", self.id))
end

classes.UE = object.class("a UE", ue_methods, fields)

-- One object for each node, so that == works and nodes can be keys; weak, so that UEs that have left cost nothing.
local known = { eNB = setmetatable({}, { __mode = "v" }), UE = setmetatable({}, { __mode = "v" }) }

local function object_for(kind, id)
  local found = known[kind][id] or classes[kind].new { kind = kind, id = id, label = ("%s %d"):format(kind, id) }
  known[kind][id] = found
  return found
end
node.object = object_for

---@param kind "eNB"|"UE"
---@param keys? table
function node.add(kind, keys)
  local entries = settings_of(kind, keys == nil and {} or keys, "the argument of add_" .. kind:lower())
  return object_for(kind, check.outcome(native.add_node(kind, entries)))
end

--- By id, without those that have been removed.
---@param kind "eNB"|"UE"
function node.all(kind)
  local list = native.node_ids(kind)
  for i, id in ipairs(list) do list[i] = object_for(kind, id) end
  return list
end

return node
