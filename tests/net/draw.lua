-- Seeded random experiments, each of them valid, for random.lua. draw(number) gives the text of a declaration.

local function any(...) return (select(math.random(select("#", ...)), ...)) end
local function sometimes(share, value) return math.random() < share and value or nil end

--- Lua text, where a plain value would be quoted.
local function code(text) return { text } end

local function put(keys, more)
  for key, value in pairs(more) do keys[key] = value end
end

local LINEAR = { "mrc", "zf", "mmse", "mmse-sic", "irc", "irc-sic" }

--- `ml` where its search is small, and `mmse-osic` where it has a PHY.
local function receiver(keys, may_search)
  local choices = { table.unpack(LINEAR) }
  choices[#choices + 1] = may_search and "ml" or nil
  choices[#choices + 1] = keys["phy.model"] == "bit-true" and "mmse-osic" or nil
  return any(table.unpack(choices))
end

-- The radio

local MODES = { -- each with the antennas that it takes
  { "nti", 1, 2, 4, 8 }, { "nti", 2 }, { "nti-nine", 2 }, { "tm1", 1, 2, 4 }, { "tm2", 2, 4, 8 }, { "tm3", 2, 4 },
  { "tm4", 2, 4 }, { "tm5", 2, 4 }, { "tm6", 2, 4 }, { "tm7", 2, 4, 8 }, { "tm8", 2, 4, 8 }, { "tm9", 2, 4, 8 },
  { "tm10", 2, 4 }, { "tm10", 2 }, { "scw", 2, 4 }, { "mcw", 2, 4 }, { "wimax", 2, 4 }, { "fdfr", 4 }, { "sctd", 2 },
}

local function lte_downlink(keys, is_link)
  local row = any(table.unpack(MODES))
  local mode, antennas = row[1], any(table.unpack(row, 2))
  put(keys, {
    ["mimo.mode"] = mode, ["enb.antennas"] = antennas, ["mimo.selection"] = any("scheduler", "ue"),
    ["ue.receiver"] = receiver(keys, antennas <= 2 and mode ~= "tm10"),
    ["carrier.control_symbols"] = keys["carrier.bandwidth_mhz"] > 1.4 and any(1, 2, 3) or 3,
    ["mac.assignment_loss"] = sometimes(0.2, true), ["csi.loss"] = sometimes(0.2, 0.3),
    ["mac.max_modulation"] = any("qpsk", "16qam", "64qam", "64qam", "256qam"),
  })
  if mode ~= "tm10" then
    keys["csi.report"] = any("pusch-3-1", "pucch-1-1", "pucch-2-1", "ideal", mode == "tm5" and "ideal" or "pusch-1-2",
      mode == "tm9" and "explicit" or "pusch-3-1")
  end
  if is_link then return end
  keys["comp.scheme"] = mode == "tm10" and any("none", "jt", "cs-cb", "dps") or nil
  keys["mimo.max_users"] = (mode == "nti" or mode == "tm8" or mode == "tm9" or mode == "tm10") and any(1, 2, 4) or nil
end

local function lte_uplink(keys, is_link)
  local antennas, paired = any(1, 1, 2, 4), not is_link and sometimes(0.4, 2)
  local open_loop = is_link and "tm1" or antennas == 2 and any("stbc", "antenna-switching")
    or any("stbc-fstd", "stbc-fstd-improved")
  local spreading = any("whole", "whole", "per-cluster", "none")
  put(keys, {
    ["ue.tx_antennas"] = antennas, ["enb.antennas"] = keys["enb.antennas"] or any(1, 2, 4, 8),
    ["uplink.mimo.mode"] = antennas == 1 and "nti" or any("tm2", "tm1", "selection", open_loop),
    ["uplink.mac.max_modulation"] = any("qpsk", "16qam", "64qam", "64qam"), ["waveform.spreading"] = spreading,
    ["enb.receiver"] = paired and any("irc", "irc-sic") or spreading == "none" and receiver(keys, antennas <= 2)
      or any(table.unpack(LINEAR)),
  })
  if is_link then return end
  put(keys, {
    ["uplink.mimo.max_users"] = paired, ["waveform.clusters"] = sometimes(0.4, 2),
    ["enb.joint_reception"] = keys["enb.antennas"] <= 4 and sometimes(0.2, true) or nil,
    ["power.p0_dbm"] = any(-106, -95, -70), ["power.alpha"] = any(0.8, 1), ["ue.power_dbm"] = any(0, 23, 23),
    ["power.backoff"] = any("none", "none", "cubic-metric"), ["bsr.delay_ms"] = any(1, 8),
  })
end

local AIRS = {}

function AIRS.lte(keys, is_link)
  keys.direction, keys["mac.combining"] = any("downlink", "downlink", "uplink", "both"), any("ir", "chase")
  local wide = keys["phy.model"] == "abstract" and any(15, 20) or 3
  keys["carrier.bandwidth_mhz"] = any(1.4, 1.4, 3, 3, 5, 5, 10, 10, wide)
  keys["mac.mcs"] = sometimes(0.1, any(0, 4))
  if keys.direction ~= "uplink" then lte_downlink(keys, is_link) end
  if keys.direction ~= "downlink" then lte_uplink(keys, is_link) end
end

AIRS["fh-ofdma"] = function(keys)
  put(keys, {
    ["enb.antennas"] = any(1, 2, 4), ["mimo.mode"] = any("scw", "mcw", "scw-selection", "mcw-selection"),
    ["csi.report"] = any("full", "incremental", "averaged", "ideal"), ["mac.max_transmissions"] = any(1, 4, 6),
    ["ue.receiver"] = receiver(keys, false),
  })
end

function AIRS.wimax(keys)
  put(keys, {
    direction = any("downlink", "uplink"), ["enb.antennas"] = any(2, 4), ["mimo.mode"] = "wimax",
    ["wimax.permutation"] = any("distributed", "adjacent"), ["mac.combining"] = any("ir", "chase"),
    prbs = any(4, 15, 96),
  })
  if keys.direction == "uplink" then
    keys["ue.tx_antennas"], keys["mimo.mode"] = 2, any("wimax", "collaborative")
    keys["enb.receiver"] = receiver(keys, true)
  else
    keys["csi.report"], keys["ue.receiver"] = any("mode-selection", "ideal"), receiver(keys, keys["enb.antennas"] == 2)
  end
end

-- The network. Times are short, so that much happens within one run.

local function traffic(keys, prefix)
  local kind = any("full-buffer", "full-buffer", "full-buffer", "cbr", "ftp1", "ftp2", "ftp3", "voip", "function")
  local function set(key, value) keys[prefix .. "traffic." .. key] = value end
  set("kind", kind == "function" and code "function(ue) return 300 * ue.id, 0.007 end" or kind)
  if kind == "full-buffer" then return end
  set("delay_budget_ms", sometimes(0.4, any(5, 20)))
  set("retransmit", any(true, false))
  set("rate_mbps", kind == "cbr" and any(0.08, 0.8, 8) or nil)
  set("packet_bytes", kind == "cbr" and sometimes(0.5, any(40, 1500)) or nil)
  set("file_bytes", kind:find "^ftp" and any(100, 2000, 50000) or nil)
  set("arrivals_per_s", (kind == "ftp1" or kind == "ftp3") and any(30, 100) or nil)
  set("reading_s", kind == "ftp2" and any(0, 0.01) or nil)
end

--- Three nodes that cross the site, and the others at rest.
local WALK = {}
for node = 0, 14 do
  WALK[#WALK + 1] = ("$node_(%d) set X_ %d\n$node_(%d) set Y_ %d\n")
    :format(node, 70 - 9 * node, node, 37 * node % 90 - 40)
end
for node = 0, 2 do
  WALK[#WALK + 1] = ('$ns_ at 0.01 "$node_(%d) setdest -90 %d 250"\n$ns_ at 0.03 "$node_(%d) set X_ -60"\n')
    :format(node, 20 * node, node)
end

local function mobility(keys)
  local has_visitors = keys["traffic.kind"] == "ftp1" or keys["uplink.traffic.kind"] == "ftp1"
  local kind = any("fixed", "fixed", "straight", "random-waypoint", has_visitors and "straight" or "trace")
  keys["ue.stay_s"] = kind ~= "trace" and not has_visitors and sometimes(0.1, 0.03) or nil
  if kind == "fixed" then return end
  put(keys, {
    ["ue.mobility"] = kind == "trace" and code 'ntisim.read_movements "walk.tcl"' or kind,
    ["ue.speed_kmh"] = any(30, 120, 500), ["mobility.period_ms"] = any(2, 10), ["handover.error_db"] = any(0, 3, 10),
    ["handover.hysteresis_db"] = any(0, 3), ["handover.time_to_trigger_ms"] = any(0, 10), ["handover.filter_ms"] = 0,
    ["handover.interruption_ms"] = any(0, 5), ["handover.failure_db"] = any(-8, 5), ["handover.failure_ms"] = 10,
    ["handover.recovery_ms"] = any(0, 5),
  })
end

local EVENTS = {
  "sim:at(0.021, function() local ue = sim:ues()[1] if ue then ue:remove() end end)",
  "sim:every(0.013, function() local ue = sim:ues()[1] if ue then ue:attach(sim:enbs()[math.random(3)]) end end)",
  "sim:every(0.017, function() local enb = sim:enbs()[2] enb:set { on = not enb:get 'on' } end)",
  "sim:at(0.019, function() for _, enb in ipairs(sim:enbs()) do enb:set { power_dbm = 10 } end end)",
}

local function network(keys)
  put(keys, {
    ["layout.rings"] = 0, ["layout.isd_m"] = any(200, 500, 1732), ["ue.per_cell"] = any(1, 2, 5),
    ["mac.scheduler"] = any("pf", "rr", "max-rate", "equal-rate", "m-lwdf"), ["phy.interferers"] = any(0, 1, 8, 8),
    ["trace.handover"] = true, setup = sometimes(0.3, code(("function(sim) %s end"):format(any(table.unpack(EVENTS))))),
  })
  traffic(keys, "")
  if keys.direction == "both" and math.random() < 0.5 then traffic(keys, "uplink.") end
  mobility(keys)
  keys["enb.blank_subframes"] = sometimes(0.15, any(1, 3))
  if keys.air ~= "lte" or keys["mimo.mode"] == "tm10" then return end
  keys["enb.reuse"] = keys["carrier.bandwidth_mhz"] > 1.4 and sometimes(0.2, any("hard", "soft", "fractional")) or nil
  keys["hotspot.per_cell"] = keys["layout.isd_m"] > 200 and keys["ue.per_cell"] < 5 and sometimes(0.15, 1) or nil
end

local function uncoded(keys)
  local mode = any("simo", "sttd", "sm2", "dsttd", "fdfr", "sfbc-fstd", "txaa")
  put(keys, {
    air = "uncoded", snr_db = any(-10, 10, 40), max_blocks = 500, ["mimo.mode"] = mode, ["ue.antennas"] = any(2, 4),
    modulation = any("bpsk", "qpsk", "8psk", "16qam"), ["ue.receiver"] = any("ml", "mmse-osic", table.unpack(LINEAR)),
    ["channel.fading"] = any("rayleigh", "rice", "none"), ["interferer.sir_db"] = sometimes(0.3, 5),
  })
end

local function experiment(keys)
  local air = any("lte", "lte", "lte", "lte", "lte", "lte", "lte", "lte", "lte", "fh-ofdma", "fh-ofdma", "wimax")
  local is_link = air == "wimax" or math.random() < 0.12
  if math.random() < 0.03 then return "link", uncoded(keys) end
  put(keys, {
    air = air, warmup_s = 0, duration_s = 0.05, ["trace.tb"] = true, snr_db = is_link and any(-10, 5, 20, 50) or nil,
    ["ue.antennas"] = any(1, 2, 2, 4), ["ue.speed_kmh"] = any(0, 3, 30, 120),
    ["channel.fading"] = any("none", "rayleigh", "rice", "epa", "etu", "tu6", "scm-urban-macro", "38.901"),
    ["mac.max_transmissions"] = any(1, 2, 4), ["mac.ack_loss"] = sometimes(0.2, 0.2),
    ["phy.estimation"] = any("ideal", "ideal", "pilots"),
    ["phy.model"] = sometimes(is_link and 0.4 or 0.1, "bit-true") or "abstract",
  })
  AIRS[air](keys, is_link)
  if not is_link then network(keys) end
  return is_link and "link" or "system"
end

local function draw(number)
  math.randomseed(number)
  local keys, fields = { name = "n" .. number, seed = number }, {}
  local kind = experiment(keys)
  for key, value in pairs(keys) do
    local text = type(value) == "table" and value[1] or type(value) == "string" and ("%q"):format(value) or value
    fields[#fields + 1] = ("[%q] = %s"):format(key, text)
  end
  table.sort(fields)
  return ("ntisim.%s { %s }"):format(kind, table.concat(fields, ", "))
end

return { draw = draw, WALK = table.concat(WALK) }
