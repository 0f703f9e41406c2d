-- No row depends on the number of threads. CONFIGURATIONS=500 draws more networks, and FIRST=77 starts at n77.
local t = dofile "../support.lua"
local drawing = dofile "draw.lua"

local FIRST, COUNT = tonumber(os.getenv "FIRST" or 1), tonumber(os.getenv "CONFIGURATIONS" or 20)
local BATCH = 10

local function check(script, ...)
  local one = t.simulate(script, "--threads", 1, ...)
  local three = t.simulate(script, "--threads", 3, "--jobs", 1, ...)
  t.ok(one:value "SELECT count(*) FROM tb_trace" > 0, "blocks were sent")
  local others = t.dump(three.database):gmatch "[^\n]*"
  for row in t.dump(one.database):gmatch "[^\n]*" do t.equal(others(), row) end
  t.equal(others(), nil)
  return one, three
end

for first = FIRST, FIRST + COUNT - 1, BATCH do
  local last = math.min(first + BATCH, FIRST + COUNT) - 1
  t.test(("random networks %d to %d have the same rows on three threads"):format(first, last), function()
    local declarations = {}
    for number = first, last do declarations[#declarations + 1] = drawing.draw(number) end
    t.write("walk.tcl", drawing.WALK)
    check(table.concat(declarations, "\n"), "--set", "layout.rings=1", "--set", "duration_s=0.025",
      "--set", "trace.csi=true")
  end)
end

t.test("so have an audit, a script's rules, and the order of its callbacks", function()
  local one, three = check [[
    for _, rules in ipairs { false, true } do
      ntisim.system { name = tostring(rules), direction = "both", layout = { rings = 1 }, ue = { per_cell = 2 },
        warmup_s = 0, duration_s = 0.02, phy = { audit = 0.05, estimation = "pilots" }, trace = { tb = true },
        enb = { joint_reception = true },
        mac = { scheduler = rules and function(claim) return claim.rate_bps * math.random() end or "pf" },
        setup = function(sim)
          sim:on("tb", function(block) sim:record("luck " .. block.ue, math.random()) end)
        end }
    end]]
  t.ok(one:value "SELECT count(*) FROM audit" > 0 and three:value "SELECT count(*) FROM records" > 0)
end)

t.test("a subframe gives all its blocks by cell, and then its reports by UE", function()
  local rows = t.simulate([[ntisim.system { layout = { rings = 1 }, ue = { per_cell = 2 }, warmup_s = 0,
    duration_s = 0.02, setup = function(sim)
      sim:on("tb", function(block) sim:record("order", block.cell) end)
      sim:on("csi", function(report) sim:record("order", 100 + report.ue) end)
    end }]], "--threads", 3):query "SELECT time_s, value FROM records"
  for i = 2, #rows do t.ok(rows[i].time_s > rows[i - 1].time_s or rows[i].value >= rows[i - 1].value) end
  t.ok(#rows > 500)
end)

t.test("a run has the threads asked for, or the jobs that are spare", function()
  local function threads(...)
    return t.simulate([[ntisim.system { layout = { rings = 1 }, ue = { per_cell = 1 }, warmup_s = 0, duration_s = 0.01,
      setup = function(sim) sim:at(0.005, function()
        sim:record("threads", tonumber(io.open "/proc/self/status":read "a":match "Threads:%s*(%d+)"))
      end) end }]], ...):column "SELECT value FROM records"
  end
  t.equal(threads("--threads", 3), { 3 })
  t.equal(threads("--jobs", 1), { 1 })
  t.equal(threads("--jobs", 4, "--set", "drops=2"), { 2, 2 })
  t.equal(threads("--jobs", 4, "--threads", 1), { 1 })
  t.contains(t.run("nti-ber", "--threads", 2, "--dry-run").err, "--threads leaves cores idle")
  t.run("case1", "--threads", 0):refused "--threads 0 is not allowed"
end)

t.done()
