-- What a results file holds, as the report needs to know it: its points, with short names and in groups for a figure.
local check = require "ntisim.check"
local native = require "ntisim.native"

local catalogue = {}

---@class ntisim.Listed a point, or a row of a view that belongs to one
---@field point_id integer
---@field experiment string
---@field point string
---@field settings string[] those of its label that others do not all share, each as key=value
---@field name string
---@field among_others boolean whether the rows are of several experiments
---@field [string] any the other columns

---@return table[]
function catalogue.rows(sql, ...)
  return (check.outcome(native.query_rows(sql, ...)))
end

---@param text string
---@return string
function catalogue.literal(text)
  return "'" .. text:gsub("'", "''") .. "'"
end

---@param view string
---@return boolean
function catalogue.has_rows(view)
  return #catalogue.rows(("SELECT 1 FROM %s LIMIT 1"):format(view)) > 0
end

local function settings_in(label)
  local settings = {}
  for setting in (label:gsub(", (%l[%l%d_.]*=)", "\0%1")):gmatch "[^\0]+" do settings[#settings + 1] = setting end
  return settings
end

--- From its experiment and settings, leaving out the setting of `key`.
---@param row ntisim.Listed
---@param key? string
---@return string
function catalogue.name_without(row, key)
  local parts = { row.among_others and row.experiment or nil }
  for _, setting in ipairs(row.settings) do
    if setting:match "^[^=]*" ~= key then parts[#parts + 1] = setting end
  end
  return table.concat(parts, ", ")
end

--- Gives each row the shortest name that tells it from the rest.
---@param rows table[] with `experiment`, and a label
---@param label? string the name of that column, if not "point"
---@return ntisim.Listed[] rows
---@return string[] shared the settings that all have
function catalogue.name(rows, label)
  local counts, shared, among_others = {}, {}, false
  for _, row in ipairs(rows) do
    among_others = among_others or row.experiment ~= rows[1].experiment
    for _, setting in ipairs(settings_in(row[label or "point"])) do counts[setting] = (counts[setting] or 0) + 1 end
  end
  for i, row in ipairs(rows) do
    row.settings, row.among_others = {}, among_others
    for _, setting in ipairs(settings_in(row[label or "point"])) do
      table.insert(counts[setting] < #rows and row.settings or i == 1 and shared or {}, setting)
    end
    row.name = catalogue.name_without(row)
    if row.name == "" then row.name = row.experiment end
  end
  return rows, shared
end

--- Splits rows by what `key_of` gives, in the order of first appearance. Each group has that as its `key`.
---@param rows table[]
---@param key_of fun(row: table): any
---@return table[]
function catalogue.group(rows, key_of)
  local groups, by_key = {}, {}
  for _, row in ipairs(rows) do
    local key = key_of(row)
    if not by_key[key] then
      by_key[key] = { key = key }
      groups[#groups + 1] = by_key[key]
    end
    table.insert(by_key[key], row)
  end
  return groups
end

--- Packs curves into figures of `most`, keeping an experiment's together where they fit.
---@param curves table[] each with `experiment`
---@param most integer
---@return table[][]
function catalogue.pack(curves, most)
  local packs = {}
  for _, group in ipairs(catalogue.group(curves, function(curve) return curve.experiment end)) do
    for i, curve in ipairs(group) do
      local pack = packs[#packs]
      if not pack or #pack == most or i == 1 and #pack + #group > most then packs[#packs + 1] = {} end
      table.insert(packs[#packs], curve)
    end
  end
  return packs
end

--- The start of a query, with a table `chosen` that has `place`, from 1, and these columns of the rows.
---@param rows table[]
---@param columns string[]
---@return string
function catalogue.choose(rows, columns)
  local tuples = {}
  for i, row in ipairs(rows) do
    local values = { i }
    for k, column in ipairs(columns) do
      values[k + 1] = type(row[column]) == "string" and catalogue.literal(row[column]) or row[column]
    end
    tuples[i] = "(" .. table.concat(values, ", ") .. ")"
  end
  return ("WITH chosen(place, %s) AS (VALUES %s)\n"):format(table.concat(columns, ", "), table.concat(tuples, ", "))
end

return catalogue
