-- The spatial models as a script meets them: defaults, gains, links, warnings and refusals.
local lab = dofile "../../lab.lua"
local t = lab.t

--- Runs `setup` on an empty plane, and gives the values that it records, by name, and the result.
local function survey(parameters, setup, ...)
  local result = t.simulate(([[ntisim.system { layout = { kind = "none" }, warmup_s = 0, duration_s = 0.001,
    traffic = { kind = "none" }, %s, setup = function(sim)
      local function mean(name, count, sample)
        local sum = 0
        for i = 1, count do sum = sum + sample(i) end
        sim:record(name, sum / count)
      end
      local function on_circle(radius_m)
        local angle = 2 * math.pi * sim:random()
        return sim:add_ue { x_m = radius_m * math.sin(angle), y_m = radius_m * math.cos(angle) }
      end
      %s
    end }]]):format(parameters, setup), "--jobs", "1", ...)
  local values = {}
  for _, row in ipairs(result:query "SELECT name, avg(value) AS value FROM records GROUP BY name") do
    values[row.name] = row.value
  end
  return values, result
end

local UMA_SIGHT_DB = 28 + 22 * math.log(math.sqrt(100 ^ 2 + 23.5 ^ 2), 10) + 20 * math.log(2, 10)
local UMA_BLOCKED_DB = 13.54 + 39.08 * math.log(math.sqrt(100 ^ 2 + 23.5 ^ 2), 10) + 20 * math.log(2, 10)

t.test("pitfall: in UMa at 100 m, 34.8% of links have a line of sight, and its loss", function()
  local values, result = survey([[enb = { pattern = "omni" },
    channel = { path_loss = "38.901-uma", shadowing_db = 0, penetration_db = 0, fading = "none" }]], [[
    sim:add_enb {}
    mean("sight", 4000, function() return on_circle(100):get "line_of_sight" and 1 or 0 end)]])
  t.near(values.sight, 0.348, lab.share_tolerance(0.348, 4000))
  t.near(result:row "SELECT min(coupling_loss_db) AS least, max(coupling_loss_db) AS most FROM ue_results",
    { least = UMA_SIGHT_DB, most = UMA_BLOCKED_DB }, 1e-9)
  t.equal(result.err, "")
end)

t.test("by place, neighbours share their line of sight; otherwise only a UE that moves a little keeps it", function()
  local setup = [[
    sim:add_enb {}
    mean("neighbours", 300, function()
      local first = on_circle(100)
      local second = sim:add_ue { x_m = first:get "x_m" + 0.01, y_m = first:get "y_m" }
      return first:get "line_of_sight" == second:get "line_of_sight" and 1 or 0
    end)
    mean("moved", 300, function()
      local node = on_circle(100)
      local before = node:get "line_of_sight"
      node:set { x_m = node:get "x_m" + 0.01 }
      return before == node:get "line_of_sight" and 1 or 0
    end)]]
  local channel = 'channel = { path_loss = "38.901-uma", indoor_share = 0, fading = "none", line_of_sight = %q }'
  local alone = survey(channel:format "random", setup)
  t.near(alone.neighbours, 0.348 ^ 2 + 0.652 ^ 2, lab.share_tolerance(0.55, 300))
  t.between(alone.moved, 0.97, 1)
  t.between(survey(channel:format "by-place", setup).neighbours, 0.97, 1)
end)

