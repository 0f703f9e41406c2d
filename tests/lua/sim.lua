-- The sim object, and its eNBs and UEs.
local t = dofile "../support.lua"

--- `body` starts on line 2, with `enb` and `ue` 100 m apart. The run lasts 50 ms.
local function script(body)
  return 'ntisim.system { layout = { kind = "none" }, warmup_s = 0, duration_s = 0.05, channel = { shadowing_db = 0,'
    .. ' fading = "none" }, setup = function(sim) local enb = sim:add_enb { pattern = "omni" }'
    .. ' local ue = sim:add_ue { x_m = 100, traffic = "none" }\n' .. body .. "\nend }"
end

local function printed(body)
  return t.simulate(script(body)).out
end

t.test("events run in order of time, then of scheduling", function()
  t.equal(printed [[
    local function say(word) return function() io.write(word, "@", sim:now(), " ") end end
    sim:at(0.02, say "b")
    sim:at(0.01, function() say "a"() sim:after(0.01, say "c") sim:at(sim:now(), say "now") end)
    sim:every(0.0225, say "tick")
    sim:at(7, say "late")]], "a@0.01 now@0.01 b@0.02 c@0.02 tick@0.0225 tick@0.045 ")
end)

t.test("an event can be cancelled, even from within", function()
  t.equal(printed [[
    local never, past = sim:at(0.02, error), sim:at(0, function() end)
    sim:at(0.01, function() print(never:cancel(), never:cancel(), past:cancel()) end)
    local ticker
    ticker = sim:every(0.015, function() print(sim:now()) if sim:now() > 0.02 then ticker:cancel() end end)]],
    "true\tfalse\tfalse\n0.015\n0.03\n")
end)

t.test("a period that is no whole number of nanoseconds does not drift", function()
  t.equal(printed [[
    local count = 0
    sim:every(1e-5 / 3, function() count = count + 1 if count == 12000 then print(sim:now()) end end)]], "0.04\n")
end)

t.test("stop ends the run, and keeps its results", function()
  local result = t.simulate(script "sim:at(0.02, function() sim:stop() end) sim:at(0.03, error)")
  t.equal(result:row "SELECT simulated_s, measured_s FROM runs, drop_results",
    { simulated_s = 0.02, measured_s = 0.02 })
end)

t.test("records keep their time and type", function()
  local result = t.simulate(script [[
    sim:at(0.01, function()
      for _, value in ipairs { 1 << 60, 0.1, "007", true, 0 / 0 } do sim:record("it's", value) end
    end)]])
  t.equal(result:column "SELECT quote(value) FROM records WHERE time_s = 0.01 AND name = 'it''s'",
    { "1152921504606846976", "0.1", "'007'", "1", "NULL" })
end)

t.test("a trace callback gets the rows that the table does", function()
  local result = t.simulate(script [[
    ue:send(5000)
    sim:on("tb", function(row) sim:record(row.scheme, row.decoded == true and row.tbs) end)
    sim:on("ue_result", function(row) print(row.ue, row.delivered_bits) end)]], "--set", "trace.tb=true")
  t.equal(result.out, "1\t40000\n")
  t.equal(result:query "SELECT time_s, name, value FROM records",
    result:query "SELECT time_s, scheme AS name, tbs * decoded AS value FROM tb_trace")
end)

