-- Includes point one way, and each outside library that has a home stays in it.
local t = dofile "support.lua"

local MAY_INCLUDE = {
  core = "core",
  phy = "phy core",
  mac = "mac phy core",
  net = "net mac phy core",
  db = "db core",
  lua = "lua net mac phy db core",
  cli = "cli lua net mac phy db core",
}

local includes = {}
for folder in pairs(MAY_INCLUDE) do
  local found = t.shell(("cd %s && find %s -name '*.[ch]'"):format(t.quote(t.source_folder), folder))
  for path in found.out:gmatch "[^\n]+" do
    for mark, header in t.read(t.source_folder .. "/" .. path):gmatch '#%s*include%s*(["<])([^">]+)' do
      includes[#includes + 1] = { folder = folder, path = path, header = header, ours = mark == '"' }
    end
  end
end

t.test("includes point one way", function()
  local seen = {}
  for _, include in ipairs(includes) do
    local target = include.header:match "^(%w+)/"
    seen[include.folder] = MAY_INCLUDE[include.folder]
    if MAY_INCLUDE[target] or include.ours and include.header ~= "config.h" then
      t.ok(target and not include.header:find "%.%." and MAY_INCLUDE[include.folder]:find(target, 1, true),
        include.path .. " may include " .. include.header)
    end
  end
  t.equal(seen, MAY_INCLUDE, "the folders that were read")
end)

local function folders_including(headers)
  local folders = {}
  for _, include in ipairs(includes) do
    if headers[include.header:match "[^/]*$"] then folders[include.folder] = true end
  end
  return folders
end

t.test("only lua/ includes Lua", function()
  t.equal(folders_including { ["lua.h"] = true, ["lauxlib.h"] = true, ["lualib.h"] = true }, { lua = true })
end)

t.test("only db/ includes SQLite", function()
  t.equal(folders_including { ["sqlite3.h"] = true }, { db = true })
end)

t.done()
