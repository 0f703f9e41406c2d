-- A script's own algorithms.
local lab = dofile "../lab.lua"
local t = lab.t

local function rows(result, point)
  return result:query(([[SELECT direction, ue, delivered_bits, dropped_bits, pending_bits FROM ue_results
    WHERE point LIKE '%%%s%%']]):format(point or ""))
end

t.test("proportional fair in Lua gives the rows of the built-in one, for pairs and clusters too", function()
  for _, mode in ipairs { "nti", "tm9", "tm10" } do
    local result = t.simulate(([[ -- a name is taken from the start of a line
      local function fair(claim) return claim.rate_bps / claim.average_bps end
      ntisim.system { layout = { rings = 0 }, ue = { per_cell = 4 }, warmup_s = 0, duration_s = 0.08,
        direction = "both",
        mimo = { mode = "%s" }, uplink = { mimo = { max_users = 2 } },
          sweep = { ["mac.scheduler"] = { "pf", fair } } }]])
      :format(mode))
    t.ok(#rows(result, "=function fair") == 24)
    t.equal(rows(result, "=function fair"), rows(result, "=pf"), mode)
  end
end)

t.test("only the order of priorities counts, whatever their sign, and pairs still form", function()
  local result = t.simulate [[
    local function by(scale, shift)
      return function(claim) return scale * math.log(claim.rate_bps / claim.average_bps) + shift end
    end
    ntisim.system { layout = { rings = 0 }, ue = { per_cell = 6 }, warmup_s = 0.05, duration_s = 0.1,
      direction = "both",
      mimo = { mode = "tm9" }, enb = { antennas = 4 }, uplink = { mimo = { max_users = 2 } },
      sweep = { ["mac.scheduler"] = { "pf", by(1, -100), by(1e300, 0), function() return 0 end } } }]]
  t.equal(rows(result, "shift:-100"), rows(result, "scale:1e+300"))
  for _, row in ipairs(result:query [[SELECT * FROM summary
    JOIN (SELECT direction, cell_se AS pf FROM summary WHERE point LIKE '%=pf') USING (direction)]]) do
    t.ok(row.shared_share > 0.05 and row.cell_se > 0.6 * row.pf, row.point .. " " .. row.direction)
  end
end)

t.test("a priority knows the UE, the group and the queue, and false refuses a group", function()
  local result = lab.run([[traffic = { kind = "none", delay_budget_ms = 70 }, mac = { scheduler = function(claim)
    if claim.time_s == 0.03 and claim.group == 1 then
      print(claim.direction, claim.cell, claim.ue, claim.queued_bits, claim.delay_s, claim.budget_s)
    end
    return claim.time_s >= 0.03 and claim.group == 2 + claim.ue and -1
  end }]], "cell(-30) cell() ue(10) local node = ue(10) sim:at(0.02, function() node:send(900) end)")
  t.contains(result.out, "downlink\t2\t2\t7200.0\t0.01\t0.07\n")
  t.equal(result:query "SELECT DISTINCT first_prb, prbs FROM tb_trace WHERE transmission = 1",
    { { first_prb = 9, prbs = 3 } })
end)

t.test("a selection chooses among the candidates, in a link too", function()
  local result = t.simulate(([[
    local function open_loop(candidates)
      for _, candidate in ipairs(candidates) do if candidate.open_loop then return candidate end end
      return 1
    end
    local sweep = { ["mimo.selection"] = { "ue", function() return 1 end, open_loop } }
    ntisim.system { name = "net", direction = "both", %s sweep = sweep }
    ntisim.link { snr_db = { 5 }, max_blocks = 30, phy = { model = "abstract" },
      mimo = { selection = open_loop } }]]):format(t.SMALL))
  t.equal(result:column "SELECT delivered_bits FROM ue_results WHERE point = 'mimo.selection=function'",
    result:column "SELECT delivered_bits FROM ue_results WHERE point = 'mimo.selection=ue'")
  t.equal(result:query [[SELECT scheme FROM scheme_usage WHERE (point LIKE '%open_loop' OR experiment != 'net')
    AND direction = 'downlink' AND scheme NOT LIKE 'sfbc%' AND scheme NOT LIKE '%cdd%']], {})
end)

t.test("a path loss that is the built-in formula gives its rows", function()
  local result = t.simulate(([[ntisim.system { %s direction = "both", sweep = { ["channel.path_loss"] = { "3gpp-macro",
    function(distance_m, path)
      assert(path.enb_height_m == 32 and path.ue_height_m == 1.5 and path.frequency_ghz == 2)
      return 128.1 + 37.6 * math.log(distance_m / 1000, 10)
    end } } }]]):format(t.SMALL))
  t.equal(rows(result, "=function"), rows(result, "=3gpp-macro"))
end)

t.test("a source gives each packet and the wait for the next, and may remove its UE", function()
  local result = lab.run([[direction = "both", traffic = { kind = function(node, direction, time_s)
    if time_s > 0.05 then return node:remove() end
    return direction == "uplink" and 7 or 100 + node.id, time_s < 0.02 and 0.0125 or node.id == 2 and 0.04 or nil
  end }]], "cell() ue(20) print(type(ue(20):get 'traffic'))")
  t.contains(result.out, "function")
  t.equal(result:column "SELECT offered_bits / 24 FROM ue_results", { 101, 102, 7, 7 })
  t.equal(result:column "SELECT DISTINCT arrival_s FROM transfers ORDER BY 1", { 0, 0.0125, 0.025 })
  t.equal(result:column "SELECT ues FROM cell_results", { 1, 1 })
end)

t.test("a handover rule is told the filtered powers on one element", function()
  local result = lab.run([[handover = { rule = function(m)
    if m.time_s == 0.04 then print(("%d %.2f %d %.2f %d"):format(m.cell, m.rsrp_dbm, m.neighbours[1].cell,
      m.neighbours[1].rsrp_dbm, #m.neighbours)) end
  end }]], "for level_db = -10, 0 do cell(level_db) end ue(20)")
  local dbm = -174 + lab.db(15e3) + 60
  t.contains(result.out, ("11 %.2f 10 %.2f 8"):format(dbm, dbm - 1))
end)

t.test("nonsense from a function fails the run at the function's line", function()
  local RETURNS = {
    ["mac.scheduler"] = { "", "0 / 0", "math.huge", "'3'", "true" }, ["mimo.selection"] = { "", "9", "1.5", "{}",
      "0 / 0" },
    ["channel.path_loss"] = { "", "-1", "0 / 0", "math.huge" }, ["handover.rule"] = { "0", "99", "true" },
    ["traffic.kind"] = { "-1, 1", "1.5", "1, -1", "1, 0 / 0", "1 << 50" },
  }
  for key, returns in pairs(RETURNS) do
    for _, given in ipairs(returns) do
      local result = t.run(('ntisim.system { %s\n["%s"] = function() return %s end }'):format(t.SMALL, key, given))
      t.contains(result.err, ("study.lua:2: the function for %s must give"):format(key))
      t.equal(result.status, 2)
    end
    t.contains(t.run(('ntisim.system { %s ["%s"] = function()\n\nerror "boom" end }'):format(t.SMALL, key)).err,
      "study.lua:3: boom")
  end
  t.contains(t.run 'ntisim.link { snr_db = { 5 },\nmimo = { selection = function() end } }'.err,
    "study.lua:2: the function")
end)

t.test("a function that decides may read the nodes, but not change them or itself without end", function()
  local study = [[local sim ntisim.system { %s setup = function(s) sim = s end, ["%s"] = function()
    %s return 100 end }]]
  for _, call in ipairs { "sim:add_enb {}", "sim:ues()[1]:set { x_m = 5 }", "sim:ues()[1]:remove()" } do
    for _, key in ipairs { "channel.path_loss", "mac.scheduler", "handover.rule" } do
      t.contains(t.run(study:format(t.SMALL, key, call)).err, "study.lua:2: a function that decides")
    end
  end
  t.contains(t.run(study:format(t.SMALL, "channel.path_loss", 'sim:ues()[1]:get "cell"')).err, "stack overflow")
  t.simulate(study:format(t.SMALL, "mac.scheduler", 'sim:ues()[1]:get "geometry_db"'))
end)

t.test("a UE that has long been removed is still refused at the script's line", function()
  t.contains(t.run(([[ntisim.system { %s setup = function(sim) local ue = sim:ues()[2]
    sim:at(0.01, function() ue:remove() end)
    sim:at(0.039, function() ue:get "x_m" end) end }]]):format(t.SMALL)).err, "study.lua:3: UE 2 has been removed")
end)

t.test("functions have labels that outlast an edit, and resume and redo as any value does", function()
  local study = [[%s
    local function power(alpha)
      return function(claim) return claim.rate_bps ^ alpha end
    end
    local function waiting(claim) return claim.waited_s end
    ntisim.system { %s sweep = { ["mac.scheduler"] = { power(1), power(-1), waiting,
      function() return 1 end, function(claim) return claim.ue end } } }]]
  local function revisions(prefix)
    return lab.by_value(t.simulate(study:format(prefix, t.SMALL), "-o", "kept.db"), "revision", "runs")
  end
  local first = { ["function alpha:1"] = 1, ["function alpha:-1"] = 1, ["function waiting"] = 1, ["function"] = 1,
    ["function #2"] = 1 }
  t.equal({ revisions "", revisions "" }, { first, first })
  for label in pairs(first) do first[label] = 2 end
  t.equal(revisions "\n\n", first)
  local redone = t.ntisim("redo", "kept.db")
  t.equal(redone.status, 0, redone.err)
end)

t.done()
