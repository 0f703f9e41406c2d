-- A file of the first format, with rows in every table, opens whole in every command.
local t = dofile "../support.lua"

local STUDY = 'io.open "input" ntisim.system {' .. t.SMALL .. [[
    drops = 2, trace = { tb = true, csi = true }, phy = { audit = 0.05 }, carrier = { bandwidth_mhz = 1.4 },
    setup = function(sim) sim:record("a", 1) end }
  ntisim.link { name = "link", air = "uncoded", snr_db = 0, max_blocks = 100 }]]

t.write("input", "text")
local new, old = t.simulate(STUDY).database, t.folder .. "/old.db"
t.sqlite(new, "INSERT INTO all_link_thresholds (point_id, drop_index, row_index, snr_db) VALUES (2, 1, 1, 3.5)")
t.sqlite(old, "PRAGMA application_id = 0x4e544953; PRAGMA user_version = 1;\n"
  .. t.read(t.source_folder .. "/db/migrations/001.sql"))

local COLUMNS = [[SELECT t.name, group_concat(c.name) FROM sqlite_master AS t, pragma_table_info(t.name) AS c
                  WHERE t.type = '%s' AND t.name != 'sqlite_sequence' GROUP BY t.name]]
local copies, selects = { ("ATTACH '%s' AS new"):format(new) }, {}
for name, columns in t.sqlite(old, COLUMNS:format "table"):gmatch "(%S+)|(%S+)" do
  copies[#copies + 1] = ("INSERT INTO %s SELECT %s FROM new.%s; SELECT changes() > 0"):format(name, columns, name)
end
local filled = t.sqlite(old, table.concat(copies, ";"))
for name, columns in t.sqlite(old, COLUMNS:format "view"):gmatch "(%S+)|(%S+)" do
  selects[#selects + 1] = ("SELECT %s FROM %s"):format(columns, name)
end
local SELECT_ALL = table.concat(selects, ";")
local OLD_ROWS, OLD_BYTES = t.sqlite(old, SELECT_ALL), t.read(old)
local DERIVED = "SELECT cell_se, edge_se_ci95, (SELECT count(*) FROM drop_measures WHERE measure = 'edge_se') AS edges"
  .. " FROM summary"

local function check_migrated(name)
  t.ok(t.sqlite(name, SELECT_ALL) == OLD_ROWS, "every old row is there")
  t.equal(t.query(name, DERIVED), t.query(new, DERIVED))
  t.equal(t.sqlite(name, "PRAGMA user_version; PRAGMA integrity_check; PRAGMA foreign_key_check"),
    t.sqlite(new, "PRAGMA user_version") .. "ok\n")
end

t.test("the released migration has not changed", function()
  t.equal(filled, ("1\n"):rep(#copies - 1), "every table has rows")
  t.contains(t.shell("sha256sum " .. t.quote(t.source_folder .. "/db/migrations/001.sql")).out,
    "213414af0de3dcff63fe2320736c568ba36a6ad872635d896c0dc64426d1a5e8")
end)

t.test("query, plot and report read it with the new views, and leave it as it is", function()
  t.write("old.db", OLD_BYTES)
  for _, sql in ipairs(selects) do t.equal(t.query("old.db", sql), t.query(new, sql), sql) end
  t.equal(t.query("old.db", DERIVED), t.query(new, DERIVED))
  t.contains(t.ntisim("query", "old.db", "DELETE FROM all_runs").err, "old.db is opened read-only")
  t.equal(t.ntisim("plot", "old.db", "SELECT drops, edge_se, edge_se_ci95 FROM summary", "-o", "a.svg").status, 0)
  t.equal({ t.ntisim("report", "old.db").status, t.files() }, { 0, { "a.svg", "old.db", "old.html" } })
  t.ok(t.read "old.db" == OLD_BYTES)
end)

t.test("run brings it up to date, and keeps its runs", function()
  t.write("old.db", OLD_BYTES)
  t.write("input", "text")
  t.contains(t.run(STUDY, "-o", "old.db").err, "3 of 3 runs are already stored")
  check_migrated "old.db"
end)

t.test("merge takes it on either side", function()
  t.write("old.db", OLD_BYTES)
  t.contains(t.ntisim("merge", "all.db", "old.db").err, "added 3 runs")
  check_migrated "all.db"
  t.ok(t.read "old.db" == OLD_BYTES)
  t.contains(t.ntisim("merge", "old.db", new).err, "added 0 runs")
  check_migrated "old.db"
end)

t.done()