t.test("a 38.901 path loss brings its shadowing and buildings, and the user's own values replace them", function()
  local setup = ([[
    local node = sim:add_ue {}
    local function excess_db(i)
      node:set { x_m = 1e4 * i, y_m = 100 }
      node:attach(sim:add_enb { x_m = 1e4 * i })
      return node:get "coupling_loss_db" - (node:get "line_of_sight" and %.9f or %.9f)
    end
    mean("variance", 100, function(i) return excess_db(i) ^ 2 end)]]):format(UMA_SIGHT_DB, UMA_BLOCKED_DB)
  for settings, variance in pairs {
    ['line_of_sight = "always", indoor_share = 0'] = 16, ['line_of_sight = "never", penetration_db = 0'] = 36,
    ["shadowing_db = 2, penetration_db = 0"] = 4, ["shadowing_db = 0, penetration_db = 7"] = 49,
  } do
    local values = survey(([[drops = 4, enb = { pattern = "omni" },
      channel = { path_loss = "38.901-uma", fading = "none", %s }]]):format(settings), setup)
    t.near(values.variance / variance, 1, lab.SIGMAS * math.sqrt(2 / 400), settings)
  end
  local values = survey('channel = { path_loss = "38.901-umi" }', [[
    mean("indoor", 2000, function() return sim:add_ue {}:get "indoor" and 1 or 0 end)
    mean("floors", 2000, function() return sim:add_ue { indoor = true }:get "height_m" end)
    mean("fixed", 10, function() return sim:add_ue { indoor = true, height_m = 2 }:get "height_m" end)]])
  t.near(values.indoor, 0.8, lab.share_tolerance(0.8, 2000))
  t.near(values.floors, 9, lab.SIGMAS * 6 / math.sqrt(2000))
  t.equal(values.fixed, 2)
end)

t.test("38.901 fading alone brings UMa, without a warning", function()
  local result = t.simulate(("ntisim.system { %s }"):format(t.SMALL), "--set", "channel.fading=38.901",
    "--set", "enb.pattern=38.901")
  t.equal(result:column [[SELECT value FROM params
    WHERE key IN ('channel.path_loss', 'enb.gain_dbi', 'enb.height_m') ORDER BY key]], { "38.901-uma", 8, 25 })
  t.equal(result.err, "")
end)

t.test("in the SCM, spreads grow with the shadowing's loss, and a site's sectors share them", function()
  local values = survey([[enb = { pattern = "omni" },
    channel = { path_loss = 100, penetration_db = 0, fading = "scm-urban-macro" }]], [[
    local first, sector, far = sim:add_enb {}, sim:add_enb { azimuth_deg = 120 }, sim:add_enb { x_m = 500 }
    local function look(node, enb)
      node:attach(enb)
      return math.log(node:get "delay_spread_ns", 10), (node:get "coupling_loss_db" - 100) / 8
    end
    for _ = 1, 2000 do
      local node = sim:add_ue { x_m = 1e7 * sim:random(), y_m = 1e7 * sim:random() }
      local spread, shadow = look(node, first)
      local other = look(node, far)
      sim:record("sectors", math.abs(spread - look(node, sector)))
      sim:record("with_shadow", (spread - 2.8) * shadow)
      sim:record("sites", (spread - 2.8) * (other - 2.8))
      sim:record("mean", (spread + other) / 2 - 2.8)
      node:remove()
    end]])
  t.equal(values.sectors, 0)
  t.near(values.with_shadow, 0.6 * 0.18, lab.SIGMAS * 0.27 / math.sqrt(2000))
  t.near(values.sites - values.mean ^ 2, 0, lab.SIGMAS * 0.06 / math.sqrt(2000))
end)

