-- What the Lua tests share. A test is a script that ntisim runs, and it prints TAP:
--
--   local t = dofile "../support.lua"
--   t.test("one site has three cells", function()
--     local result = t.simulate [[ ntisim.system { layout = { rings = 0 }, duration_s = 0.01 } ]]
--     t.equal(result:value "SELECT count(*) FROM cell_results", 3)
--   end)
--   t.done()
--
-- By hand, from the build folder: ./ntisim run ../tests/cli/run.lua. TEST_ONLY=word picks tests by their names.
local t = {}

local function read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

local function output_of(command)
  local pipe <close> = assert(io.popen(command))
  return (pipe:read "a":gsub("\n$", ""))
end

--- As one word of a shell command.
function t.quote(word)
  return "'" .. tostring(word):gsub("'", [['\'']]) .. "'"
end

local build_folder = os.getenv "G_TEST_BUILDDIR"
t.program = build_folder and build_folder .. "/ntisim" or output_of "readlink /proc/$PPID/exe"
t.source_folder = os.getenv "G_TEST_SRCDIR"
  or output_of "until test -f configure.ac || test $PWD = /; do cd ..; done; pwd"

local root, count, failures, folders = output_of "mktemp -d", 0, 0, 0

local function next_folder()
  folders = folders + 1
  t.folder = ("%s/%d"):format(root, folders)
  assert(os.execute("mkdir " .. t.quote(t.folder)))
end
next_folder()

-- Tests and assertions

--- Runs `body` in an empty folder of its own, t.folder. An error fails this test alone.
function t.test(name, body)
  if not name:find(os.getenv "TEST_ONLY" or "", 1, true) then return end
  count = count + 1
  next_folder()
  local passed, problem = xpcall(body, function(message) return tostring(message) end)
  print(("%s %d - %s"):format(passed and "ok" or "not ok", count, name))
  if not passed then
    failures = failures + 1
    print("# " .. problem:gsub("\n", "\n# "))
  end
end

--- For a test that needs a program which is optional.
function t.skip(name, reason)
  count = count + 1
  print(("ok %d - %s # SKIP %s"):format(count, name, reason))
end

--- Ends the script, which fails if a test has.
function t.done()
  os.execute("rm -rf " .. t.quote(root))
  print("1.." .. count)
  if failures > 0 then error(("%d of %d tests failed"):format(failures, count), 0) end
end

--- Names the innermost line outside this file.
local function fail(format, ...)
  local level = 2
  while debug.getinfo(level, "S").source == debug.getinfo(1, "S").source do level = level + 1 end
  error(format:format(...), level)
end

local function is_plain_table(value)
  return type(value) == "table" and not getmetatable(value)
end

