-- A key that other settings leave with nothing to do gets a warning, and one that has an effect gets none.
local t = dofile "../support.lua"

local NETWORK = "ntisim.system { layout = { rings = 0 }, carrier = { bandwidth_mhz = 3 }, warmup_s = 0.01, "
  .. "duration_s = 0.04, %s }"
local LINK = 'ntisim.link { snr_db = 8, max_blocks = 30, phy = { model = "abstract" }, %s }'

local function run(study, settings, ...)
  local words = { "--jobs", "1", ... }
  for setting in settings:gmatch "%S+" do table.move({ "--set", setting }, 1, 2, #words + 1, words) end
  return t.simulate(study:format "", table.unpack(words))
end

local UP, FLAT = "direction=uplink ", "channel.fading=none "
local CBR, PUCCH = "traffic.kind=cbr ", "csi.report=pucch-1-1 "
local TRIGGERED = PUCCH .. "csi.triggered_report=pusch-3-1 "
local TWO = UP .. "ue.tx_antennas=2 "

-- The key and two values, the settings that make it idle, and others under which it is not.
local CASES = {
  { "bsr.period_ms=2,30", UP, UP .. CBR },
  { "bsr.delay_ms=2,30", "direction=both " .. CBR .. "uplink.traffic.kind=full-buffer", "direction=both " .. CBR },
  { "csi.trigger_bytes=0,1e9", TRIGGERED, TRIGGERED .. CBR },
  { "ue.idle_ms=0,100", "", "traffic.kind=ftp2 traffic.reading_s=0.01" },
  { "ue.speed_kmh=30,900", FLAT, FLAT .. "ue.mobility=straight" },
  { "ue.speed_kmh=30,900", FLAT .. "phy.estimation=pilots", "" },
  { "ue.speed_kmh=30,900", "channel.doppler_hz=5", "channel.doppler_hz=5 ue.mobility=straight" },
  { "mobility.period_ms=1,20", "", "ue.mobility=straight ue.speed_kmh=900" },
  { "mobility.step_m=0,100", "", "ue.mobility=straight ue.speed_kmh=900" },
  { "mac.target_bler=0.01,0.5", "mac.mcs=9", "direction=both uplink.mac.mcs=9" },
  { "uplink.mac.target_bler=0.01,0.5", "direction=both uplink.mac.mcs=9", "direction=both" },
  { "mac.olla_step_db=0.1,3", "mac.mcs=9", "" },
  { "mac.combining=ir,chase", "mac.mcs=20 mac.max_transmissions=1", "mac.mcs=20" },
  { "mac.scheduler=pf,rr", UP .. "uplink.mac.scheduler=pf", "direction=both uplink.mac.scheduler=pf" },
  { "csi.rank_period=1,8", PUCCH, PUCCH .. "mimo.mode=tm4" },
  { "csi.delay_ms=2,20", UP, "direction=both" },
  { "sounding.delay_ms=2,20", "", "mimo.mode=tm7" },
  { "mimo.max_users=1,2", TWO .. "mimo.rank=2", TWO .. "mimo.rank=1" },
  { "mimo.max_users=1,2", UP .. "enb.antennas=1", UP },
  { "uplink.mimo.max_users=1,2", TWO .. "mimo.mode=stbc", TWO },
  { "mimo.max_users=1,2", "mimo.mode=sfbc", "mimo.mode=tm9 enb.antennas=4" },
  { "mimo.max_users=1,2", "mimo.mode=tm9 mimo.rank=2", "mimo.mode=tm9 enb.antennas=4" },
  { "ue.per_cell=2,3", "traffic.kind=ftp1 traffic.arrivals_per_s=50", "" },
  { "channel.decorrelation_m=1,500", "channel.shadowing_db=0", "" },
  { "enb.height_m=10,60", "", "enb.pattern=3gpp-3d" },
  { "ue.height_m=1,9", "enb.pattern=omni", "channel.path_loss=hata" },
  { "carrier.frequency_ghz=2,2.1", FLAT, FLAT .. "channel.path_loss=hata layout.isd_m=9000" },
  { "csi.bias_db=-9,9", "mac.mcs=9 mimo.mode=sfbc", "mimo.mode=sfbc", LINK },
  { "ue.speed_kmh=30,900", FLAT, "", LINK },
  { "carrier.frequency_ghz=1,60", "channel.doppler_hz=5", "", LINK },
  { "csi.delay_ms=2,20", UP, "direction=both", LINK },
}

for _, case in ipairs(CASES) do
  local sweep, idle, busy, study = case[1], case[2], case[3], case[4] or NETWORK
  t.test(("%s in a %s with '%s'"):format(sweep, study:match "%.(%a+)", idle), function()
    local function outcome(settings)
      local result = run(study, settings, "--sweep", sweep)
      local kinds = result:value [[SELECT count(DISTINCT bits) FROM (SELECT group_concat(bits) AS bits FROM (
        SELECT point, delivered_bits AS bits FROM ue_results UNION ALL SELECT point, throughput_mbps FROM link_results)
        GROUP BY point)]]
      return { warnings = t.occurrences(result.err, sweep:match "^[^=]*" .. " has no effect"), differs = kinds > 1 }
    end
    t.equal(outcome(idle), { warnings = 1, differs = false })
    t.equal(outcome(busy), { warnings = 0, differs = true })
  end)
end

t.test("one point of a sweep with an effect is enough, and --dry-run names the line", function()
  t.equal(run(NETWORK, "mac.combining=chase", "--sweep", "mac.max_transmissions=1,2").err, "")
  t.contains(t.run(NETWORK:format "\nmac = { mcs = 3, target_bler = 0.2 }", "--dry-run").err,
    "study.lua:2: mac.target_bler has no effect with a fixed MCS")
end)

local function with_setup(keys, body)
  return t.simulate(NETWORK:format(("%s setup = function(sim) %s end"):format(keys, body))).err
end

t.test("one node on which a key has an effect is enough, however late and briefly it is there", function()
  t.equal(with_setup('direction = "uplink", bsr = { delay_ms = 3 },', [[sim:at(0.02, function()
    local ue = sim:add_ue { x_m = 90, y_m = 0, traffic = "cbr" }
    sim:after(0.01, function() ue:remove() end) end)]]), "")
end)

t.test("a node's own key is judged as it goes on the air", function()
  local ADD = "local ue = sim:add_ue { x_m = 90, y_m = 0, speed_kmh = 50 } "
  t.contains(with_setup('channel = { fading = "none" },', ADD), "ue.speed_kmh has no effect without fading", "UE 31")
  t.equal(with_setup('channel = { fading = "none" },', ADD .. 'ue:set { mobility = "straight" }'), "")
end)

t.test("a key that every node overrules has no effect", function()
  local LOWER = "for i = %d, 3 do sim:enbs()[i]:set { power_dbm = 30 } end"
  t.contains(with_setup("enb = { power_dbm = 40 },", LOWER:format(1)),
    "study.lua:1: enb.power_dbm has no effect while every node has a value of its own")
  t.equal(with_setup("enb = { power_dbm = 40 },", LOWER:format(2)), "")
end)

t.done()