t.test("parameters and nodes can be read and set", function()
  local result = t.simulate(script [[
    print(sim:param "duration_s", sim:param "ue.antennas", sim:param "trace.tb", sim:param "mac.mcs", sim.drop_index)
    print(enb.id, enb:get "pattern", enb:get "enb.power_dbm", ue:get "traffic", ue:get "cell", enb, ue)
    local other = sim:add_ue { y_m = 50, speed_kmh = 30, traffic = { kind = "cbr", rate_mbps = 2 } }
    other:set { traffic = { rate_mbps = 4 } }
    print(other.id, other:get "speed_kmh", other:get "traffic.rate_mbps", sim:ues()[2] == other, #sim:enbs())
    ue:set { x_m = 1000 }]])
  t.equal(result.out, "0.05\t2\tfalse\tnil\t1\n1\tomni\t46\tnone\t1\teNB 1\tUE 1\n2\t30\t4\ttrue\t1\n")
  local ues = result:query "SELECT * FROM ue_results"
  t.near(ues[1].coupling_loss_db, 128.1 + 20, 0.1, "the macro model at 1 km, and the building")
  t.near(ues[2].offered_bits, 4e6 * 0.05, 4e6 * 0.001)
end)

t.test("a UE can be attached and removed", function()
  local result = t.simulate(script [[
    ue:attach(sim:add_enb { x_m = 900 })
    local leaver = sim:add_ue { x_m = 50 }
    sim:at(0.02, function() leaver:remove() print(#sim:ues(), ue:get "cell") end)]], "--set", "trace.tb=true")
  t.equal(result.out, "1\t2\n")
  t.equal(result:value "SELECT max(time_s) FROM tb_trace WHERE ue = 2", 0.019)
end)

t.test("nonsense is a Lua error at its line", function()
  local cases = {
    { "sim:at(0.005, print)", "into the past" },
    { "sim:at(0 / 0, print)", "the time must be" },
    { "sim:at(1e300, print)", "the time must be" },
    { "sim:after(-1, print)", "the delay must be" },
    { "sim:every(0, print)", "the period must be" },
    { "sim:at(1)", "the callback must be a function, not nil" },
    { "sim.at(1, print)", "call it with a colon" },
    { 'sim:on("tbs", print)', "no trace point is named 'tbs'; there are tb, csi" },
    { 'sim:record("x", {})', "a number, a boolean or a string" },
    { 'sim:record("a\\0b", 1)', "the record's name" },
    { "sim:random(6)", "takes no range" },
    { 'sim:param "ue.antenas"', "nearest is 'ue.antennas'" },
    { 'sim:param "ue.x_m"', "belongs to one node" },
    { "sim:add_ue { speed = 3 }", "nearest is 'ue.speed_kmh'" },
    { "sim:add_ue { x_m = {} }", "ue.x_m cannot be an empty table" },
    { 'sim:add_ue { traffic = "none", ["traffic.kind"] = "cbr" }', "traffic.kind is given twice" },
    { "sim:add_enb { power_dbm = 1e9 }", "from -100 to 100" },
    { "sim:add_enb(3)", "must be a table" },
    { "enb:send(1)", 'an eNB has no member "send"' },
    { "enb.power_dbm = 3", "use its set method" },
    { "ue:send(0.5)", "a whole number" },
    { "ue:attach(ue)", "must be an eNB, not UE 1" },
    { "ue:remove() ue:send(1)", "UE 1 has been removed" },
    { "ue:get 'x_m'", "UE 1 has been removed" },
    { "ntisim.system {}", "belongs at the top level" },
    { "ntisim.finish(print)", "belongs at the top level" },
  }
  local lines = {}
  for i, case in ipairs(cases) do lines[i] = ("print(select(2, pcall(function() %s end)))"):format(case[1]) end
  local messages = printed("sim:at(0.01, function() " .. table.concat(lines, "\n") .. " end)"):gmatch "[^\n]+"
  for i, case in ipairs(cases) do t.contains(messages(), ("study.lua:%d: "):format(i + 1), case[2]) end
end)

t.test("a sim without a run is a Lua error", function()
  t.raises(function() require("ntisim.sim").new({}):now() end, "has ended")
end)

t.test("an error in any callback fails the run, with its traceback, and nothing runs after it", function()
  for _, body in ipairs {
    "boom()",
    "sim:at(0.01, boom)",
    "ue:send(100) sim:on('tb', boom)",
    "sim:on('drop_result', boom)",
    "sim:on('record', boom) coroutine.wrap(function() sim:record('x', 1) end)()",
  } do
    local result = t.run(script("local function boom() error 'boom' end " .. body ..
      " sim:on('drop_result', function() print 'after' end)"))
    t.equal({ result.status, result.out, result:value "SELECT count(*) FROM runs" }, { 2, "", 0 }, body)
    t.contains(result.err, "study, drop 1 failed: study.lua:2: boom\nstack traceback:\n\tstudy.lua:2:")
  end
  local endless = t.run(script "sim:on('record', function() sim:record('x', 1) end) sim:record('x', 1)")
  t.equal(endless.status, 2)
  t.contains(endless.err, "stack overflow")
end)

t.test("random numbers follow the seed and the drop, and not the point", function()
  local result = t.simulate(script "sim:record('own', sim:random()) sim:record('math', math.random())",
    "--sweep", "seed=1,2", "--sweep", "ue.speed_kmh=3,30", "--set", "drops=2")
  t.equal(result:column "SELECT count(*) FROM records WHERE value BETWEEN 0 AND 1 GROUP BY value",
    { 2, 2, 2, 2, 2, 2, 2, 2 })
  t.equal(result:value "SELECT count(DISTINCT value) FROM records WHERE point LIKE '%=3'", 8)
end)

t.done()
