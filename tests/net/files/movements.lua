-- ns-2 movement traces.
local t = dofile "../../support.lua"
local ntisim = require "ntisim"
local SAVINGS = loadfile "saving.lua"(t)

local function read(text)
  t.write("walk.tcl", text)
  return ntisim.read_movements(t.folder .. "/walk.tcl")
end

local START = "$node_(3) set X_ 10\n$node_(3) set Y_ 20\n"

local function at(time_s, command)
  return ('$ns_ at %s "$node_(3) %s"\n'):format(time_s, command)
end

local function track(movements, ...)
  local points = {}
  for i, time_s in ipairs { ... } do points[i] = { movements:position(3, time_s) } end
  return points
end

t.test("a node waits, moves and rests", function()
  local walk = read(START .. at(2, "setdest 40 60 5"))
  t.near(track(walk, -1, 2, 7, 12, 99), { { 10, 20 }, { 10, 20 }, { 25, 40 }, { 40, 60 }, { 40, 60 } }, 1e-12)
  t.near({ walk:velocity(3, 7) }, { 3, 4 }, 1e-12)
  t.near({ walk:speed_kmh(3, 1), walk:speed_kmh(3, 2), walk:speed_kmh(3, 12), walk.end_s }, { 0, 18, 0, 12 }, 1e-12)
end)

t.test("a later setdest interrupts an earlier one, in whatever order the lines are", function()
  local first, second = at(0, "setdest 110 20 10"), at(4, "setdest 50 -80 20")
  for _, text in ipairs { START .. first .. second, second .. first .. START } do
    t.near(track(read(text), 4, 5, 20), { { 50, 20 }, { 50, 0 }, { 50, -80 } }, 1e-12)
  end
  t.near(track(read(START .. at(1, "setdest 0 0 1") .. at(1, "setdest 20 20 1")), 3), { { 12, 20 } }, 1e-12)
end)

t.test("no distance or no speed leaves the node where it is", function()
  for _, command in ipairs { "setdest 10 20 0", "setdest 10 20 5", "setdest 99 99 0", "setdest 99 99 1e-320" } do
    local walk = read(START .. at(1, command))
    t.equal({ track(walk, 1, 5), walk:speed_kmh(3, 1), walk.end_s }, { { { 10, 20 }, { 10, 20 } }, 0, 1 }, command)
  end
  t.near(track(read(START .. at(0, "setdest 110 20 10") .. at(3, "setdest 110 20 0")), 9), { { 40, 20 } }, 1e-12)
end)

t.test("a timed set is a jump", function()
  t.equal(track(read(START .. at(5, "set X_ -7")), 4, 5), { { 10, 20 }, { -7, 20 } })
  t.equal(track(read(at(5, "set X_ 1") .. at(5, "set Y_ 2")), 0, 6), { { 1, 2 }, { 1, 2 } })
end)

t.test("nodes keep the file's numbers", function()
  local walk = read(START .. "$node_(0) set X_ 1\n$node_(0) set Y_ 2\n")
  t.equal({ walk.nodes, walk:position(0, 0) }, { { 0, 3 }, 1, 2 })
  t.raises(function() walk:position(1, 0) end, "has no node 1; it has 2, numbered from 0 to 3")
end)

t.test("any saving gives the clean file's positions", function()
  local text = "# für Knoten 3\n" .. START .. "$node_(3) set Z_ 0.0\n$god_ set-dist 0 1 1\n"
    .. '$ns_ at 1 "$god_ set-dist 0 1 2"\n# ' .. at(1, "setdest 0 0 9") .. at(2.5, "setdest 40 60 5")
  local texts = { text:upper(), text:gsub(" ", " \t"), text:gsub("%.", ","), (text:gsub("\n", ";\n\n")) }
  for name, save in pairs(SAVINGS) do texts[name] = save(text) end
  for name, saved in pairs(texts) do t.near(track(read(saved), 7.5), { { 25, 40 } }, 1e-12, name) end
end)

t.test("what is wrong is refused with its line and cause", function()
  for text, cause in pairs {
    [START .. at(1, "setdest 1 2 -3")] = ":3: the speed must be a number from 0",
    [START .. at(-1, "setdest 1 2 3")] = ":3: the time must be a number from 0",
    [START .. at(1, "setdest 1 nan 3")] = ":3: y must be a number",
    [START .. at(1, "setdest 1 2")] = [[:3: '$ns_ at 1 "$node_(3) setdest 1 2"' is not a line of an ns-2]],
    [START .. at(1, "setdest 1 2 35"):sub(1, -4)] = ":3: a quotation mark is not closed",
    [START .. "$node_(3) set X_ 11\n"] = ":3: node 3 already starts at X_ = 10",
    ["$node_(3) set X_ 1\n" .. at(1, "setdest 1 2 3")] = ":2: node 3 has no starting position",
    ["# nothing\n"] = ": the file has no node's position",
  } do
    t.raises(function() read(text) end, "walk.tcl" .. cause)
  end
end)

t.done()
