-- ntisim redo: a result is made again from its file alone.
local t = dofile "../support.lua"

local function redo(words)
  return t.shell(('mkdir tmp; TMPDIR=$PWD/tmp "$NTISIM" redo %s; status=$?; rmdir tmp && exit $status'):format(words))
end

t.test("scripts, modules, data, swept schemes and the command line all come back", function()
  t.write("data/place.bin", "\0\255" .. string.pack("d", 120))
  t.write("data/empty", "")
  t.write("work/lib/speed.lua", "return 30")
  t.write("work/study.lua", [[local ntisim = require "ntisim" local s = ntisim.symbols(1)
    ntisim.link { name = "a, b=c", air = "uncoded", snr_db = { 0, 5 }, max_blocks = 100 }
    ntisim.system { drops = 2, ue = { speed_kmh = require "lib.speed" },]] .. t.SMALL .. [[
      sweep = { ["mimo.mode"] = { "tm2", ntisim.tram({ { s }, { ntisim.j * s } }, { name = "mine, too" }) } },
      setup = function(sim)
        assert(io.open "../data/empty" and not io.open "absent")
        sim:add_ue { x_m = string.unpack("d", io.open("../data/place.bin", "rb"):read "a", 3) }
      end }]])
  t.simulate("work/study.lua", "-o", "a.db", "--sweep", "mac.scheduler=rr,pf", "--set", "seed=7")
  t.write("work/lib/speed.lua", "return 60")
  t.simulate("work/study.lua", "-o", "a.db", "--only", "study", "--set", "mimo.mode=tm3", "--shard", "2/2")
  t.shell "rm -r data work"
  local before, result = t.read "a.db", redo "a.db"
  t.equal({ result.status, result.out }, { 0, "11 of 11 runs have the same rows in a-redone.db as in a.db\n" },
    result.err)
  t.equal({ t.files(), t.read "a.db" == before }, { { "a-redone.db", "a.db" }, true })
  t.ok(t.dump "a-redone.db" == t.dump "a.db")
  t.contains(redo "a.db -o b.db --only 'a, b=c'".out, "2 of 2 runs")
end)

t.test("rows that differ are named, and show in the status", function()
  t.simulate("ntisim.system {" .. t.SMALL .. "drops = 2 }", "-o", "a.db")
  t.sqlite("a.db", "UPDATE all_ue_results SET x_m = x_m * (1 + 1e-15) WHERE drop_index = 2 AND ue = 3")
  local result = redo "a.db"
  t.equal(result.status, 1)
  t.contains(result.out .. result.err, "1 of 2 runs", "drop 2 differs in ue_results")
  t.sqlite("a.db", "UPDATE all_ue_results SET x_m = NULL")
  t.contains(redo "a.db".out, "0 of 2 runs")
  t.sqlite("a.db", "UPDATE all_points SET version = '0.0.1'")
  t.contains(redo "a.db".out, "2 of 2 runs") -- what an earlier version did not give is no difference
  t.contains(redo "a.db -o ./a.db".err, "name a new one")
  t.contains(redo "a.db --only other".err, "no runs of such an experiment")
end)

t.test("a file with a full path is written back only on request, and never over another", function()
  t.write("seed.lua", "return 5")
  t.simulate(("ntisim.system { seed = dofile %q, %s }"):format(t.folder .. "/seed.lua", t.SMALL), "-o", "a.db")
  t.equal(redo "a.db -o 1.db".status, 0)
  t.write("seed.lua", "return 6")
  t.contains(redo "a.db -o 2.db --restore".err, "has changed since")
  t.shell "rm seed.lua"
  t.contains(redo "a.db -o 2.db".err, "--restore writes it there")
  t.equal({ redo "a.db -o 2.db --restore".status, t.read "seed.lua" }, { 0, "return 5" })
end)

t.test("an input is kept as it was read, or its loss is told", function()
  t.write("top", "first")
  t.write("late", "first")
  local result = t.run('io.open "top" ntisim.system {' .. t.SMALL .. [[setup = function()
    io.open "late" os.execute "echo second >top; echo second >late" end }]], "-o", "a.db")
  t.equal(result:column "SELECT content FROM input_files", { "first" })
  t.write("lost", "first of its kind")
  result = t.run("ntisim.system {" .. t.SMALL .. 'setup = function() io.open "lost" os.remove "lost" end }',
    "-o", "a.db", "--replace")
  t.contains(result.err, "no copy of lost")
  t.equal(result:value "SELECT count(*) FROM input_files", 0, "--replace has taken the earlier revision's along")
  t.contains(redo "a.db".err, "only the checksum of the input file lost")
end)

t.done()
