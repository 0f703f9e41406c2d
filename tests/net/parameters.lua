-- Every parameter has an effect, and holds up at both ends of its range.
local t = dofile "../support.lua"

-- Another value for each key, then what must be set beside it for that to matter.
local CHANGES = {
  duration_s = { 0.07 }, warmup_s = { 0.02 }, drops = { 2 }, seed = { 2 },
  ["carrier.frequency_ghz"] = { 2.1 }, ["carrier.bandwidth_mhz"] = { 3 }, ["carrier.control_symbols"] = { 2 },
  ["layout.kind"] = { "none" }, ["layout.rings"] = { 1 }, ["layout.isd_m"] = { 600 }, ["layout.sectors"] = { 6 },
  ["layout.wrap_around"] = { "false", "layout.rings=1" }, ["layout.min_distance_m"] = { 240 },
  ["enb.antennas"] = { 4 }, ["enb.power_dbm"] = { 20 }, ["enb.pattern"] = { "omni" }, ["enb.gain_dbi"] = { 0 },
  ["enb.height_m"] = { 20, "enb.pattern=3gpp-3d" }, ["enb.tilt_deg"] = { 6, "enb.pattern=3gpp-3d" },
  ["ue.per_cell"] = { 2 }, ["ue.antennas"] = { 3 }, ["ue.receiver"] = { "mmse" }, ["ue.speed_kmh"] = { 30 },
  ["ue.height_m"] = { 20, "enb.pattern=3gpp-3d" }, ["ue.noise_figure_db"] = { 30 },
  ["channel.path_loss"] = { "3gpp-pico" }, ["channel.environment"] = { "open", "channel.path_loss=cost231" },
  ["channel.penetration_db"] = { 40 }, ["channel.shadowing_db"] = { 4 }, ["channel.shadowing_correlation"] = { 0.9 },
  ["channel.decorrelation_m"] = { 10 }, ["channel.fading"] = { "epa" }, ["channel.k_db"] = { 0, "channel.fading=rice" },
  ["channel.correlation"] = { "high" }, ["channel.doppler_hz"] = { 70 },
  ["mimo.mode"] = { "tm2" }, ["mimo.selection"] = { "ue", "ue.speed_kmh=120" }, ["mimo.rank"] = { 2 },
  ["csi.report"] = { "pusch-1-2" }, ["csi.period_ms"] = { 10 }, ["csi.delay_ms"] = { 3 }, ["csi.averaging_ms"] = { 1 },
  ["csi.error_db"] = { 2 }, ["csi.bias_db"] = { 2 },
  ["mac.scheduler"] = { "rr" }, ["mac.averaging_ms"] = { 5 }, ["mac.max_transmissions"] = { 1 },
  ["mac.combining"] = { "chase", "csi.bias_db=6" }, ["mac.target_bler"] = { 0.4 }, ["mac.olla_step_db"] = { 1 },
  ["mac.mcs"] = { 5 }, ["mac.max_modulation"] = { "qpsk" },
  ["traffic.kind"] = { "cbr" }, ["traffic.rate_mbps"] = { 2, "traffic.kind=cbr" }, ["phy.interferers"] = { 0 },
  ["phy.model"] = { "bit-true" }, ["phy.estimation"] = { "pilots" },
}

-- A node's own keys, the matrix and the traces are all over the tests of the MAC and of sinr_db.
-- The rest are in those of links and of the bit-true PHY.
local ELSEWHERE = "enb.x_m enb.y_m enb.azimuth_deg ue.x_m ue.y_m channel.matrix trace.tb trace.csi"
  .. " air phy.audit phy.domain"

-- The greatest values of these would take minutes or more.
local TOO_LONG = { duration_s = true, warmup_s = true, ["ue.per_cell"] = true }

-- What a whole range needs beside it.
local FOR_ENDS = {
  ["layout.isd_m"] = "layout.min_distance_m=5", ["layout.rings"] = "ue.per_cell=0.01",
  ["carrier.control_symbols"] = "carrier.bandwidth_mhz=1.4", ["phy.domain"] = "phy.model=bit-true",
}

-- The declared ends of these do not fit this network.
local ENDS = {
  ["layout.min_distance_m"] = { 0, 250 }, ["mimo.rank"] = { 1, 2 }, ["enb.antennas"] = { 1, 4 }, air = { "lte" },
}

