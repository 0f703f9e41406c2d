-- ntisim query, ntisim list, and help.
local t = dofile "../support.lua"

local database = t.simulate("ntisim.system {" .. t.SMALL .. "}").database

local function query(sql, format)
  return t.ntisim("query", database, sql, "--format", format or "table")
end

local function refused(result, cause)
  t.equal({ result.status, result.out }, { 2, "" })
  t.contains(result.err, cause)
end

local ROWS = [[SELECT 'a,"b"|é' AS text, 0.1 + 0.2 AS real, 7 AS whole
               UNION ALL SELECT 'x' || char(10), 1234567.8, NULL]]

t.test("each format keeps text as text", function()
  t.equal(query(ROWS).out, [[
text        real  whole
-------  -------  -----
a,"b"|é      0.3      7
x        1234568
]])
  t.equal(query(ROWS, "markdown").out, [[
| text     |    real | whole |
| -------- | ------: | ----: |
| a,"b"\|é |     0.3 |     7 |
| x        | 1234568 |       |
]])
  t.equal(query(ROWS, "csv").out, 'text,real,whole\n"a,""b""|é",0.30000000000000004,7\n"x\n",1234567.8,\n')
  t.equal(query(ROWS, "json").out, [[
[{"text": "a,\"b\"|é", "real": 0.30000000000000004, "whole": 7},
 {"text": "x\u000a", "real": 1234567.8, "whole": null}]
]])
end)

t.test("text that starts like a formula is marked as text in CSV, and exact in JSON", function()
  local sql = "SELECT '=1+1' AS '=a', '@x,y' AS b, '-1' AS c, -1 AS d, '+cmd' AS e, 'a=b' AS f"
  t.equal(query(sql, "csv").out, "'=a,b,c,d,e,f\n'=1+1,\"'@x,y\",-1,-1,'+cmd,a=b\n")
  t.equal(t.query(database, sql)[1]["=a"], "=1+1")
end)

t.test("no rows, a lone null and infinity stay readable", function()
  t.equal({ query("SELECT 1 AS a WHERE 0", "json").out, query("SELECT 1 AS a WHERE 0", "csv").out }, { "[]\n", "a\n" })
  t.equal(query("SELECT NULL AS a", "csv").out, 'a\n""\n')
  t.equal(t.query(database, "SELECT -9e999 AS a; -- the end"), { { a = -math.huge } })
end)

t.test("a query changes and creates nothing", function()
  local before = t.read(database)
  for _, sql in ipairs { "DELETE FROM all_runs", "DROP VIEW summary", "PRAGMA user_version = 9",
    "VACUUM INTO 'copy.db'", "ATTACH 'new.db' AS new", "PRAGMA journal_mode = WAL" } do
    refused(query(sql), "read-only")
  end
  refused(query "SELECT 1; DELETE FROM all_runs", "exactly one")
  refused(query "", "exactly one")
  refused(query "SELECT nope FROM summary", "no such column: nope")
  refused(query("SELECT 1", "xml"), "table, csv, json, markdown")
  refused(t.ntisim("query", "missing.db", "SELECT 1"), "missing.db: No such file")
  refused(t.ntisim("query", ".", "SELECT 1"), "directory")
  refused(t.ntisim("query", database), "too few")
  t.ok(t.read(database) == before)
  t.equal(t.files(), {})
end)

t.test("a failure to print shows in the status", function()
  t.equal(t.shell '"$NTISIM" list params >/dev/full'.status, 1)
end)

t.test("parameters and schemes are listed by prefix", function()
  local params = t.ntisim("list", "params", "carrier.band", "--format", "markdown").out
  t.ok(params:find "^| key +| default +| allowed +| help +|\n[-| ]+\n[^\n]+\n$")
  t.ok(params:find "| carrier.bandwidth_mhz | 10 %(derived%) +| one of 1.4, ")
  t.ok(t.ntisim("list", "schemes", "tm4").out:find "\ntm4 +mode +2, 4 +1 to 4\n$")
  t.equal(t.ntisim("list", "schemes", "dsttd", "--format", "csv").out,
    "name,kind,antennas,rank,length,symbols,codewords\ndsttd,scheme,4,2,2,4,1\n")
  refused(t.ntisim("list", "params", "zz"), "none of the params starts with 'zz'")
  refused(t.ntisim("list", "things"), "scenarios, schemes and params")
end)

t.test("every scenario is bundled, described and valid", function()
  local listed, count = t.ntisim("list", "scenarios").out, 0
  for path in t.shell("ls " .. t.quote(t.source_folder) .. "/scenarios/*.lua").out:gmatch "[^\n]+" do
    local name = path:match "([^/]+)%.lua$"
    t.contains(listed, "\n" .. name .. " ", t.read(path):match "%-%- *([^\n]+)")
    local bundled = t.ntisim("run", name, "--dry-run")
    t.equal({ bundled.status, bundled.err, bundled.out }, { 0, "", t.ntisim("run", path, "--dry-run").out }, name)
    count = count + 1
  end
  t.ok(count > 0)
end)

t.test("help and version", function()
  t.equal(t.ntisim("--version").out, "ntisim " .. require("ntisim").version .. "\n")
  t.contains(t.ntisim("--help").out, "ntisim run SCENARIO", "ntisim query", "ntisim list")
  t.contains(t.ntisim("run", "--help").out, "--sweep", "--dry-run")
  refused(t.ntisim(), "Usage:")
  refused(t.ntisim "walk", "no command 'walk'")
end)

local COMMANDS = { "run", "query", "report", "plot", "merge", "redo", "list" }

local function completions(...)
  local words = { ... }
  for i, word in ipairs(words) do words[i] = t.quote(word) end
  t.write("../complete", ". " .. t.quote(t.source_folder) .. [[/cli/completion/ntisim
    COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _ntisim "$1" "${@: -1}" "${@: -2:1}"; echo -n "${COMPREPLY[*]}"]])
  return t.shell('bash ../complete "$NTISIM" ' .. table.concat(words, " ")).out
end

t.test("bash completes commands, options, scenarios, keys and files", function()
  t.write("case1-mine.lua", "")
  t.write("case1.db", "")
  t.equal(completions "", table.concat(COMMANDS, " ") .. " --help --version")
  t.contains(completions("run", "case1-m"), "case1-mimo", "case1-mine.lua")
  t.equal(completions("run", "case1", "--set", "ue.per_c"), "ue.per_cell=")
  t.equal(completions("run", "case1", "--s"), "--set --sweep --shard")
  t.equal(completions("report", "case"), "case1.db")
end)

t.test("the manual page and the page on commands have every option, and the package has this version", function()
  local man = t.read(t.source_folder .. "/cli/ntisim.1"):gsub("\\%-", "-")
  local page = t.read(t.source_folder .. "/docs/commands.md")
  for _, command in ipairs(COMMANDS) do
    t.contains(man, ".SS " .. command)
    for option in completions(command, "--"):gmatch "%S+" do
      t.contains(man, option)
      t.contains(page, option)
    end
  end
  t.contains(t.read(t.source_folder .. "/debian/changelog"):match "[^\n]*", "(" .. require("ntisim").version .. ")")
end)

t.done()
