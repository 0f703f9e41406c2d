-- Shards, and ntisim merge.
local t = dofile "../support.lua"

local STUDY = 'local extra = dofile "extra.lua" ntisim.system {' .. t.SMALL .. [[
    drops = 2, trace = { tb = true, csi = true }, sweep = { ["ue.speed_kmh"] = { 30, 3 } },
    seed = tonumber(os.getenv "SEED"), setup = function(sim) sim:record("extra", extra) end }
  ntisim.link { name = "a link", air = "uncoded", snr_db = { 5, 0 }, max_blocks = 100 }]]

local function shard(k, script)
  if not io.open(t.folder .. "/extra.lua") then t.write("extra.lua", "return 1") end
  return t.simulate(script or STUDY, "--shard", k .. "/3", "-o", k .. ".db")
end

t.test("one job, two jobs and three shards merged give the same rows; merging twice adds nothing", function()
  for k = 1, 3 do shard(k) end
  local rows = t.dump(t.simulate(STUDY, "--jobs", 1).database)
  t.ok(t.dump(t.simulate(STUDY, "--jobs", 2).database) == rows)
  t.contains(t.ntisim("merge", "all.db", "3.db").err, "added 2 runs", "4 runs are still missing")
  local merged = t.ntisim("merge", "all.db", "2.db", "1.db")
  t.equal({ merged.status, merged.out, merged.err:find "missing" }, { 0, "" })
  t.ok(t.dump "all.db" == rows)
  t.contains(t.ntisim("merge", "all.db", "all.db", "1.db", "2.db", "3.db", "1.db").err, "added 0 runs", "8 were there")
  t.ok(t.dump "all.db" == rows)
  t.equal(t.sqlite("all.db", "PRAGMA foreign_key_check; SELECT content FROM input_files"), "return 1\n")
  t.contains(t.run(STUDY, "-o", "all.db").err, "6 of 6 runs are already stored")
end)

local function refused(cause)
  t.ntisim("merge", "kept.db", "1.db")
  local before = t.read "kept.db"
  for _, words in ipairs { { "kept.db", "3.db", "2.db" }, { "new.db", "1.db", "3.db", "2.db" } } do
    local result = t.ntisim("merge", table.unpack(words))
    t.equal(result.status, 2, result.err)
    t.contains(result.err, "2.db", cause)
  end
  t.ok(t.read "kept.db" == before and not io.open(t.folder .. "/new.db"), "nothing is merged")
  t.shell "rm 2.db"
end

t.test("shards of one point that differ in where they came from are refused", function()
  shard(1)
  shard(3)
  t.shell 'SEED=2 "$NTISIM" run study.lua --shard 2/3 -o 2.db'
  refused "different values of the parameter seed"
  t.sqlite(shard(2).database, "UPDATE all_points SET version = '0.0.1'")
  refused "different versions of ntisim, 0.0.1 and"
  shard(2, STUDY .. " -- edited")
  refused "study [ue.speed_kmh=30] comes from different scripts"
  shard(2, STUDY .. " -- edited")
  t.equal(t.ntisim("merge", "1.db", "2.db").status, 2, "even if no point has runs in both")
  t.shell "rm 2.db"
  t.write("extra.lua", "return 2")
  shard(2)
  refused "different contents of the input file extra.lua"
end)

t.test("a newer or foreign file is refused untouched, on either side", function()
  shard(1)
  shard(3)
  t.sqlite(shard(2).database, "PRAGMA user_version = 99")
  refused "newer ntisim"
  t.sqlite("2.db", "CREATE TABLE mine (a)")
  local before = t.read "2.db"
  t.equal({ t.ntisim("merge", "2.db", "1.db").status, t.read "2.db" == before }, { 2, true })
  refused "not an ntisim database"
  refused "No such file"
end)

t.test("different studies share a file, and of a point only the latest revision is taken", function()
  local script = "ntisim.system { name = %q, seed = %d," .. t.SMALL .. "}"
  t.simulate(script:format("a", 1), "-o", "a.db")
  t.simulate(script:format("a", 2), "-o", "a.db")
  t.simulate(script:format("b", 3), "-o", "b.db")
  t.run(script:format("a", 4):gsub("seed", "setup = error, seed"), "-o", "b.db")
  t.equal(t.ntisim("merge", "all.db", "b.db", "a.db").status, 0)
  t.equal(t.sqlite("all.db", "SELECT experiment, seed FROM all_runs JOIN all_points USING (point_id)"), "b|3\na|2\n")
end)

t.test("a table and a column that merge has never heard of are taken along", function()
  for k, name in ipairs { shard(1).database, shard(2).database } do
    t.sqlite(name, ([[ALTER TABLE all_ue_results ADD mood; UPDATE all_ue_results SET mood = x'00ff';
      CREATE TABLE all_news (point_id, drop_index, row_index, news);
      INSERT INTO all_news SELECT point_id, drop_index, 1, %d FROM all_runs]]):format(k))
  end
  t.equal(t.ntisim("merge", "1.db", "2.db").status, 0)
  t.equal(t.sqlite("1.db", "SELECT sum(news) FROM all_news; SELECT DISTINCT hex(mood) FROM all_ue_results"),
    "6\n00FF\n")
end)

t.test("the batch script runs a shard, and then merges and finishes", function()
  t.write("extra.lua", "return 1")
  local rows = t.dump(t.simulate(STUDY .. ' ntisim.finish(function() print "the end" end)', "--set", "seed=5").database)
  local result = t.shell(([[export NTISIM SLURM_ARRAY_TASK_MIN=0 SLURM_ARRAY_TASK_MAX=2
    for id in 2 0 1; do SLURM_ARRAY_TASK_ID=$id sh %s study.lua --set seed=5 || exit; done
    sh %s study.lua --set seed=5]]):gsub("%%s", t.quote(t.source_folder .. "/cli/ntisim.sbatch")))
  t.equal({ result.status, t.occurrences(result.out, "the end") }, { 0, 1 }, result.err)
  t.contains(result.err, "6 of 6 runs are already stored")
  t.ok(t.dump "study.db" == rows)
end)

t.done()