-- No gain is lost or counted twice. At so low an SNR, the effective SINR is within 0.5 dB of the mean over the band.
t.test("the geometry is the mean SINR of the fading channel", function()
  for _, fading in ipairs { "scm-urban-macro-15", "38.901" } do
    local result = t.simulate(([[ntisim.system { layout = { kind = "none" }, warmup_s = 0.02, duration_s = 1,
      channel = { fading = %q, path_loss = 130, shadowing_db = 0, penetration_db = 0, doppler_hz = 300 },
      mimo = { mode = "tm1" }, mac = { mcs = 0, max_transmissions = 1 }, trace = { tb = true }, setup = function(sim)
        local enb = sim:add_enb { antennas = 1, pattern = "38.901", elements = 8, tilt_deg = 6,
          mechanical_tilt_deg = 4 }
        local node = sim:add_ue { x_m = 150, y_m = 100, antennas = 1 }
        enb:set { power_dbm = 46 - node:get "geometry_db" - 10 }
      end }]]):format(fading))
    local sum, rows = 0, result:column "SELECT sinr_db FROM tb_trace"
    for _, sinr_db in ipairs(rows) do sum = sum + 10 ^ (sinr_db / 10) end
    t.near(lab.db(sum / #rows), -10.25, 0.6, fading)
  end
end)

t.test("antennas count toward the direct line, or with a spatial model toward every ray", function()
  local setup = [[
    sim:add_enb { pattern = "38.901", elements = 10, height_m = 101.5, %s }
    sim:record("loss", sim:add_ue { y_m = 100 }:get "coupling_loss_db")]]
  local function loss_db(fading, keys)
    return survey(("channel = { path_loss = 100, shadowing_db = 0, penetration_db = 0, fading = %q }"):format(fading),
      setup:format(keys)).loss
  end
  t.near(loss_db("etu", "mechanical_tilt_deg = 45"), 100 - 8 - 10, 1e-4)
  t.near(loss_db("etu", "tilt_deg = 45"), 100 - 8 + 12 * (45 / 65) ^ 2 - 10, 1e-4)
  t.near(loss_db("direct-ray", "mechanical_tilt_deg = 45, polarisation = 'cross'"), 82 + lab.db(2), 1e-4)
  -- A spread of 18 degrees costs the pattern about 12 (18 / 65)^2 dB.
  t.near(loss_db("scme-urban-micro", "tilt_deg = 45") - loss_db("etu", "tilt_deg = 45"), 12 * (18.2 / 65) ^ 2, 0.15)
end)

t.test("turning an eNB during a run gives the channel of one that always stood so", function()
  local study = [[ntisim.system { layout = { kind = "none" }, warmup_s = 0, duration_s = 0.06, trace = { tb = true },
    channel = { fading = "scm-urban-micro" }, mimo = { mode = "tm2" }, mac = { mcs = 0 }, setup = function(sim)
      local enb = sim:add_enb { azimuth_deg = %d, power_dbm = 30 }
      sim:add_ue { x_m = 100, y_m = 100 }
      sim:at(0.02, function() enb:set { azimuth_deg = 60 } end)
    end }]]
  local sql = "SELECT sinr_db FROM tb_trace WHERE time_s > 0.04 ORDER BY time_s"
  local turned = t.simulate(study:format(0)):column(sql)
  t.ok(#turned > 10)
  t.near(turned, t.simulate(study:format(60)):column(sql), 1e-6)
end)

t.test("an uncoded link on a spatial model has Rayleigh's error rate at its SNR, moving or not", function()
  local expected = 0.5 * (1 - math.sqrt(5 / 6))
  for _, keys in ipairs { 'fading = "scme-urban-macro"', 'fading = "scm-urban-macro"',
    'fading = "38.901-umi", line_of_sight = "never"', 'fading = "scme-urban-micro", doppler_hz = 5000' } do
    local result = t.simulate(([[ntisim.link { air = "uncoded", snr_db = 10, mimo = { mode = "simo" },
      ue = { antennas = 1 }, min_errors = 1e9, max_blocks = 5000, channel = { %s } }]]):format(keys))
    t.near(result:value "SELECT ber FROM link_results", expected, lab.share_tolerance(expected, 5000), keys)
  end
end)

t.test("in a link, wide spacing and cross-polarisation carry two layers better than close antennas", function()
  local function ber(keys)
    return t.simulate(([[ntisim.link { air = "uncoded", snr_db = 20, mimo = { mode = "sm2" }, max_blocks = 20000,
      channel = { fading = "scme-urban-macro", bearing_deg = 0 }, %s }]]):format(keys))
      :value "SELECT ber FROM link_results"
  end
  local close = ber "seed = 1"
  t.ok(ber "enb = { spacing_wavelengths = 10 }" < close / 2)
  t.ok(ber 'enb = { polarisation = "cross" }, ue = { polarisation = "cross" }' < close / 2)
end)

t.test("the time domain takes each link's own delays", function()
  local rates = lab.by_value(t.simulate [[ntisim.link { snr_db = 6, max_blocks = 30, carrier = { bandwidth_mhz = 1.4 },
    channel = { fading = "scme-urban-micro", doppler_hz = 70 }, mimo = { mode = "tm2" }, ue = { antennas = 1 },
    mac = { mcs = 12, max_transmissions = 1 }, sweep = { ["phy.domain"] = { "frequency", "time" } } }]],
    "ber", "link_results")
  t.ok(rates.frequency > 0.005)
  t.near(rates.time / rates.frequency, 1, 0.1)
end)

t.test("an impossible array or pair of models is refused with the reason", function()
  for keys, reason in pairs {
    ['enb = { antennas = 1, polarisation = "cross" }'] = "come in pairs",
    ["ue = { antennas = 3, rows = 2 }"] = "does not fill so many rows",
    ['ue = { antennas = 2, rows = 2, polarisation = "cross" }'] = "whose pairs do not fill",
    ["ue = { rows = 2, elements = 4, row_spacing_wavelengths = 1 }"] = "would overlap",
    ["enb = { spacing_wavelengths = 0 }"] = "from 0.01",
    ["enb = { elements = 4 }"] = "it needs enb.pattern",
    ['["channel.path_loss"] = "38.901-umi"'] = "different scenarios",
  } do
    t.run(('ntisim.system { channel = { fading = "38.901-uma" }, %s }'):format(keys)):refused("study.lua:1", reason)
  end
  t.run 'ntisim.link { snr_db = 0, channel = { fading = "38.901" }, ue = { antennas = 3, polarisation = "cross" } }'
    :refused "come in pairs"
  local late = t.run(([[ntisim.system { %s channel = { fading = "38.901" },
    setup = function(sim) sim:add_enb { antennas = 4, rows = 3 } end }]]):format(t.SMALL))
  t.equal(late.status, 2)
  t.contains(late.err, "study.lua:2", "does not fill so many rows")
end)

t.test("a model outside its range, or a key without effect, warns once", function()
  for settings, warning in pairs {
    ["channel.path_loss=38.901-inh"] = "outside its range of 1 to 150 m",
    ["channel.path_loss=38.901-uma ue.height_m=40"] = "a UE height of 40 m",
    ["channel.fading=38.901-rma carrier.frequency_ghz=10"] = "outside its range of 0.5 to 7 GHz",
    ["channel.fading=scm-urban-macro carrier.frequency_ghz=28"] = "the SCM's fading is used at 28 GHz",
    ["channel.fading=scm-urban-macro enb.rows=2"] = "no spread in elevation",
    ["enb.spacing_wavelengths=10"] = "enb.spacing_wavelengths has no effect",
    ["ue.polarisation=cross"] = "ue.polarisation has no effect",
    ["enb.pattern=38.901 enb.tilt_deg=10"] = "enb.tilt_deg has no effect on one element",
    ["channel.line_of_sight=always"] = "channel.line_of_sight has no effect",
  } do
    local words = { "--jobs", "1", "--set", "drops=2" }
    for setting in settings:gmatch "%S+" do table.move({ "--set", setting }, 1, 2, #words + 1, words) end
    local result = t.simulate(("ntisim.system { %s }"):format(t.SMALL), table.unpack(words))
    t.equal(t.occurrences(result.err, warning), 1, settings)
  end
end)

t.test("38901-calibration lies within the companies' range and its margins", function()
  local result = t.simulate("38901-calibration", "--set", "drops=4", "--jobs", "1")
  t.equal(t.occurrences(result.out, "inside") + t.occurrences(result.out, "within the margin"), 3 * 2 * 7, result.out)
end)

t.done()
