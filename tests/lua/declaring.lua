-- What a declaration may say, and how its slips are refused.
local t = dofile "../support.lua"

--- With `body` from line 2.
local function declare(body, ...)
  return t.run("ntisim.system {\n" .. body .. "\n}", ...)
end

t.test("a wrong key, type or value is refused at its line, with what is allowed", function()
  declare "ue = {\n speed_kmh = 3,\n antenas = 2 }":refused("study.lua:4:", "'ue.antenas'", "nearest is 'ue.antennas'")
  declare 'drops = 2,\n["carrier.bandwidth_mhz"] = 7':refused("study.lua:3:", "1.4, 3, 5, 10, 15, 20")
  declare 'ue = { antennas = "2" }':refused("study.lua:2:", "a whole number from 1 to")
  declare "duration_s = 0 / 0":refused("study.lua:2:", "a number from")
  declare "\nmac = { combining = function() end }":refused("study.lua:3:", "cannot be a function", "one of ir")
  declare "ue = { speed_kmh = { 3, 30 } }":refused("study.lua:2:", "cannot be a list", "sweep")
  declare "ues = { antennas = 2 }":refused("study.lua:2:", "nearest is 'ue.antennas'")
  declare "sidelink = {}":refused("study.lua:2:", "unknown parameter 'sidelink'")
  declare "ue = { 2 }":refused("study.lua:2:", "2 has no key in ue")
  declare "\nue = { x_m = 2 }":refused("study.lua:3:", "belongs to one node")
  declare "\nsetup = 3":refused("study.lua:3:", "setup must be a function")
  declare "\nname = 3":refused("study.lua:3:", "name must be a string")
  declare 'channel = { fading = "none",\n matrix = { { 1, 0 }, { 1 } } }'
    :refused "study.lua:3: channel.matrix is ragged"
  declare '\nmimo = { mode = { "sfbc", "sm3" } }':refused("study.lua:3: no scheme is named 'sm3'")
  t.run "local ue = {} ue.ue = ue ntisim.system { ue = ue }":refused "unknown parameter 'ue.ue"
end)

t.test("a wrong combination is refused at any point of any experiment", function()
  declare 'enb = { antennas = 1 },\nmimo = { mode = "tm4" }':refused("study.lua:3:", "tm4", "2, 4", "from study.lua:2")
  t.run("ntisim.system {" .. t.SMALL .. 'setup = function() print "ran" end }\n' ..
    'ntisim.system { name = "b", mimo = { mode = "tm4" }, sweep = { ["enb.antennas"] = { 2, 1 } } }')
    :refused("study.lua:2:", "b [enb.antennas=1]")
end)

t.test("the line is the key's own, whatever text looks like it", function()
  declare [==[
    -- antennas = 9, ue = { antennas = 9 }
    name = "ue = { antennas = \" }", --[[ ue = {
      antennas = 9 } ]] enb = { antennas = 2 },
    setup = function(sim) local a, ue = [[}]], { antennas = 9 } if a == ue then for _ = 1, 2 do end end end;
    ue = { speed_kmh = math.max(1, 2),
      ['antennas'] = 9 }]==]:refused "study.lua:7: ue.antennas = 9"
  t.run "return require('ntisim').system({\n\n drops = 0 })":refused "study.lua:3:"
  t.run "local declare = ntisim.system\ndeclare {\n drops = 0 }":refused "study.lua:3:"
  t.write("part.lua", 'require("ntisim").system {\n\n\n drops = 0 }')
  t.run 'require "part"':refused "part.lua:4:"
end)

t.test("a table that is made elsewhere is blamed where it is used", function()
  t.run "local ue = { antennas = 9 }\nntisim.system {\n ue = ue }":refused "study.lua:3:"
  t.run "local all = { drops = 0 }\n\nntisim.system(all)":refused "study.lua:3:"
end)

t.test("nothing may be said twice", function()
  declare 'ue = { antennas = 2 },\n["ue.antennas"] = 4':refused("ue.antennas is given twice", "study.lua:3")
  declare "ue = { antennas = 4 },\nue = { speed_kmh = 30 }":refused "study.lua:3: ue is given twice, also on line 2"
  declare "seed = 2, sweep = { seed = { 3, 4 } }":refused "seed is given twice"
  declare "\nsweep = { seed = { 3, 4, 3.0 } }":refused "study.lua:3: the sweep of seed has 3 twice"
  declare 'mimo = { mode = { "sfbc", ntisim.scheme "sfbc" } }':refused "two schemes named 'sfbc'"
  t.run [[local s = ntisim.symbols(1)
    ntisim.system { sweep = { ["mimo.mode"] = { ntisim.tram { { s }, { s } }, ntisim.tram { { s }, { -s } } } } }]]
    :refused "needs a name of its own"
  t.run 'ntisim.system { name = "a" }\nntisim.system { name = "a" }'
    :refused "study.lua:2: an experiment named 'a' is already declared at study.lua:1"
end)

