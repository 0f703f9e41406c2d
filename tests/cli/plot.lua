-- ntisim plot and db:plot. What was drawn is read back from the SVG.
local t = dofile "../support.lua"

local database = t.simulate("ntisim.system {" .. t.SMALL .. "}").database

local function plot(sql, ...)
  return t.ntisim("plot", database, sql, "-o", "a.svg", ...)
end

local function drawn(...)
  local result = plot(...)
  t.equal({ result.status, result.out, result.err }, { 0, "", "" })
  return t.read "a.svg"
end

local ENTITIES = { amp = "&", lt = "<", gt = ">", quot = '"', ["#39"] = "'" }

local function texts_in(svg)
  local texts = {}
  for text in svg:gmatch "<text[^>]*>(.-)</text>" do
    texts[text:gsub("<[^>]*>", ""):gsub("&(#?%w+);", ENTITIES)] = true
  end
  return texts
end

--- The places of one kind of mark in the image, as shares of the way from the first to the last.
local function marks_in(svg, kind)
  local marks = {}
  for x, y in svg:gmatch("href='#gpPt" .. kind .. "' transform='translate%(([%d.]+),([%d.]+)%)") do
    marks[#marks + 1] = { tonumber(x), tonumber(y) }
  end
  local first, last, shares = marks[1], marks[#marks], {}
  for i, mark in ipairs(marks) do
    shares[i] = { (mark[1] - first[1]) / (last[1] - first[1]), (mark[2] - first[2]) / (last[2] - first[2]) }
  end
  return shares, last[2] - first[2]
end

local ROWS = "SELECT column1 AS x, column2 AS y, column3 AS spread FROM (VALUES (1, 1, 9), (2, 10, 3), (3, NULL, 1),"
  .. " (4, 0, 1), (5, 100, 9))"

t.test("marks are where the rows say, on linear and logarithmic axes", function()
  local sql = "SELECT x, y FROM (" .. ROWS .. ")"
  local svg = drawn(sql)
  t.near(marks_in(svg, 6), { { 0, 0 }, { 0.25, 9 / 99 }, { 0.75, -1 / 99 }, { 1, 1 } }, 0.002)
  t.ok(texts_in(svg).x and texts_in(svg).y, "the columns name the axes")
  svg = drawn(sql, "--logx", "--logy", "--xlabel", "Across", "--ylabel", "Up", "--title", "Above", "--width", 700)
  t.near(marks_in(svg, 6), { { 0, 0 }, { math.log(2, 5), 0.5 }, { 1, 1 } }, 0.002)
  t.ok(texts_in(svg).Across and texts_in(svg).Up and texts_in(svg).Above and svg:find 'viewBox="0 0 700 ')
  t.equal(#marks_in(drawn(sql, "--xmax", 4.5, "--ymin", 0.5), 6), 2)
  t.equal(drawn(sql, "--style", "lines"):find "<use[^>]*translate", nil)
end)

t.test("numbers are curves, text splits them, and an interval is a bar about its point", function()
  local texts = texts_in(drawn("SELECT x, y, spread, CASE WHEN x < 3 THEN 'near' ELSE 'far' END FROM (" .. ROWS .. ")"))
  t.ok(texts["near, y"] and texts["near, spread"] and texts["far, y"] and texts["far, spread"])
  local svg = drawn(ROWS, "--errors", "spread")
  local _, rise = marks_in(svg, 6)
  local lengths = {}
  for x, from, same_x, to in svg:match 'id="gnuplot_plot_2".*':gmatch "M([%d.]+),([%d.]+) L([%d.]+),([%d.]+)" do
    lengths[#lengths + 1] = x == same_x and #lengths < 4 and (to - from) / rise * 99 or nil
  end
  t.near(lengths, { 18, 6, 2, 18 }, 0.1)
  t.equal(drawn((ROWS:gsub("spread", "y_ci95"))), svg)
end)

t.test("text for x gives bars, and each format is what its name says", function()
  local sql = "SELECT scheme, prb_share, 0.01 AS ci95 FROM scheme_usage"
  t.ok(texts_in(drawn(sql))[t.query(database, sql)[1].scheme])
  t.ok(texts_in(drawn "SELECT 'a', 1, 7 AS ci95")[" 8"], "the axis holds an error bar that reaches below zero")
  for name, start in pairs { ["a.pdf"] = "%PDF", ["a.PNG"] = "\137PNG" } do
    t.equal({ t.ntisim("plot", database, sql, "-o", name, "--logy").status, t.read(name):sub(1, 4) }, { 0, start })
  end
end)

t.test("a name stays text", function()
  for _, name in ipairs { [[''=`touch ran` "@x" a_b^{c} 100%d é';system('touch ran');#]],
    [[<b>&amp;&#x41;\U+41 %s\]] } do
    local literal = "'" .. name:gsub("'", "''") .. "'"
    for _, sql in ipairs { "SELECT %s, 1", "SELECT 1, 2, %s", "SELECT 1 AS %s, 2" } do
      local svg = drawn(sql:format(literal))
      t.ok(texts_in(svg)[name] and not svg:find "<b>", sql:format(literal))
    end
    local sql = ("SELECT %s, 1, %s || char(10) || '!touch ran'"):format(literal, literal)
    t.equal(t.ntisim("plot", database, sql, "--title", name, "-o", "`touch ran`'.png").status, 0)
  end
  t.equal(t.files(), { "`touch ran`'.png", "a.svg" })
end)

t.test("what cannot be drawn is refused, and leaves the figure that was there", function()
  t.write("a.svg", "earlier")
  for _, case in ipairs {
    { "no such column", "SELECT nope FROM summary" },
    { "read-only", "DELETE FROM all_runs" },
    { "a column of numbers", "SELECT 1, 'text'" },
    { "no value that can be shown", "SELECT 1, 0", "--logy" },
    { "style must be", ROWS, "--style", "pie" },
    { "xmin must be a number", ROWS, "--xmin", "left" },
    { "less than ymax", ROWS, "--ymin", 2, "--ymax", 1 },
    { "named 'z'", ROWS, "--errors", "z" },
    { ".svg, .pdf or .png", ROWS, "-o", "a.gif" },
    { "a folder that exists", ROWS, "-o", "no/a.svg" },
    { "overwrite the results", ROWS, "-o", database },
  } do
    local result = plot(table.unpack(case, 2))
    t.equal({ result.status, t.files(), t.read "a.svg" }, { 2, { "a.svg" }, "earlier" }, case[1])
    t.contains(result.err, case[1])
  end
end)

t.test("a link is written through", function()
  t.shell "ln -s real.svg a.svg"
  local svg = drawn "SELECT 1, 2"
  t.equal({ svg, t.shell "test -L a.svg".status }, { t.read "real.svg", 0 })
end)

t.test("a finish function draws beside its script, and without gnuplot says so and goes on", function()
  t.write("sub/study.lua", 'local ntisim = require "ntisim" ntisim.system {' .. t.SMALL .. [[}
    ntisim.finish(function(db)
      print(db:plot("SELECT ue, x_m, ? FROM ue_results", "ues.svg", { logx = true }, "mine"))
    end)]])
  local bare = t.shell 'PATH=/nowhere "$NTISIM" run sub/study.lua -q'
  t.equal({ bare.status, bare.out, #t.query("study.db", "SELECT * FROM runs") }, { 0, "false\n", 1 })
  t.contains(bare.err, "ues.svg was not drawn", "need gnuplot")
  t.equal(t.shell [[PATH=/nowhere "$NTISIM" plot study.db "SELECT 1, 2" -o a.svg]].status, 1)
  t.equal(t.ntisim("run", "sub/study.lua", "-q").out, "true\n")
  t.ok(texts_in(t.read "sub/ues.svg").mine)
  t.contains(t.run 'ntisim.finish(function(db) db:plot("SELECT 1, 2", "a.svg", { log = true }) end)'.err,
    'study.lua:1: unknown option "log"')
end)

t.done()