local function show(value)
  if type(value) == "string" then return ("%q"):format(value) end
  if math.type(value) == "float" then return ("%.17g"):format(value) end
  if not is_plain_table(value) then return tostring(value) end
  local parts = {}
  for key, member in pairs(value) do
    parts[#parts + 1] = (type(key) == "number" and "" or tostring(key) .. " = ") .. show(member)
  end
  return "{ " .. table.concat(parts, ", ") .. " }"
end

local function alike(a, b, leaves_alike)
  if not (is_plain_table(a) and is_plain_table(b)) then return leaves_alike(a, b) end
  for key in next, b do
    if a[key] == nil then return false end
  end
  for key, member in next, a do
    if not alike(member, b[key], leaves_alike) then return false end
  end
  return true
end

local function about(what)
  return what and what .. ": " or ""
end

function t.ok(condition, what)
  if not condition then fail("%sexpected to hold", about(what)) end
end

--- Tables are compared member by member.
function t.equal(actual, expected, what)
  if not alike(actual, expected, function(a, b) return a == b end) then
    fail("%sgot %s, expected %s", about(what), show(actual), show(expected))
  end
end

--- For real or complex numbers, and tables of them. The tolerance is absolute.
function t.near(actual, expected, tolerance, what)
  local abs = require("ntisim").abs
  if not alike(actual, expected, function(a, b) return a == b or a and b and abs(a - b) <= tolerance end) then
    fail("%sgot %s, expected %s within %g", about(what), show(actual), show(expected), tolerance)
  end
end

function t.between(actual, least, most, what)
  if not (actual and actual >= least and actual <= most) then
    fail("%sgot %s, expected %g to %g", about(what), show(actual), least, most)
  end
end

--- Each piece is plain text, not a pattern.
function t.contains(text, ...)
  for _, piece in ipairs { ... } do
    if not text:find(piece, 1, true) then fail("%s is missing from:\n%s", show(piece), text) end
  end
end

--- How often a piece of plain text occurs.
function t.occurrences(text, piece)
  return select(2, text:gsub(piece:gsub("%p", "%%%0"), ""))
end

--- `body` must raise an error that contains each piece.
function t.raises(body, ...)
  local passed, problem = pcall(body)
  if passed then fail("expected an error") end
  t.contains(tostring(problem), ...)
end

-- Files and commands, all in t.folder

function t.write(name, text)
  assert(os.execute("mkdir -p " .. t.quote((t.folder .. "/" .. name):match "^(.*)/")))
  local file <close> = assert(io.open(t.folder .. "/" .. name, "wb"))
  assert(file:write(text))
end

--- A full path is taken as it is.
function t.read(name)
  return read(name:find "^/" and name or t.folder .. "/" .. name)
end

--- The names in the folder, sorted.
function t.files()
  local names = {}
  for name in output_of("LC_ALL=C ls -A " .. t.quote(t.folder)):gmatch "[^\n]+" do names[#names + 1] = name end
  return names
end

--- Gives { status, out, err }. $NTISIM is the program.
function t.shell(command)
  local _, how, code = os.execute(("cd %s && NTISIM=%s && (%s\n) </dev/null >../out 2>../err"):format(
    t.quote(t.folder), t.quote(t.program), command))
  return { status = how == "exit" and code or -code, out = read(root .. "/out"), err = read(root .. "/err") }
end

--- Runs the program with these words as its arguments.
function t.ntisim(...)
  local words = {}
  for i, word in ipairs { ... } do words[i] = t.quote(word) end
  return t.shell('"$NTISIM" ' .. table.concat(words, " "))
end

local function json_string(line, start)
  local at = start + 1
  while line:sub(at, at) ~= '"' do at = at + (line:sub(at, at) == "\\" and 2 or 1) end
  local text = line:sub(start + 1, at - 1):gsub("\\(.)(%x?%x?%x?%x?)", function(first, digits)
    return first == "u" and utf8.char(tonumber(digits, 16)) or first .. digits
  end)
  return text, at + 1
end

--- The program prints an object on each line.
local function json_row(line)
  local row, at = {}, line:find '"'
  while at do
    local key, after = json_string(line, at)
    if line:sub(after + 2, after + 2) == '"' then
      row[key], after = json_string(line, after + 2)
    else
      row[key] = tonumber(line:match("^: ([^,}]*)", after))
    end
    at = line:find('"', after)
  end
  return row
end

--- A list of rows, each a table by column name, in which NULL is nil.
function t.query(database, sql)
  local result, rows = t.ntisim("query", "--format", "json", "--", database, sql), {}
  if result.status ~= 0 then fail("the query failed: %s", result.err) end
  for line in result.out:gmatch "{[^\n]*" do rows[#rows + 1] = json_row(line) end
  return rows
end

-- Scenarios

local Result = {}
Result.__index = Result

function Result:query(sql)
  return t.query(self.database, sql)
end

--- The only row of a query.
function Result:row(sql)
  local rows = self:query(sql)
  if #rows ~= 1 then fail("%d rows, not one, from %s", #rows, sql) end
  return rows[1]
end

--- The values of a query's only column.
function Result:column(sql)
  local values = {}
  for i, row in ipairs(self:query(sql)) do values[i] = select(2, next(row)) end
  return values
end

function Result:value(sql)
  return (select(2, next(self:row(sql))))
end

local studies = 0

--- Runs a script, or a file or bundled scenario by name, with further arguments such as "--set", "drops=2".
--- A script is saved as study.lua, with `ntisim` required on its first line. Each call has a new database, unless the
--- arguments have -o. Gives { status, out, err, database } with the methods above.
function t.run(script, ...)
  local words, database = { ... }, nil
  if script:find "%s" and not script:find "^[^\n]*%.lua$" then
    t.write("study.lua", 'local ntisim = require "ntisim" ' .. script)
    script = "study.lua"
  end
  for i, word in ipairs(words) do
    if word == "-o" then database = words[i + 1] end
  end
  if not database then
    studies = studies + 1
    database = ("study-%d.db"):format(studies)
    table.move({ "-o", database }, 1, 2, #words + 1, words)
  end
  local result = t.ntisim("run", script, table.unpack(words))
  result.database = t.folder .. "/" .. database
  return setmetatable(result, Result)
end

--- The rows of every result view, to compare two files by. `runs` is left out, as it holds CPU times.
function Result:everything()
  local views = {}
  for _, name in ipairs { "summary", "drop_results", "ue_results", "cell_results", "scheme_usage", "records" } do
    views[name] = self:query("SELECT * FROM " .. name)
  end
  return views
end

--- What stock sqlite3 prints for some statements.
function t.sqlite(database, sql)
  local result = t.shell(("sqlite3 -init /dev/null -bail %s %s"):format(t.quote(database), t.quote(sql)))
  if result.status ~= 0 then fail("sqlite3 failed on %s: %s", sql, result.err) end
  return result.out
end

--- Every row of every view, with all digits and in the order that it has, less ids and times taken.
function t.dump(database)
  return t.sqlite(database, t.sqlite(database, [[
    SELECT 'SELECT ' || quote(v.name) || ', ' || group_concat('quote("' || c.name || '")') || ' FROM ' || v.name || ';'
    FROM sqlite_master AS v, pragma_table_info(v.name) AS c
    WHERE v.type = 'view' AND v.name != 'differences' AND c.name NOT IN ('point_id', 'script_id', 'cpu_s', 'wall_s')
    GROUP BY v.name]]))
end

--- Parameters of a network that runs in a few milliseconds, to put in a declaration.
t.SMALL = 'layout = { rings = 0 }, ["ue.per_cell"] = 2, warmup_s = 0.01, duration_s = 0.03,'

--- The run must have ended with status 2 and each piece in its message, before it made a database.
function Result:refused(...)
  t.equal(self.status, 2, self.err)
  t.contains(self.err, ...)
  t.ok(not io.open(self.database), "there is no database")
end

--- As t.run, but quiet, and it must succeed. `out` then holds what the script printed, and `err` the warnings.
function t.simulate(script, ...)
  local result = t.run(script, "--quiet", ...)
  if result.status ~= 0 then fail("exit status %d:\n%s", result.status, result.err) end
  return result
end

return t
