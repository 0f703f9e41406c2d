-- The examples in the reference pages run, and the page on SQL names every column.
local t = dofile "../support.lua"

local function page(name)
  return t.read(("%s/docs/%s.md"):format(t.source_folder, name))
end

local function blocks(language, text)
  local found = {}
  text = text or page "lua" .. page "sql" .. page "commands" .. page "queries"
  for block in text:gmatch("\n```" .. language .. "\n(.-)\n```") do
    found[#found + 1] = block
  end
  t.ok(#found > 0)
  return found
end

local study = t.simulate("ntisim.system {" .. t.SMALL .. [[drops = 2, trace = { tb = true, csi = true },
    phy = { audit = 0.05 }, carrier = { bandwidth_mhz = 3 }, sweep = { ["ue.speed_kmh"] = { 3, 120 } } }
  ntisim.link { name = "link", air = "uncoded", snr_db = { 0, 10, 20 }, max_blocks = 2000 }]])

t.test("each SQL example gives rows", function()
  for _, sql in ipairs(blocks "sql") do t.ok(#study:query(sql) > 0, sql) end
end)

t.test("stock sqlite3 reads as many, and every view", function()
  local statements = blocks("sql", page "sql" .. page "queries":match "(.*)## With ntisim's functions")
  for _, name in ipairs(study:column "SELECT name FROM sqlite_master WHERE type = 'view'") do
    statements[#statements + 1] = "SELECT * FROM " .. name
  end
  for _, sql in ipairs(statements) do
    local stock = t.shell(("sqlite3 -init /dev/null -readonly %s %s"):format(t.quote(study.database), t.quote(sql)))
    t.equal({ stock.status, t.occurrences(stock.out, "\n") }, { 0, #study:query(sql) }, sql)
  end
end)

t.test("each Lua example runs", function()
  for _, script in ipairs(blocks "lua") do
    t.write("example.lua", script)
    local result = t.simulate("example.lua", "--set", "layout.rings=0", "--set", "ue.per_cell=1", "--set", "drops=1")
    t.ok(#result.out > 0, "it prints something")
  end
end)

t.test("the examples of the README, the tutorial and the page on links run as they stand", function()
  local text = page "../README" .. page "tutorial" .. page "links"
  for _, sql in ipairs(blocks("sql", text)) do
    local stock = t.shell(("sqlite3 -init /dev/null -readonly %s %s"):format(t.quote(study.database), t.quote(sql)))
    t.ok(stock.status == 0 and #stock.out > 0, sql)
  end
  for _, script in ipairs(blocks("lua", text)) do
    t.write("example.lua", script)
    local result = t.run "example.lua"
    t.ok(result.status == 0 and #result.out > 0 and not result.err:find "warning", result.err)
  end
end)

t.test("the page on parameters is what the program lists", function()
  local listed = t.ntisim("list", "params", "--format", "markdown").out
  t.contains(page "parameters", (listed:gsub(" +|", " |"):gsub("%-%-%-%-+", "---")))
end)

t.test("every view and column is described", function()
  for _, row in ipairs(study:query [[SELECT view.name AS view, part.name AS part
      FROM sqlite_master AS view, pragma_table_info(view.name) AS part WHERE view.type = 'view']]) do
    t.contains(page "sql", "`" .. row.view .. "`", "`" .. row.part .. "`")
  end
end)

t.done()
