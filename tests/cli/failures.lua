-- Whatever ends a campaign, the file holds whole runs only, and the same command completes it.
local t = dofile "../support.lua"

local STUDY = 'local ntisim = require "ntisim" ntisim.system {' .. t.SMALL:gsub("0%.03", "0.005")
  .. "drops = 5, trace = { tb = true }, sweep = { seed = { 1, 2 } } }"
local COMMAND = '"$NTISIM" run study.lua -o kept.db -j 2'

t.write("study.lua", STUDY)
local whole_s = t.shell("date +%s%N; " .. COMMAND .. " -q; date +%s%N").out:gsub("(%d+)\n(%d+)\n", function(from, to)
  return (to - from) / 1e9
end)
local whole = t.folder .. "/kept.db"
local WHOLE_ROWS = t.dump(whole)

local RUN_TABLES = t.sqlite(whole, [[SELECT t.name FROM sqlite_master AS t, pragma_table_info(t.name) AS c
                                     WHERE t.type = 'table' AND t.name != 'all_runs' AND c.name = 'drop_index']])

--- Checks a copy, which leaves it to ntisim to mend the file itself. Gives the number of runs.
local function check_kept(log)
  t.shell "rm -f copy.db*; for file in kept.db*; do cp $file copy${file#kept}; done"
  local reported = t.occurrences(log, "finished")
  if reported == 0 and t.sqlite("copy.db", "SELECT count(*) FROM sqlite_master") == "0\n" then return 0 end
  local sql = { ("ATTACH '%s' AS whole; PRAGMA main.integrity_check; PRAGMA foreign_key_check"):format(whole) }
  for name in RUN_TABLES:gmatch "%S+" do
    local theirs = "SELECT * FROM whole." .. name
      .. " WHERE (point_id, drop_index) IN (SELECT point_id, drop_index FROM all_runs)"
    sql[#sql + 1] = ("%s EXCEPT SELECT * FROM %s; SELECT * FROM %s EXCEPT %s"):format(theirs, name, name, theirs)
  end
  sql[#sql + 1] = "SELECT 'stale' WHERE (SELECT total(drops) FROM summary) != (SELECT count(*) FROM runs)"
  sql[#sql + 1] = "SELECT point || '], drop ' || drop_index FROM runs"
  local stored = t.sqlite("copy.db", table.concat(sql, ";")):match "^ok\n(.*)"
  t.equal(stored and stored:gsub("seed=%d%], drop %d\n", ""), "", "the file is sound, and each run whole")
  for run in log:gmatch "finished study %[(.-) %(" do t.contains(stored, run .. "\n") end
  return t.occurrences(stored, "\n")
end

local function complete()
  local result = t.shell(COMMAND)
  t.equal(result.status, 0, result.err)
  t.ok(t.dump "kept.db" == WHOLE_ROWS, "the same rows")
  t.equal(t.shell "ls kept.db*".out, "kept.db\n")
end

t.test("kill -9 at 50 random moments", function()
  t.write("study.lua", STUDY)
  local cut_short = 0
  for moment = 1, 50 do
    local killed = t.shell(("%s & sleep %.4f; kill -KILL $!; wait"):format(COMMAND, math.random() * whole_s))
    local runs = check_kept(killed.err)
    cut_short = cut_short + (runs < 10 and 1 or 0)
    if moment % 5 == 0 then complete() end
    if moment % 5 == 0 or runs == 10 then t.shell "rm kept.db*" end
  end
  t.ok(cut_short > 0)
end)

t.test("Ctrl-C, which reaches the workers too", function()
  t.write("study.lua", STUDY:gsub("drops = 5,", [[%0 setup = function(sim)
    if sim.drop_index == 4 and os.getenv "PRESS" then io.popen "kill -INT 0":read "a" repeat until os.clock() > 20 end
  end,]]))
  local cut = t.shell("PRESS=1 setsid -w " .. COMMAND)
  t.equal({ cut.status, cut.err:find "failed" }, { 130 }, cut.err)
  t.contains(cut.err, "the same command does the rest")
  t.between(check_kept(cut.err), 2, 9)
  complete()
end)

-- A limit on the size of files fails a write as a full disk does, and needs no privilege.
t.test("no room for the results, from the start or after some runs", function()
  t.write("study.lua", 'local program = io.popen "echo $PPID":read "n"' .. STUDY:gsub("drops = 5,", [[%0
    setup = function(sim)
      if sim.drop_index == 4 and os.getenv "FULL" then os.execute("prlimit --fsize=40000 --pid " .. program) end
    end,]]))
  local cut = t.shell("prlimit --fsize=40000 " .. COMMAND)
  t.equal({ cut.status, check_kept(cut.err) }, { 1, 0 }, cut.err)
  cut = t.shell("FULL=1 " .. COMMAND)
  t.equal(cut.status, 1, cut.err)
  t.contains(cut.err, "failed: ", "kept.db: ", "as no more can be")
  t.between(check_kept(cut.err), 2, 9)
  complete()
end)

t.test("no room for a run's spool", function()
  t.write("study.lua", STUDY:gsub("drops = 5,", [[%0 setup = function(sim)
    if sim.drop_index == 2 and os.getenv "FULL" then os.execute "prlimit --pid $PPID --fsize=300" end end,]]))
  local cut = t.shell("FULL=1 " .. COMMAND)
  t.equal({ cut.status, check_kept(cut.err) }, { 1, 8 })
  t.contains(cut.err, "drop 2 failed: cannot spool the results")
  complete()
end)

t.test("a reader sees each stored run at once, and one that lingers holds nothing up", function()
  t.write("count", t.quote(t.program) .. " query kept.db 'SELECT count(*) FROM runs' --format csv | tail -n 1")
  t.write("linger", [[(echo "BEGIN; SELECT count(*) FROM runs;"
    timeout 60 sh -c 'until test -f over; do sleep 0.1; done') | sqlite3 -init /dev/null kept.db >lingering &
    until test -s lingering; do sleep 0.01; done]])
  local result = t.simulate("ntisim.system {" .. t.SMALL .. [[drops = 3, setup = function(sim)
    os.execute(sim.drop_index == 1 and "sh linger; sh count" or "sh count") end }]], "-o", "kept.db", "--jobs", 1)
  t.equal({ result.out, t.read "lingering", result:value "SELECT drops FROM summary" }, { "0\n1\n2\n", "0\n", 3 })
  t.shell "touch over; sleep 0.3"
end)

t.test("a second writer waits for the first", function()
  t.write("study.lua", STUDY)
  t.shell(COMMAND .. " --shard 1/5")
  local result = t.shell([[(echo "BEGIN IMMEDIATE; SELECT 1;"; sleep 0.5; echo "COMMIT;") | sqlite3 kept.db >locked &
    until test -s locked; do sleep 0.01; done; ]] .. COMMAND)
  t.equal({ result.status, check_kept(result.err) }, { 0, 10 })
end)

t.test("a run whose point another command has replaced is refused clearly", function()
  t.write("other.lua", 'require "ntisim".system { name = "study",' .. t.SMALL .. "}")
  local other = ("%q"):format(t.quote(t.program) .. " run other.lua -o kept.db")
  local result = t.run("ntisim.system {" .. t.SMALL .. "setup = function() os.execute(" .. other .. ") end }",
    "-o", "kept.db")
  t.equal({ result.status, result:value "SELECT name FROM scripts" }, { 1, "other.lua" })
  t.contains(result.err, "another command has put a new revision")
end)

t.done()
