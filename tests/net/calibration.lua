-- Large-scale geometry, and Case 1 against figures from outside.
local lab = dofile "../lab.lua"
local t = lab.t

t.test("coupling loss and geometry follow the compass, the tilt and the gains", function()
  local result = t.simulate [[ntisim.system { layout = { kind = "none" }, channel = { shadowing_db = 0 },
    duration_s = 0.001, warmup_s = 0, setup = function(sim)
      sim:add_enb { x_m = 50, y_m = -20, azimuth_deg = 55, pattern = "3gpp-3d", height_m = 101.5, tilt_deg = 40 }
      sim:add_enb { x_m = 150, y_m = 980, pattern = "omni", gain_dbi = 5, power_dbm = 40 }
      sim:add_ue { x_m = 150, y_m = -20 }
    end }]]
  -- The UE is 100 m to the east: 35 degrees beside the beam and 5 below it, which cost 3 dB each.
  local loss_db, other_dbm, noise_dbm = 90.5 + 20 - 14 + 6, 40 + 5 - 128.1 - 20, -174 + 9 + lab.db(9e6)
  t.near(result:row "SELECT cell, coupling_loss_db, geometry_db FROM ue_results", { cell = 1,
    coupling_loss_db = loss_db, geometry_db = 46 - loss_db - lab.db(10 ^ (other_dbm / 10) + 10 ^ (noise_dbm / 10)),
  }, 1e-9)
end)

t.test("shadowing is shared by a site's sectors, partly by sites, and by places near each other", function()
  local count = 3000
  local result = lab.run([[duration_s = 0.001,
    channel = { shadowing_db = 6, shadowing_correlation = 0.3, decorrelation_m = 20 }]], ([[
    local first, sector, far, node = cell(), cell(0, { azimuth_deg = 120 }), cell(0, { x_m = 500 }), ue(0)
    local function shadow(enb, x_m, y_m)
      node:attach(enb)
      node:set { x_m = x_m, y_m = y_m }
      return (node:get "coupling_loss_db" - 100) / 6
    end
    local sums, count = { sector = 0, site = 0, place = 0 }, %d
    for _ = 1, count do
      local x, y = 1e7 * sim:random(), 1e7 * sim:random()
      local own = shadow(first, x, y)
      sums.sector = sums.sector + math.abs(own - shadow(sector, x, y))
      sums.site = sums.site + own * shadow(far, x, y)
      sums.place = sums.place + own * shadow(first, x + 12, y + 16)
    end
    for name, sum in pairs(sums) do sim:record(name, sum / count) end]]):format(count))
  local means = result:column "SELECT value FROM records ORDER BY name"
  t.near(means[1], math.exp(-1), lab.SIGMAS * math.sqrt(1.2 / count + 0.3 / 128), "places") -- of 128 waves
  t.equal(means[2], 0, "sectors")
  t.near(means[3], 0.3, lab.SIGMAS * math.sqrt(1.1 / count), "sites")
end)

-- The 5th, 50th and 95th percentiles of an independent calculation over 40,000 UEs.
local CASE1 = {
  ["3gpp-2d"] = { coupling_loss_db = { 88.8, 107.0, 120.4 }, geometry_db = { -3.56, 2.99, 14.56 } },
  ["3gpp-3d"] = { coupling_loss_db = { 93.8, 112.3, 127.9 }, geometry_db = { -1.95, 6.48, 19.36 } },
}

t.test("Case 1 has the reference's coupling loss and geometry", function()
  for pattern, columns in pairs(CASE1) do
    local result = t.simulate(([[ntisim.system { drops = 30, warmup_s = 0, duration_s = 0.001,
      phy = { interferers = 0 }, channel = { fading = "none" }, enb = { pattern = %q } }]])
      :format(pattern), "--jobs", "1")
    for column, expected in pairs(columns) do
      t.near(result:column(([[SELECT value FROM (SELECT %s AS value, row_number() OVER (ORDER BY %s) AS place
        FROM ue_results) WHERE place IN (855, 8550, 16245) ORDER BY place]]):format(column, column)),
        expected, column == "geometry_db" and 0.5 or 1, pattern .. " " .. column)
    end
  end
end)

-- The figures of TR 36.814 A.2.2, as the scenario recalls them.
t.test("a short case1-calibration is within 10% in the cell and 25% at the edge", function()
  local result = t.simulate("case1-calibration", "--set", "drops=3", "--set", "duration_s=0.5", "--jobs", "1",
    "--only", "2d-downlink", "--only", "3d-downlink")
  local rows = result:query "SELECT cell_se, edge_se FROM summary ORDER BY experiment"
  t.near({ rows[1].cell_se / 1.1, rows[2].cell_se / 1.5 }, { 1, 1 }, 0.1)
  t.near({ rows[1].edge_se / 0.026, rows[2].edge_se / 0.035 }, { 1, 1 }, 0.25)
end)

t.test("its uplink, on 21 cells, is within 15% in the cell", function()
  local result = t.simulate("case1-calibration", "--set", "drops=2", "--set", "duration_s=0.3", "--set",
    "layout.rings=1", "--jobs", "1", "--only", "2d-uplink", "--only", "3d-uplink")
  local rates = result:column "SELECT cell_se FROM summary ORDER BY experiment"
  t.near({ rates[1] / 0.74, rates[2] / 0.99 }, { 1, 1 }, 0.15)
end)

t.test("the instruction sets agree", function()
  t.write("case.lua", [[require("ntisim").system { layout = { rings = 1 }, ue = { per_cell = 4, receiver = "irc-sic" },
    enb = { antennas = 4 }, warmup_s = 0.1, duration_s = 0.2 }]])
  local baseline
  for _, isa in ipairs { "baseline", "avx2", "avx512" } do
    local run = t.shell(('NTISIM_ISA=%s "$NTISIM" run case.lua -o %s.db --quiet'):format(isa, isa))
    if baseline and run.status ~= 0 then
      t.contains(run.err, "processor")
    else
      local row = t.query(isa .. ".db", "SELECT * FROM drop_results JOIN runs USING (point)")[1]
      baseline = baseline or row
      t.equal(row.isa, isa)
      -- The runs share their channels, and differ in single blocks, whose sizes deviate by about their mean.
      t.near(row.cell_se / baseline.cell_se, 1, lab.SIGMAS * math.sqrt(2 / row.first_blocks), isa)
    end
  end
end)

t.done()
