-- Site lists, antenna patterns and movement traces.
local check = require "ntisim.check"
local native = require "ntisim.native"
local object = require "ntisim.object"

local files = {}

local told = {}

--- What a reader has removed or assumed.
local function tell(notes)
  for _, note in ipairs(notes) do
    if not told[note] then io.stderr:write("ntisim: note: ", note, "\n") end
    told[note] = true
  end
end

local function finite(value, what)
  return check.that(check.is_finite(value), value, what, "a finite number")
end

local function getters(...)
  local fields = {}
  for _, name in ipairs { ... } do
    fields[name] = function(state) return state[name] end
  end
  return fields
end

-- Patterns

---@class ntisim.Pattern
---@field name? string the antenna's
---@field peak_gain_dbi number
---@field frequency_ghz? number
---@field tilt_deg number how far below the horizon the beam points; the gains already hold it
---@field gain_dbi fun(self: ntisim.Pattern, clockwise_deg: number, down_deg?: number): number

local Pattern = object.class("a pattern", {
  gain_dbi = function(state, clockwise_deg, down_deg)
    return native.gain_dbi(state.value, finite(clockwise_deg, "clockwise_deg"),
      down_deg == nil and 0 or finite(down_deg, "down_deg"))
  end,
}, getters("name", "peak_gain_dbi", "frequency_ghz", "tilt_deg"))

-- Movements