local STUDY = "ntisim.system { layout = { rings = 0 }, ue = { per_cell = 3 }, warmup_s = 0.01, duration_s = 0.05 }"

local function arguments(settings)
  local words = { "--jobs", "1" }
  for _, setting in ipairs(settings) do table.move({ "--set", setting }, 1, 2, #words + 1, words) end
  return table.unpack(words)
end

local function delivered(settings)
  return table.concat(t.simulate(STUDY, arguments(settings)):column "SELECT delivered_bits FROM ue_results", " ")
end

-- Each key, with the ends of its range and its choices, as `ntisim list params` shows them.
local listed = {}
for line in t.ntisim("list", "params").out:gmatch "\n(%l[^\n]*)" do
  local key, least, most = line:match "^%S+", line:match "number from (%S+) to (%S+)"
  local values = { least, not TOO_LONG[key] and most or nil }
  for choice in (line:match "  one of (.-)  " or ""):gsub(";.*", ""):gmatch "[^, ]+" do values[#values + 1] = choice end
  if not line:find "Only in a link" then
    listed[key] = { values = ENDS[key] or values, of_one_node = line:find "Only for one node" }
  end
end

t.test("every parameter changes what is delivered", function()
  local usual = {}
  for key, parameter in pairs(listed) do
    local change = CHANGES[key]
    t.ok(change or ELSEWHERE:find(key, 1, true) or #parameter.values == 1, key .. " is in CHANGES")
    if change then
      local beside = change[2] or "seed=1"
      usual[beside] = usual[beside] or delivered { beside }
      t.ok(delivered { key .. "=" .. change[1], change[2] } ~= usual[beside], key .. " has an effect")
    end
  end
end)

-- SQLite stores a NaN as NULL.
local function assert_finite(result, what)
  t.equal(result:query [[
    SELECT point FROM ue_results WHERE (abs(coupling_loss_db) + abs(geometry_db) + throughput_mbps < 1e4) IS NOT TRUE
    UNION SELECT point FROM tb_trace WHERE (abs(sinr_db) < 200) IS NOT TRUE
    UNION SELECT point FROM drop_results WHERE cells > 0 AND (cell_se BETWEEN 0 AND 30) IS NOT TRUE]], {}, what)
end

t.test("every choice, and both ends of every range, give finite results", function()
  for key, parameter in pairs(listed) do
    if #parameter.values > 0 and not parameter.of_one_node and key ~= "drops" then
      local settings = { "trace.tb=true", FOR_ENDS[key] or (CHANGES[key] or {})[2] }
      local sweep = key .. "=" .. table.concat(parameter.values, ",")
      assert_finite(t.simulate(STUDY, "--sweep", sweep, arguments(settings)), key)
    end
  end
end)

t.test("zero, singular, faint and huge channel matrices give finite results", function()
  assert_finite(t.simulate(([[
    local j = ntisim.j
    ntisim.system { %s channel = { fading = "none" }, trace = { tb = true }, sweep = {
      ["channel.matrix"] = { { { 0, 0 }, { 0, 0 } }, { { 1, j }, { j, -1 } }, { { 0, 0 }, { 0, j } },
                             { { 1e-30, 0 }, { 0, 1e-20 } }, { { 1e3, j }, { 1e-3, 1e3 } } },
      ["ue.receiver"] = { "mrc", "zf", "mmse-sic", "irc" }, ["csi.report"] = { "pusch-3-1", "ideal" } } }]])
    :format(t.SMALL), "--jobs", "1"))
end)

t.test("nodes at the ends of the plane, and on top of each other, give finite results", function()
  assert_finite(t.simulate [[ntisim.system { layout = { rings = 0 }, ue = { per_cell = 0 }, duration_s = 0.02,
    warmup_s = 0, trace = { tb = true }, sweep = { ["layout.wrap_around"] = { true, false } }, setup = function(sim)
      for _, at in ipairs { -1e8, 0, 1e8 } do
        sim:add_enb { x_m = at, y_m = -at, azimuth_deg = at > 0 and 360 or -360, height_m = 1.5, pattern = "3gpp-3d" }
        sim:add_ue { x_m = at, y_m = -at }
      end
    end }]])
end)

t.done()
