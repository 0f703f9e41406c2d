-- The files that a script reads: their encodings, their paths, and their part in a revision.
local t = dofile "../../support.lua"
local SAVINGS = loadfile "saving.lua"(t)

local MODULE = '#!/usr/bin/env lua\n-- a comment\nreturn "é" .. [[\n°\n]] .. debug.getinfo(1, "l").currentline\n'

t.test("a file that a script loads may be in any encoding", function()
  for name, save in pairs(SAVINGS) do
    t.write("part.lua", save(MODULE))
    t.equal(t.simulate [[io.write(dofile "part.lua", loadfile "part.lua"(), (require "part"))]].out,
      ("é°\n5"):rep(3), name)
    t.equal(require("ntisim").read_text(t.folder .. "/part.lua"):gsub("\n$", ""), MODULE:sub(1, -2), name)
  end
end)

t.test("so may the script itself", function()
  for name in pairs(SAVINGS) do
    t.write("main.lua", SAVINGS[name] 'io.write "é" -- ü\nrequire "ntisim".system {\n  dropz = 2 }\n')
    local result = t.run "main.lua"
    t.equal(result.out, "é", name)
    result:refused "main.lua:3: unknown parameter 'dropz'"
  end
end)

t.test("loading keeps Lua's ways", function()
  t.write("part.lua", "return x, ...")
  t.write("yields.lua", "coroutine.yield(4)")
  t.write("compiled.lua", string.dump(function() return 5 end))
  t.equal(t.simulate [[
    print(loadfile("part.lua", "t", { x = 1 })(2))
    print(select(2, require "part"), coroutine.wrap(dofile) "yields.lua", dofile "compiled.lua", (loadfile "absent"))
  ]].out, "1\t2\n./part.lua\t4\t5\tnil\n")
  t.write("broken.lua", "\nx = = 1")
  t.run 'require "broken"':refused "broken.lua:2:"
  t.run 'dofile "absent.lua"':refused "study.lua:1: cannot open absent.lua"
  t.run 'require "absent"':refused "module 'absent' not found"
end)

t.test("paths are relative to the script, and a changed file makes a new revision", function()
  local files = {
    ["sites.csv"] = "x,y\n0,0\n",
    ["a.msi"] = "GAIN 0\nHORIZONTAL 1\n0 0\nVERTICAL 1\n0 0\n",
    ["walk.tcl"] = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n",
  }
  for name, text in pairs(files) do t.write("sub/" .. name, text) end
  t.write("sub/main.lua", 'local ntisim = require "ntisim" ntisim.read_sites "sites.csv" ntisim.read_pattern "a.msi"'
    .. " ntisim.system {" .. t.SMALL .. 'setup = function() ntisim.read_movements "walk.tcl" end }')
  t.equal(t.simulate("sub/main.lua", "-o", "a.db"):column "SELECT path FROM inputs ORDER BY path",
    { "a.msi", "sites.csv", "walk.tcl" })
  for name, text in pairs(files) do
    t.write("sub/" .. name, text .. "\n")
    t.contains(t.run("sub/main.lua", "-o", "a.db").err, name .. " changed")
  end
end)

t.test("a message cuts a long piece of a file between two characters", function()
  local long = "x" .. ("é"):rep(300)
  for _, case in ipairs {
    { "read_sites", "x,y\n1," .. long }, { "read_sites", long },
    { "read_sites", "x,y,radio\n1,2," .. long, { radio = "LTE" } },
    { "read_pattern", "GAIN " .. long }, { "read_pattern", "VERTICAL 1\n" .. long }, { "read_movements", long },
  } do
    t.write("long.txt", case[2])
    local read, message = pcall(require "ntisim"[case[1]], t.folder .. "/long.txt", case[3])
    t.ok(not read and utf8.len(message) and message:find "xéé" and not message:find(long), message)
  end
end)

t.done()
