-- --until-ci95
local t = dofile "../support.lua"

local STUDY = "ntisim.system {" .. t.SMALL .. 'sweep = { ["ue.per_cell"] = { 3, 6 } } }'
STUDY = STUDY:gsub('%["ue.per_cell"%] = 2,', "")

t.test("each point stops once its interval is narrow enough, whatever the jobs or the interruptions", function()
  local result = t.simulate(STUDY, "--until-ci95", "6%", "--jobs", 1)
  local rows = result:query [[SELECT drops, cell_se_ci95 / cell_se AS share, value
                              FROM summary JOIN params USING (experiment, point) WHERE key = 'drops']]
  for _, row in ipairs(rows) do
    t.between(row.share, 0, 0.06)
    t.equal(row.value, row.drops)
  end
  t.ok(rows[1].drops > 10 and rows[1].drops ~= rows[2].drops)
  t.ok(result:value(("SELECT ci95(cell_se) / avg(cell_se) FROM drop_results WHERE point = 'ue.per_cell=3'"
    .. " AND drop_index <= %d"):format(rows[1].drops // 2)) > 0.06, "half as many would not have done")
  t.simulate(STUDY, "--shard", "2/2", "--set", "drops=4", "-o", "resumed.db")
  t.simulate(STUDY, "--until-ci95", "6%", "--jobs", 2, "-o", "resumed.db")
  t.ok(t.dump "resumed.db" == t.dump(result.database))
  t.equal(t.run(STUDY, "--until-ci95", "6%", "-o", "resumed.db").err:find "finished", nil)
end)

t.test("a width may be absolute, and of the cell edge", function()
  local result = t.simulate(STUDY, "--until-ci95", "edge_se=0.3", "--set", "ue.per_cell=1")
  t.between(result:value "SELECT edge_se_ci95 FROM summary", 0.1, 0.3)
  t.ok(result:value "SELECT drops FROM summary" > 5)
end)

t.test("--max-drops ends it with a warning", function()
  local result = t.simulate(STUDY, "--until-ci95", "0.1%", "--max-drops", 7)
  t.equal({ result:column "SELECT drops FROM summary", t.occurrences(result.err, "stops at 7 drops") }, { { 7, 7 }, 2 })
end)

t.test("a point with a failed run gets no more, and links alone are refused", function()
  local result = t.run("ntisim.system {" .. t.SMALL .. "setup = function(sim) assert(sim.drop_index ~= 2) end }",
    "--until-ci95", "0.1%")
  t.equal({ result.status, result:column "SELECT drop_index FROM runs" }, { 2, { 1, 3, 4, 5 } })
  t.run("ntisim.link { snr_db = 0 }", "--until-ci95", "2%"):refused "min_errors"
end)

t.done()
