-- What must hold in any network, on seeded random ones. CONFIGURATIONS=5000 draws more, and FIRST picks the first.
local t = dofile "../support.lua"

local FIRST, COUNT = tonumber(os.getenv "FIRST" or 1), tonumber(os.getenv "CONFIGURATIONS" or 60)
local BATCH = 20

local function any(...) return (select(math.random(select("#", ...)), ...)) end
local function sometimes(share, value) return math.random() < share and value or nil end

local function downlink(keys)
  local mode = any("nti", "tm1", "tm2", "tm3", "tm4", "tm5", "tm6", "tm7", "tm8", "tm9", "tm10", "mcw", "wimax")
  local beams = mode:match "^tm[789]" or mode == "tm10"
  keys["mimo.mode"], keys["enb.antennas"] = mode, beams and any(2, 4, 8) or any(2, 4)
  keys["mimo.selection"] = any("scheduler", "ue")
  keys["mac.assignment_loss"], keys["csi.loss"] = sometimes(0.2, true), sometimes(0.2, 0.3)
  if mode == "tm10" then
    keys["comp.scheme"] = any("none", "jt", "cs-cb", "dps")
  else
    keys["csi.report"] = any("pusch-3-1", "pucch-1-1", "pucch-2-1", "ideal", mode == "tm5" and "ideal" or "pusch-1-2",
      mode == "tm9" and "explicit" or "pusch-3-1")
  end
  keys["mimo.max_users"] = (mode == "tm8" or mode == "nti") and any(1, 2) or nil
end

local function uplink(keys)
  local antennas = any(1, 2, 4)
  keys["ue.tx_antennas"], keys["enb.antennas"] = antennas, keys["enb.antennas"] or any(1, 2, 4)
  keys["uplink.mimo.mode"] = antennas == 1 and "nti" or any("nti", "tm1", "selection", antennas == 2 and "stbc"
    or "stbc-fstd")
  keys["uplink.mimo.max_users"] = any(1, 1, 2)
  keys["enb.receiver"] = keys["uplink.mimo.max_users"] == 2 and "irc" or any("mmse", "mmse-sic", "irc", "irc-sic")
  keys["enb.joint_reception"] = keys["enb.antennas"] <= 4 and sometimes(0.2, true) or nil
  keys["waveform.spreading"], keys["waveform.clusters"] = any("whole", "per-cluster", "none"), sometimes(0.4, 2)
  keys["power.p0_dbm"], keys["power.backoff"] = any(-106, -95, -70), any("none", "cubic-metric")
end

local function draw(number)
  math.randomseed(number)
  local keys = {
    name = "n" .. number, seed = number, warmup_s = 0, duration_s = 0.05, ["trace.tb"] = true, ["layout.rings"] = 0,
    ["ue.per_cell"] = any(1, 2, 5), ["ue.antennas"] = any(1, 2, 4), ["ue.speed_kmh"] = any(0, 3, 30, 120),
    ["ue.receiver"] = any("mrc", "zf", "mmse", "mmse-sic", "irc", "irc-sic"),
    ["channel.fading"] = any("none", "rayleigh", "epa", "etu", "scm-urban-macro", "38.901"),
    ["mac.scheduler"] = any("pf", "rr", "max-rate", "equal-rate"), ["mac.max_transmissions"] = any(1, 2, 4),
    ["mac.ack_loss"] = sometimes(0.2, 0.2), ["phy.estimation"] = any("ideal", "ideal", "pilots"),
    ["phy.model"] = sometimes(0.1, "bit-true"), ["traffic.kind"] = any("full-buffer", "full-buffer", "cbr"),
  }
  if math.random() < 0.15 then
    keys.air, keys["enb.antennas"] = "fh-ofdma", any(1, 2, 4)
    keys["mimo.mode"] = any("scw", "mcw", "scw-selection", "mcw-selection")
    keys["csi.report"] = any("full", "incremental", "averaged", "ideal")
    return keys
  end
  keys.direction, keys["carrier.bandwidth_mhz"] = any("downlink", "downlink", "uplink", "both"), any(1.4, 3, 5, 10)
  keys["mac.combining"], keys["mac.max_modulation"] = any("ir", "chase"), any("qpsk", "16qam", "64qam", "64qam")
  if keys.direction ~= "uplink" then downlink(keys) end
  if keys.direction ~= "downlink" then uplink(keys) end
  return keys
end

local function declaration(keys)
  local fields = {}
  for key, value in pairs(keys) do
    fields[#fields + 1] = ("[%q] = %s"):format(key, type(value) == "string" and ("%q"):format(value) or value)
  end
  table.sort(fields)
  return "ntisim.system { " .. table.concat(fields, ", ") .. " }"
end

-- Each gives the experiments that break a rule. SQLite stores a NaN as NULL.
local BREACHES = {
  ["results are finite"] = [[
    SELECT experiment FROM ue_results WHERE (abs(coupling_loss_db) + throughput_mbps < 1e4) IS NOT TRUE
    UNION SELECT experiment FROM tb_trace WHERE NOT assignment_lost AND (abs(sinr_db) < 200) IS NOT TRUE]],
  ["offered bits are delivered, dropped or pending"] = [[
    SELECT experiment FROM ue_results WHERE offered_bits != delivered_bits + dropped_bits + pending_bits
      OR min(delivered_bits, dropped_bits, pending_bits) < 0]],
  ["no more is delivered than was decoded"] = [[
    SELECT experiment FROM ue_results LEFT JOIN (
      SELECT experiment, direction, ue, sum(tbs) AS bits FROM tb_trace WHERE decoded GROUP BY 1, 2, 3)
    USING (experiment, direction, ue) WHERE delivered_bits > coalesce(bits, 0)]],
  ["no cell grants more PRBs than it has, but to partners"] = [[
    SELECT experiment FROM (
      SELECT experiment, direction, coalesce(sent_from, cell) AS sender, time_s, max(prbs) AS prbs FROM tb_trace
      WHERE partners = 0 GROUP BY experiment, direction, time_s, ue)
    JOIN drop_results USING (experiment, direction) GROUP BY experiment, direction, sender, time_s
    HAVING sum(prbs) > max(5 * bandwidth_mhz, 6) OR max(used_prbs > available_prbs)]],
  ["no UE sends above its limit"] = "SELECT experiment FROM tb_trace WHERE tx_power_dbm > 23.0001",
  ["no block has more bits than its PRBs can carry"] = [[
    SELECT experiment FROM tb_trace WHERE coded_bits > 168 * prbs * qm * rank + 1e-6
      OR (transmission = 1 AND scheme NOT GLOB '?cw-*' AND tbs > 0.93 * coded_bits)]],
}

for first = FIRST, FIRST + COUNT - 1, BATCH do
  local last = math.min(first + BATCH, FIRST + COUNT) - 1
  t.test(("networks %d to %d keep the rules"):format(first, last), function()
    local script = {}
    for number = first, last do script[#script + 1] = declaration(draw(number)) end
    local result = t.simulate(table.concat(script, "\n"), "--jobs", "1")
    t.equal(result:value "SELECT count(*) FROM runs", last - first + 1)
    for rule, sql in pairs(BREACHES) do
      t.equal(result:column(("SELECT DISTINCT * FROM (%s)"):format(sql)), {}, rule)
    end
  end)
end

t.done()