t.test("a sweep is a list of values", function()
  declare "sweep = { seed = {} }":refused("study.lua:2:", "one value or more")
  declare "sweep = {}":refused("study.lua:2:", "sweep must be")
  declare "sweep = { seed = 3 }":refused "one value or more"
  declare "sweep = { seed = { 1, nil, 3 } }":refused "one value or more"
  declare "sweep = { drops = { 1, 2 } }":refused "drops cannot be swept"
  declare "sweep = { seed = { 1 },\n ue = { speed_kmh = { 3, -1 } } }":refused "study.lua:3: ue.speed_kmh = -1"
end)

t.test("a key without effect is refused or warned of", function()
  declare "\nchannel = { k_db = 3 }":refused("study.lua:3: channel.k_db has no effect", "rice")
  local swept = declare('channel = { k_db = 3 }, sweep = { ["channel.fading"] = { "epa", "rice" } }', "--dry-run")
  t.equal({ swept.status, swept.err }, { 0, "" })
  for _, warned in ipairs {
    declare('channel = { fading = "rice", k_db = 3 }', "--dry-run", "--set", "channel.fading=epa"),
    declare('enb = { tilt_deg = 3 }, sweep = { seed = { 1, 2 } }', "--dry-run"),
  } do
    t.equal({ warned.status, t.occurrences(warned.err, "warning: study.lua:2:") }, { 0, 1 })
  end
end)

t.test("values are copied when they are declared, and experiments have default names", function()
  local result = t.simulate("local shared = {" .. t.SMALL .. [[ ue = {} }
    for speed = 1, 2 do shared.ue.speed_kmh = speed ntisim.system(shared) end]])
  t.equal(result:query "SELECT experiment, value FROM params WHERE key = 'ue.speed_kmh'",
    { { experiment = "study", value = 1 }, { experiment = "study-2", value = 2 } })
end)

t.test("schemes and matrices are values, and can be swept", function()
  local result = t.simulate([[
    local s1, s2 = ntisim.symbols(2)
    local own = ntisim.tram({ { s1, -ntisim.conj(s2) }, { s2, ntisim.conj(s1) } }, { name = "own" })
    ntisim.system { name = "modes", ]] .. t.SMALL .. [[ sweep = { ["mimo.mode"] = { "sfbc", own, { own, "sm2" } } } }
    ntisim.system { name = "matrices", ]] .. t.SMALL .. [[ channel = { fading = "none" },
      sweep = { ["channel.matrix"] = { { { 1, 0 }, { 0, ntisim.j } }, { { 1, 0 }, { 0, ntisim.j + 1e-15 } } } },
      setup = function(sim) sim:record("corner", tostring(sim:param "channel.matrix"[2][2])) end }]])
  t.equal(result:column "SELECT point FROM summary", { "mimo.mode=sfbc", "mimo.mode=own", "mimo.mode=own+sm2",
    "channel.matrix=[1 0; 0 1j]", "channel.matrix=[1 0; 0 1e-15+1j]" })
  t.equal(result:column "SELECT value FROM records", { "1j", "1e-15+1j" })
  t.equal(result:column "SELECT scheme FROM scheme_usage WHERE point = 'mimo.mode=own'", { "own" })
  local efficiency = result:column "SELECT cell_se FROM summary"
  t.ok(efficiency[1] > 0)
  t.equal(efficiency[2], efficiency[1], "the same matrix, typed or built in")

  local ntisim = require "ntisim"
  local stored = result:value "SELECT schemes FROM points WHERE point = 'mimo.mode=own'"
  local remade = load("return " .. stored, "stored", "t", { ntisim = ntisim })()
  t.near(remade:transmit { 1, ntisim.j }, ntisim.scheme("sfbc"):transmit { 1, ntisim.j }, 1e-11)
end)

t.test("what the library lacks is named", function()
  t.run "\nntisim.sytem {}":refused("study.lua:2:", 'no member "sytem"', "system")
end)

t.test("an error at the top level has the script's traceback", function()
  local result = t.run "ntisim.system {}\nlocal function inner() error 'boom' end\ninner()"
  result:refused("study.lua:2: boom", "stack traceback:", "study.lua:3: in main chunk")
  t.ok(not result.err:find "<ntisim>")
  t.run "\nntisim.system {":refused "study.lua:2:"
  t.run "\nerror {}":refused "study.lua:2: error called with an empty table"
  t.run "\nfor _ in pairs(nil) do end":refused "study.lua:2:"
  t.run "\ndofile 'missing.lua'":refused("missing.lua", "study.lua:2:")
  t.run "local function again() return 1 + again() end again()":refused "stack overflow"
end)

t.test("the annotations give each key a type, and tell a name in digits from a number", function()
  local annotations = t.ntisim("run", t.source_folder .. "/lua/annotate.lua").out
  t.contains(annotations, 'pattern? "3gpp-2d"|"3gpp-3d"|"omni"|"38.901"|table #', "sectors? number #")
  t.equal(annotations:match "@field %S+ +#", nil)
end)

t.done()
