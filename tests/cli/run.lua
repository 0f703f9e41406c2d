-- ntisim run: points, workers, output and failures.
local t = dofile "../support.lua"

local function small(body)
  return "ntisim.system {" .. t.SMALL .. (body or "") .. "}\n"
end

local SPEEDS = 'sweep = { ["ue.speed_kmh"] = { 30, 3, 120 } },'

t.test("a run prints its summary in declared order, then finishes, and leaves one file", function()
  t.write("speeds.lua", 'local ntisim = require "ntisim" print "top"' .. small(SPEEDS) .. [[
    ntisim.finish(function(db, points)
      local rows = db:query("SELECT point, NULL AS gone FROM summary WHERE experiment = ?", points[1].experiment)
      print("finish", #points, rows[1].point, rows[2].point, points[3].point, rows[1].gone)
    end)]])
  local result = t.shell 'mkdir tmp && TMPDIR=$PWD/tmp "$NTISIM" run speeds.lua && rmdir tmp'
  t.equal({ result.status, t.files() }, { 0, { "speeds.db", "speeds.lua" } })
  t.ok(result.out:find "^top\nexperiment +point +direction +drops +cells +ues +cell_se")
  t.ok(result.out:find "=30 +downlink +1 +3 +6 .*=3 .*=120 .*finish")
  t.contains(result.out, "\nfinish\t3\tue.speed_kmh=30\tue.speed_kmh=3\tue.speed_kmh=120\tnil\n")
  t.equal({ t.occurrences(result.out, "top"), t.occurrences(result.err, "finished"), result.err:find "\r" }, { 1, 3 })
end)

t.test("the same seed gives the same rows, whatever the jobs or shards", function()
  local script = "local places = { a = 50, b = -90, c = 130, d = 170, e = math.random(200), f = -250 }\n" ..
    small(SPEEDS .. [[drops = 2, setup = function(sim)
      for _, x_m in pairs(places) do sim:add_ue { x_m = x_m, y_m = 100 * math.random() + sim:random() } end
      places.g = 300
    end]])
  local serial = t.simulate(script, "--jobs", 1)
  t.equal(serial:column "SELECT DISTINCT ues FROM summary", { 12 }, "no run sees what another did to the Lua state")
  t.equal(t.simulate(script, "--jobs", 5):everything(), serial:everything())
  local sharded
  for done, shard in ipairs { "3/3", "1/3", "2/3" } do
    sharded = t.simulate(script .. "ntisim.finish(error)", "--shard", shard, "-o", "shards.db")
    t.equal(sharded:value "SELECT count(*) FROM runs", 2 * done)
  end
  t.equal(sharded:everything(), serial:everything())
  local TOTAL = "SELECT sum(throughput_mbps) FROM ue_results"
  t.ok(t.simulate(script, "--set", "seed=2"):value(TOTAL) ~= serial:value(TOTAL), "another seed gives other rows")
end)

t.test("with many workers the summary lags, and is whole at the end", function()
  local script = small "drops = 35,":gsub("0%.03", "0.002")
  local SUMMARY = "SELECT * FROM summary"
  t.equal(t.simulate(script, "--jobs", 32):query(SUMMARY), t.simulate(script, "--jobs", 2):query(SUMMARY))
end)

t.test("the command line wins over the script, and labels its points", function()
  local script = small(SPEEDS .. "enb = { power_dbm = 40 }")
  local function points(...) return t.simulate(script, ...):column "SELECT point FROM summary" end
  t.equal(points("--set", "ue.speed_kmh=5.0", "--set", "drops=2"), { "ue.speed_kmh=5" })
  t.equal(points("--sweep", "ue.speed_kmh=7,8", "--set", "ue.speed_kmh=9"), { "ue.speed_kmh=9" })
  t.equal(points("--sweep", "ue.speed_kmh=8,7", "--sweep", "mac.scheduler=rr,pf"), { "mac.scheduler=rr, ue.speed_kmh=8",
    "mac.scheduler=rr, ue.speed_kmh=7", "mac.scheduler=pf, ue.speed_kmh=8", "mac.scheduler=pf, ue.speed_kmh=7" })
  t.equal(t.simulate(script, "--set", "enb.power_dbm=30"):column "SELECT value FROM params WHERE key = 'enb.power_dbm'",
    { 30, 30, 30 })
end)

t.test("--only picks experiments, and --dry-run lists runs without doing them", function()
  local script = small 'name = "a"' .. small 'name = "b", drops = 2' .. small 'name = "c"'
  local dry = t.run(script .. "ntisim.finish(error)", "--dry-run")
  t.equal({ dry.status, t.occurrences(dry.out, "to run"), t.files() }, { 0, 4, { "study.lua" } })
  t.equal(t.simulate(script, "--only", "c", "--only", "b", "-o", "x.db"):column "SELECT experiment FROM runs",
    { "b", "b", "c" })
  dry = t.run(script, "--dry-run", "-o", "x.db")
  t.equal({ t.occurrences(dry.out, "to run"), t.occurrences(dry.out, "stored") }, { 1, 3 })
end)

t.test("--dry-run's estimate of memory is near the peak, and a long trace does not raise that", function()
  local script = [[ntisim.system { warmup_s = 0, duration_s = 0.01, setup = function(sim)
    sim:at(sim:param "duration_s" - 0.001, function() os.execute "grep VmHWM /proc/$PPID/status" end) end }
    ntisim.finish(function() os.execute "grep VmHWM /proc/$PPID/status" end)]]
  local function peaks_mib(...)
    local worker, writer = t.simulate(script, ...).out:match "(%d+) kB.-(%d+) kB"
    return { worker / 1024, writer / 1024 }
  end
  for _, set in ipairs { "layout.rings=1", "ue.antennas=4" } do
    local estimate_mib = t.run(script, "--dry-run", "--set", set).out:match "to run +(%d+)\n"
    t.between(estimate_mib / peaks_mib("--set", set)[1], 0.6, 1.6, set)
  end
  local function traced(duration_s)
    return peaks_mib("--set", "layout.rings=0", "--set", "trace.tb=true", "--set", "duration_s=" .. duration_s)
  end
  -- The heap is in huge pages, so a peak moves in steps of 2 MiB with where it happens to lie.
  t.near(traced(5), traced(1), 4.5, "the worker's and the writer's, with 15 MiB more of rows")
end)

t.test("the estimate of memory counts a site list's cells, and hotspots", function()
  local function estimate_mib(...) return tonumber(t.run("case1", "--dry-run", ...).out:match "to run +(%d+)\n") end
  local rows = { "x,y" }
  for site = 1, 19 do rows[site + 1] = ("%d,%d"):format(500 * (site % 5), 500 * (site // 5)) end
  t.write("sites.csv", table.concat(rows, "\n"))
  t.equal(estimate_mib("--set", "layout.file=sites.csv"), estimate_mib(), "as many as in Case 1")
  t.ok(estimate_mib("--set", "hotspot.per_cell=10") > estimate_mib())
end)

t.test("-j takes its number without a space too", function()
  t.equal(t.run("case1", "--dry-run", "-j1").status, 0)
end)

t.test("wrong options are refused before anything is written", function()
  for _, case in ipairs {
    { "nearest is 'ue.antennas'", "--set", "ue.antenas=2" },
    { "--set: carrier.bandwidth_mhz = 7 is not allowed", "--set", "carrier.bandwidth_mhz=7" },
    { "--set: mode tm4", "--set", "mimo.mode=tm4", "--set", "enb.antennas=1" },
    { "KEY=VALUE", "--set", "seed" },
    { "there is no value", "--sweep", "seed=" },
    { "given twice", "--set", "seed=1", "--set", "seed=2" },
    { "has 1 twice", "--sweep", "seed=1,1.0" },
    { "belongs to one node", "--set", "enb.x_m=1" },
    { "no such experiment; the script declares study", "--only", "other" },
    { "--jobs 0", "--jobs", "0" },
    { "K from 1 to N", "--shard", "0/2" },
    { "K from 1 to N", "--shard", "3/2" },
    { "K from 1 to N", "--shard", "1" },
    { "a share such as 2%", "--until-ci95", "0" },
    { "a share such as 2%", "--until-ci95", "jain=2%" },
    { "a share such as 2%", "--until-ci95", "2 percent" },
    { "cannot go with --shard", "--until-ci95", "2%", "--shard", "1/2" },
    { "--max-drops 1 is not allowed", "--until-ci95", "2%", "--max-drops", "1" },
    { "--set drops=9", "--max-drops", "9" },
    { "--sets", "--sets", "seed=1" },
    { "too many", "more.lua" },
    { "no/such/folder.db", "-o", "no/such/folder.db" },
  } do
    t.run(small(), table.unpack(case, 2)):refused(case[1])
  end
  t.run "nowhere":refused "neither a file nor a bundled scenario"
end)

t.test("NTISIM_ISA picks the kernels", function()
  t.write("a.lua", 'local ntisim = require "ntisim"' .. small())
  local wrong = t.shell 'NTISIM_ISA=mmx "$NTISIM" run a.lua'
  t.equal({ wrong.status, t.files() }, { 2, { "a.lua" } })
  t.equal(t.shell 'NTISIM_ISA=baseline "$NTISIM" run a.lua'.status, 0)
  t.equal(t.query("a.db", "SELECT isa FROM runs"), { { isa = "baseline" } })
end)

t.test("a script without experiments writes no database", function()
  local result = t.run 'print "hello" ntisim.finish(function(db) print(#db:query "SELECT * FROM summary") end)'
  t.equal({ result.status, result.out, result.err, t.files() }, { 0, "hello\n0\n", "", { "study.lua" } })
end)

t.test("paths are relative to the script, and each run reads an open file for itself", function()
  t.write("sub/module.lua", "return 1")
  t.write("sub/file.lua", "return 2")
  t.write("sub/data.txt", "3 " .. (" "):rep(10000) .. "4 5")
  t.write("sub/main.lua", '\u{FEFF}local ntisim, data = require "ntisim", io.open "data.txt" print(data:read "n")' ..
    small 'drops = 3, setup = function() print(require "module" + dofile "file.lua", data:read "n") end')
  t.equal(t.ntisim("run", "sub/main.lua", "--quiet").out, "3\n" .. ("3\t4\n"):rep(3))
  t.equal(t.files(), { "main.db", "sub" })
end)

t.test("long output from several workers arrives in whole lines", function()
  local result = t.simulate(small [[drops = 3, setup = function(sim)
    for _ = 1, 3000 do print(tostring(sim.drop_index):rep(99)) end
  end]], "--jobs", 3)
  for drop = 1, 3 do t.equal(t.occurrences(result.out, tostring(drop):rep(99) .. "\n"), 3000) end
end)

t.test("a model's warning comes once for the whole command", function()
  local result = t.simulate(small "drops = 3, setup = function(sim) sim:add_ue { x_m = 1e5 } end")
  t.equal(t.occurrences(result.err, "warning:"), 1)
end)

t.test("a run that fails leaves the others, and shows in the status", function()
  for _, case in ipairs {
    { "error 'boom'", 2, "study.lua:2: boom\nstack traceback:" },
    { "os.execute 'kill -KILL $PPID'", 1, "its process was ended by signal 9" },
    { "os.exit(0)", 1, "its process exited with status 0 before the run was over" },
  } do
    local result = t.run(small("drops = 3, setup = function(sim) sim:record('x', 1)\n" ..
      "if sim.drop_index == 2 then sim:at(0.02, function() " .. case[1] .. " end) end end") ..
      "ntisim.finish(function() print 'finish' end)", "--jobs", 1)
    t.equal(result.status, case[2])
    t.contains(result.err, "study, drop 2 failed: " .. case[3], "1 of 3 runs failed")
    t.equal(result:column "SELECT drop_index FROM records", { 1, 3 })
    t.equal({ result:value "SELECT drops FROM summary", result.out:find "finish" }, { 2 })
  end
end)

t.test("an error in a finish function loses nothing", function()
  for sql, cause in pairs { ["SELECT nope FROM runs"] = "no such column", ["DELETE FROM all_runs"] = "read-only",
    ["SELECT ?"] = "1 placeholders" } do
    local result = t.run(small() .. ("ntisim.finish(function(db) db:query %q end)"):format(sql))
    t.equal({ result.status, result:value "SELECT count(*) FROM runs" }, { 2, 1 })
    t.contains(result.err, "study.lua:2:", cause)
  end
end)

t.test("a terminal gets a bar with the time left", function()
  t.write("a.lua", 'local ntisim = require "ntisim"' .. small [[drops = 2,
    setup = function(sim) sim:at(0.03, function() os.execute "sleep 0.25" end) end]])
  local result = t.shell [[NTISIM=$NTISIM TERM=xterm script -qec '"$NTISIM" run a.lua -j 1' /dev/null]]
  t.equal(result.status, 0)
  t.ok(result.out:find "%[#+%.+%] +%d+%%  1 of 2 runs, %d+ s left", result.out)
  t.contains(result.out, "\r\27[Kexperiment")
end)

t.test("no process has a second thread", function()
  t.write("a.lua", 'local ntisim = require "ntisim"'
    .. ' local function threads() os.execute "ls /proc/$PPID/task | wc -l" end threads()' .. small "setup = threads")
  t.equal(t.shell 'OPENBLAS_NUM_THREADS=4 "$NTISIM" run a.lua --quiet'.out, "1\n1\n")
end)

t.done()
