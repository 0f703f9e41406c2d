-- dofile, loadfile and require, for Lua files in any encoding that the other readers take.
local check = require "ntisim.check"
local native = require "ntisim.native"
local source = require "ntisim.source"

local loading = {}

local open, plain_loadfile = io.open, loadfile

local function is_compiled(path)
  local file <close> = open(path, "rb")
  -- Looking into a pipe would take its first bytes away.
  return file and file:seek "set" and file:read(4) == "\27Lua"
end

local function load_file(path, mode, ...)
  if type(path) ~= "string" then return plain_loadfile(path, mode, ...) end
  if is_compiled(path) then
    native.note_input(path)
    return plain_loadfile(path, mode, ...)
  end
  local text, problem = native.read_text(path)
  if not text then return nil, problem end
  text = text:gsub("^#[^\n]*", "") -- as Lua does for a file
  source.remember(path, text)
  return load(text, "@" .. path, mode, ...)
end

local function do_file(path)
  local chunk, problem = load_file(path)
  if not chunk then check.fail("%s", problem) end
  return chunk()
end

local function search(name)
  local path, places = package.searchpath(name, package.path)
  if not path then return places end
  local chunk, problem = load_file(path)
  if not chunk then error(("error loading module '%s' from file '%s':\n\t%s"):format(name, path, problem), 0) end
  return chunk, path
end

--- Each file that they read is noted as an input.
function loading.install()
  -- Lua's own dofile lets its chunk yield, which a native frame would not.
  _G.dofile, _G.loadfile, package.searchers[2] = do_file, native.framed(load_file), search
end

return loading
