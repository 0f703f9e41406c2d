-- Running again: kept runs, revisions and interruptions.
local t = dofile "../support.lua"

--- Each run prints its drop.
local function study(body, setup)
  return "ntisim.system {" .. t.SMALL .. (body or "") .. " setup = function(sim) io.write(sim.drop_index)"
    .. (setup or "") .. " end }"
end

local function again(script, ...)
  return t.run(script, "-o", "kept.db", "--quiet", "--jobs", 1, ...)
end

local REVISIONS = "SELECT revision FROM all_points JOIN all_runs USING (point_id)"

t.test("only the missing runs are done, to the same rows", function()
  t.equal(again(study()).out, "1")
  t.equal(again(study()).out, "")
  local grown = again(study(), "--set", "drops=3")
  t.equal({ grown.out, grown.err, grown:value "SELECT value FROM params WHERE key = 'drops'" }, { "23", "", 3 })
  t.equal(grown:everything(), t.simulate(study "drops = 3,"):everything())
  t.equal(again(study(), "--set", "seed=2"):column "SELECT point FROM summary", { "", "seed=2" })
end)

t.test("a value that is set is the same point as when it is swept", function()
  local script = study "sweep = { seed = { 1, 2 } },"
  t.equal({ again(script, "--set", "seed=2").out, again(script).out }, { "1", "1" })
end)

t.test("a changed script makes a revision, and --replace deletes the earlier ones", function()
  again(study "drops = 2,")
  local changed = again(study "seed = 2,")
  t.contains(changed.err, "the script changed", "revision 2")
  t.equal(changed:column(REVISIONS), { 1, 1, 2 })
  t.equal(changed:everything(), t.simulate(study "seed = 2,"):everything())
  t.equal(changed:row "SELECT revision, seed FROM runs", { revision = 2, seed = 2 })

  local replaced = again(study "seed = 2,", "--replace")
  t.equal({ replaced.out, replaced:column(REVISIONS) }, { "", { 2 } })
  replaced = again(study "seed = 3,", "--replace")
  t.equal(replaced:column(REVISIONS), { 3 })
  t.equal(replaced:row "SELECT (SELECT count(*) FROM scripts) AS scripts, count(*) AS ues FROM all_ue_results",
    { scripts = 1, ues = 6 })
end)

t.test("a revision that fails hides and deletes nothing", function()
  local before = again(study()):everything()
  local failed = t.run(study("", "error()"), "-o", "kept.db", "--replace")
  t.equal({ failed.status, failed.out }, { 2, "1" }, "the earlier revision's summary is not printed")
  t.equal(failed:everything(), before)
  t.equal(again(study()).out, "")
  t.equal(again(study "seed = 2,"):column(REVISIONS), { 1, 2 })
end)

t.test("a change in any file that was read makes a revision", function()
  local files = { "module.lua", "done.lua", "opened.txt", "in-setup.txt", "absent.txt" }
  for i = 1, 4 do t.write(files[i], "return 1") end
  local script = 'require "module" dofile "done.lua" io.open "opened.txt" io.open "absent.txt"'
    .. ' io.open("log.txt", "a"):write "more"' .. study("", 'for _ in io.lines "in-setup.txt" do end')
  again(script)
  for i, name in ipairs(files) do
    t.equal(again(script).out, "")
    t.write(name, "return 2")
    t.contains(again(script).err, name .. " changed", "revision " .. i + 1)
  end
end)

t.test("so does a parameter or a scheme that comes from elsewhere", function()
  t.write("a.lua", 'local ntisim = require "ntisim" local s = ntisim.symbols(1)' .. study [[
    seed = tonumber(os.getenv "SEED"), mimo = { mode = ntisim.tram { { s }, { s * tonumber(os.getenv "GAIN") } } },]])
  t.equal(t.shell 'SEED=1 GAIN=1 "$NTISIM" run a.lua -q'.err, "")
  t.contains(t.shell 'SEED=2 GAIN=1 "$NTISIM" run a.lua -q'.err, "the parameter seed changed")
  t.contains(t.shell 'SEED=2 GAIN=-1 "$NTISIM" run a.lua -q'.err, "the definition of a scheme changed")
end)

t.test("after a signal no worker is left, and the same command completes the file", function()
  -- The second run notes its process, signals the program, and would then go on for a long time.
  local script = 'local program = io.popen "echo $PPID":read "n"' .. study("drops = 3,", [[
    if sim.drop_index == 2 and os.getenv "SIGNAL" then
      os.execute("echo $PPID >worker; kill -$SIGNAL " .. program)
      while os.clock() < 20 do end
    end]])
  local whole = t.simulate(script):everything()
  for signal, status in pairs { INT = 130, TERM = 130, KILL = 128 + 9 } do
    local cut = t.shell("rm -f *.db; mkdir tmp; TMPDIR=$PWD/tmp SIGNAL=" .. signal .. [[ \
      "$NTISIM" run study.lua -o kept.db -j 1; status=$?
      for wait in $(seq 100); do
        grep -qs "^State:.[RSD]" /proc/$(cat worker)/status || { rm worker; break; }
        sleep 0.05
      done
      rmdir tmp; exit $status]])
    t.equal(cut.status, status, signal)
    t.ok(signal == "KILL" or #t.files() == 2, "no log is left")
    local resumed = again(script)
    t.equal({ resumed.out, t.files() }, { "23", { "kept.db", "study.lua" } })
    t.equal(resumed:everything(), whole)
  end
end)

t.test("Ctrl-C at the top level also gives 130", function()
  t.equal(t.run 'io.popen "kill -INT $PPID":read "a" os.exit(0)'.status, 130)
end)

t.test("two commands can write one file", function()
  local alone = t.simulate(study "drops = 6,"):everything()
  local both = t.shell '"$NTISIM" run study.lua -o kept.db & "$NTISIM" run study.lua -o kept.db && wait $!'
  t.equal(both.status, 0, both.err)
  t.equal(again(study "drops = 6,"):everything(), alone)
end)

t.test("someone else's file is refused untouched", function()
  t.write("kept.db", "notes")
  local result = again(study())
  t.equal({ result.status, t.read "kept.db" }, { 2, "notes" })
  t.contains(result.err, "kept.db is not an ntisim database")
end)

t.done()
