-- Finds the line on which a key was written. A Lua table does not know it, so the source of the call is read.
local source = {}

local texts, token_lists = {}, {}

--- For a script that is not to be read from a file of that name.
---@param file string
---@param text string
function source.remember(file, text)
  texts[file] = text
end

local function read(path)
  local file <close> = io.open(path)
  return file and file:read "a" or ""
end

--- The name with which the function that starts on that line is defined, if it has one.
---@param file string
---@param line integer
---@return string?
function source.function_name(file, line)
  local count = 0
  for text in (texts[file] or read(file)):gmatch "[^\n]*" do
    count = count + 1
    if count == line then
      return text:match "^%s*local%s+function%s+([%w_]+)" or text:match "^%s*function%s+([%w_.]+)"
        or text:match "^%s*local%s+([%w_]+)%s*=%s*function"
    end
  end
end

local function end_of_quoted(text, start)
  local stops, at = "[\\" .. text:sub(start, start) .. "]", start + 1
  while true do
    at = text:find(stops, at)
    if not at or text:sub(at, at) ~= "\\" then return at or #text end
    at = at + 2
  end
end

--- The last position of the token at `start`, and the token unless it is a comment. A string is '"', with a value.
local function scan(text, start)
  local dashes, level = text:match("^(%-?%-?)%[(=*)%[", start)
  if level and dashes ~= "-" then
    local _, last = text:find("]" .. level .. "]", start, true)
    return last or #text, dashes == "" and { word = '"' } or nil
  elseif text:find("^%-%-", start) then
    return text:find("\n", start, true) or #text
  elseif text:find("^[\"']", start) then
    local last = end_of_quoted(text, start)
    return last, { word = '"', value = text:sub(start + 1, last - 1) }
  end
  local word = text:match("^[%w_]+", start) or text:match("^[=~<>]=", start) or text:sub(start, start)
  return start + #word - 1, { word = word }
end

local function tokenise(text)
  local tokens, line, newline = {}, 1, text:find("\n", 1, true)
  local start = text:find "%S"
  while start do
    while newline and newline < start do line, newline = line + 1, text:find("\n", newline + 1, true) end
    local last, token = scan(text, start)
    if token then token.line, tokens[#tokens + 1] = line, token end
    start = text:find("%S", last + 1)
  end
  return tokens
end

local NESTING = {
  ["{"] = 1, ["("] = 1, ["["] = 1, ["function"] = 1, ["if"] = 1, ["do"] = 1, ["repeat"] = 1,
  ["}"] = -1, [")"] = -1, ["]"] = -1, ["end"] = -1, ["until"] = -1,
}

local function word_at(tokens, at)
  return tokens[at] and tokens[at].word
end

--- The key of the field that starts at `at`, and where its value starts.
local function field_at(tokens, at)
  if word_at(tokens, at + 1) == "=" then return tokens[at].word, at + 2 end
  if tokens[at].word == "[" and word_at(tokens, at + 2) == "]" and word_at(tokens, at + 3) == "=" then
    return tokens[at + 1].value, at + 4
  end
  return nil, at
end

--- Notes the keys of the constructor that opens at `at`, and of those that are its values. Returns where it closes.
local function read_constructor(tokens, at, prefix, found)
  local seen = {}
  repeat
    at = at + 1
    if not tokens[at] then break end
    local line, depth = tokens[at].line, 0
    local key
    key, at = field_at(tokens, at)
    if key then
      if seen[key] then found.repeated = found.repeated or { key = prefix .. key, line = line, first = seen[key] } end
      seen[key], found.lines[prefix .. key] = line, line
      if word_at(tokens, at) == "{" then at = read_constructor(tokens, at, prefix .. key .. ".", found) + 1 end
    end
    while tokens[at] and not (depth == 0 and tokens[at].word:find "^[,;}]") do
      depth, at = depth + (NESTING[tokens[at].word] or 0), at + 1
    end
  until word_at(tokens, at) == "}"
  return at
end

--- Where the argument of the one call to `callee` on that line opens, if it is written there as a table.
local function find_argument(tokens, line, callee)
  local named, others = {}, {}
  for at, token in ipairs(tokens) do
    local opening = word_at(tokens, at + 1) == "(" and at + 2 or at + 1
    if token.line == line and token.word:find "^[%a_]" and word_at(tokens, opening) == "{" then
      table.insert(token.word == callee and named or others, opening)
    end
  end
  local candidates = #named > 0 and named or others
  return #candidates == 1 and candidates[1] or nil
end

---@class ntisim.Keys
---@field lines table<string, integer> by dotted path
---@field repeated? { key: string, line: integer, first: integer } a key twice in one table, where Lua keeps only one

--- The keys in the table that is passed to `callee` on that line. There are none if the table is made elsewhere.
---@param file string
---@param line integer
---@param callee string
---@return ntisim.Keys
function source.keys(file, line, callee)
  token_lists[file] = token_lists[file] or tokenise(texts[file] or read(file))
  local found, opening = { lines = {} }, find_argument(token_lists[file], line, callee)
  if opening then read_constructor(token_lists[file], opening, "", found) end
  return found
end

return source