local function motion(state, node, time_s)
  local x_m, y_m, east_m_s, north_m_s =
    native.motion(state.value, check.whole(node, "node", 0, 0x7fffffff), finite(time_s, "time_s"))
  if not x_m then
    check.fail("%s has no node %d; it has %d, numbered from %d to %d", state.label, node, #state.nodes, state.nodes[1],
      state.nodes[#state.nodes])
  end
  return x_m, y_m, east_m_s, north_m_s
end

---@class ntisim.Movements
---@field nodes integer[] their numbers in the file
---@field end_s number when the last one comes to rest
---@field position fun(self: ntisim.Movements, node: integer, time_s: number): number, number x_m and y_m
---@field velocity fun(self: ntisim.Movements, node: integer, time_s: number): number, number east and north, in m/s
---@field speed_kmh fun(self: ntisim.Movements, node: integer, time_s: number): number

local Movements = object.class("a movement trace", {
  position = function(state, node, time_s)
    local x_m, y_m = motion(state, node, time_s)
    return x_m, y_m
  end,
  velocity = function(state, node, time_s) return select(3, motion(state, node, time_s)) end,
  speed_kmh = function(state, node, time_s)
    local _, _, east_m_s, north_m_s = motion(state, node, time_s)
    return 3.6 * math.sqrt(east_m_s ^ 2 + north_m_s ^ 2)
  end,
}, {
  end_s = function(state) return state.end_s end,
  nodes = function(state) return table.move(state.nodes, 1, #state.nodes, 1, {}) end,
})

local KINDS = { pattern = { Pattern, native.pattern_facts }, movements = { Movements, native.movements_facts } }

--- The object for a native value.
---@param kind "pattern"|"movements"
---@param value userdata
---@return table
---@return string[] notes
function files.wrap(kind, value)
  local class, facts = table.unpack(KINDS[kind])
  local state = facts(value)
  state.value = value
  return class.new(state), state.notes
end

--- The native value of a pattern or a movement trace; nil for anything else.
---@return userdata?
function files.unwrap(given)
  local state = Pattern.state(given) or Movements.state(given)
  return state and state.value
end

local function opened(kind, ...)
  local wrapped, notes = files.wrap(kind, check.outcome(...))
  tell(notes)
  return wrapped
end

--- An antenna pattern from an MSI (Planet) file.
---@param path string
---@param options? { anticlockwise?: boolean } if the file's horizontal angles run that way
---@return ntisim.Pattern
function files.read_pattern(path, options)
  local flip = check.options(options == nil and {} or options, "the options of read_pattern", { "anticlockwise" })
    .anticlockwise
  check.that(flip == nil or type(flip) == "boolean", flip, "anticlockwise", "true or false")
  return opened("pattern", native.read_pattern(check.name(path, "the path"), flip))
end

--- The movements in an ns-2 trace.
---@param path string
---@return ntisim.Movements
function files.read_movements(path)
  return opened("movements", native.read_movements(check.name(path, "the path")))
end

--- Any text file, as UTF-8 with LF line ends.
---@param path string
---@return string
function files.read_text(path)
  return (check.outcome(native.read_text(check.name(path, "the path"))))
end

-- Sites

local COLUMNS = {}
for name in native.site_columns():gmatch "%S+" do COLUMNS[#COLUMNS + 1] = name end

local function word(value, what)
  return tostring(check.that(check.is_finite(value) or check.is_text(value), value, what, "a string or a number"))
end

local function words(given, what)
  if given == nil then return nil end
  local list = {}
  for i, value in ipairs(check.is_list(given) and #given > 0 and given or { given }) do list[i] = word(value, what) end
  return list
end

local function heading(value, what)
  return value == false and "" or check.name(value, what)
end

--- Keys and values in turn.
local function flat_pairs(given, what, convert)
  if given == nil then return nil end
  local list = {}
  for key, value in pairs(check.that(check.is_table(given), given, what, "a table")) do
    list[#list + 1] = check.name(key, "a key of " .. what)
    list[#list + 1] = convert(value, what .. "." .. key)
  end
  return list
end

local LIMITS_DEG = { latitude_deg = 90, longitude_deg = 360 }

--- A table with a number for each of these keys, and nothing else.
local function numbers(given, what, keys)
  check.options(given, what, keys)
  for _, key in ipairs(keys) do
    local name, limit = what .. "." .. key, LIMITS_DEG[key] or math.huge
    check.that(math.abs(finite(given[key], name)) <= limit, given[key], name, ("from -%g to %g"):format(limit, limit))
  end
  return given
end

local function area_of(area)
  if area == nil then return {} end
  check.options(area, "area",
    { "west", "east", "south", "north", "latitude_deg", "longitude_deg", "x_m", "y_m", "radius_m" })
  if area.west or area.east or area.south or area.north then
    numbers(area, "area", { "west", "east", "south", "north" })
    check.that(area.north >= area.south, area.north, "area.north", "at least area.south")
  else
    local on_plane = area.x_m or area.y_m
    numbers(area, "area", on_plane and { "x_m", "y_m", "radius_m" } or { "latitude_deg", "longitude_deg", "radius_m" })
    check.positive(area.radius_m, "area.radius_m")
  end
  return area
end

---@class ntisim.Place
---@field latitude_deg number
---@field longitude_deg number

---@class ntisim.SiteOptions
---@field columns? table<string, string|false> a column's heading, or false to go without it
---@field decimal? "."|","
---@field radio? string|string[]
---@field carrier? number|string|(number|string)[]
---@field where? table<string, number|string> by heading
---@field area? table `west, east, south, north`; or `radius_m` with `latitude_deg, longitude_deg` or `x_m, y_m`
---@field origin? ntisim.Place
---@field sectors? integer of a row without an azimuth

---@class ntisim.SiteRow
---@field line integer
---@field site integer from 1; cells at the same position share it
---@field x_m number
---@field y_m number
---@field latitude_deg? number
---@field longitude_deg? number
---@field azimuth_deg? number
---@field height_m? number
---@field power_dbm? number
---@field tilt_deg? number
---@field mechanical_tilt_deg? number
---@field frequency_ghz? number
---@field carrier? number|string
---@field radio? string
---@field name? string
---@field id? string

---@class ntisim.SiteReport
---@field rows integer
---@field kept integer
---@field other_radio integer
---@field other_carrier integer
---@field not_where integer
---@field outside_area integer
---@field duplicates integer
---@field sites integer
---@field origin? ntisim.Place
---@field notes string[]
---@field unused_columns string[]

local first_placed

--- Each list is centred on itself, so two of them would lie on top of each other.
local function compare_origins(path, report, is_chosen)
  local origin = report.origin
  first_placed = first_placed or origin and { path = path, origin.latitude_deg, origin.longitude_deg }
  if not origin or is_chosen then return end
  if math.abs(origin.latitude_deg - first_placed[1]) + math.abs(origin.longitude_deg - first_placed[2]) > 1e-9 then
    tell { ("%s: its x_m and y_m have another origin than those read earlier from %s; lists for one network need the"
      .. " same option origin"):format(path, first_placed.path) }
  end
end

--- The cells in a CSV file, and what became of its rows.
---@param path string
---@param options? ntisim.SiteOptions
---@return ntisim.SiteRow[]
---@return ntisim.SiteReport
function files.read_sites(path, options)
  options = check.options(options == nil and {} or options, "the options of read_sites",
    { "columns", "decimal", "radio", "carrier", "where", "area", "origin", "sectors" })
  local decimal, origin = options.decimal, options.origin
  if options.columns ~= nil then check.options(options.columns, "columns", COLUMNS) end
  local rows, report = check.outcome(native.read_sites(check.name(path, "the path"), {
    columns = flat_pairs(options.columns, "columns", heading),
    decimal = check.that(decimal == nil or decimal == "." or decimal == ",", decimal, "decimal", '"." or ","'),
    radios = words(options.radio, "radio"),
    carriers = words(options.carrier, "carrier"),
    where = flat_pairs(options.where, "where", word),
    sectors = options.sectors ~= nil and check.whole(options.sectors, "sectors", 1, 6) or 0,
  }, area_of(options.area), origin == nil and {} or numbers(origin, "origin", { "latitude_deg", "longitude_deg" })))
  for _, row in ipairs(rows) do row.carrier = row.carrier and tonumber(row.carrier) or row.carrier end
  tell(report.notes)
  compare_origins(path, report, origin)
  return rows, report
end

return files
