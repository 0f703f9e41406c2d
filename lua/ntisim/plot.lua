-- From a query to a figure: its first column is x, further columns of numbers are curves, and text splits the rows.
local check = require "ntisim.check"
local gnuplot = require "ntisim.gnuplot"
local native = require "ntisim.native"

local plot = {}

---@class ntisim.PlotOptions
---@field title? string
---@field xlabel? string
---@field ylabel? string
---@field style? "linespoints"|"lines"|"points"|"steps"|"bars"|"stacked"
---@field errors? string columns, between commas, that are error bars of the curve before them
---@field logx? boolean
---@field logy? boolean
---@field xmin? number
---@field xmax? number
---@field ymin? number
---@field ymax? number
---@field width? integer in pixels
---@field height? integer in pixels, without the legend

local OPTIONS = {
  title = "string", xlabel = "string", ylabel = "string", style = "string", errors = "string",
  logx = "boolean", logy = "boolean",
  xmin = "number", xmax = "number", ymin = "number", ymax = "number", width = "number", height = "number",
}
local MOST_SERIES, MOST_CATEGORIES = 100, 200

local function check_options(options)
  local names = {}
  for name in pairs(OPTIONS) do names[#names + 1] = name end
  for name, value in pairs(check.options(options, "the options of a plot", names)) do
    check.that(type(value) == OPTIONS[name] and (type(value) ~= "number" or check.is_finite(value)), value, name,
      "a " .. OPTIONS[name])
  end
  check.that(gnuplot.STYLES[options.style or "lines"], options.style, "style",
    "linespoints, lines, points, steps, bars or stacked")
  for _, name in ipairs { "width", "height" } do
    if options[name] then check.whole(options[name], name, 150, 4000) end
  end
  for _, axis in ipairs { "x", "y" } do
    local least, most = options[axis .. "min"], options[axis .. "max"]
    if least and most and least >= most then check.fail("%smin must be less than %smax", axis, axis) end
    if options["log" .. axis] and (least or most or 1) <= 0 then
      check.fail("a logarithmic %s axis must start and end above 0", axis)
    end
  end
end

local function holds_text(rows, column)
  for _, row in ipairs(rows) do
    if type(row[column]) == "string" then return true end
  end
  return false
end

--- The columns that are curves, each as { y, error }, and those that split the rows.
local function sort_columns(rows, names, options)
  local curves, splits, unmatched = {}, {}, {}
  for name in (options.errors or ""):gmatch "[^,]+" do unmatched[name:match "^%s*(.-)%s*$"] = true end
  for column = 2, #names do
    local name, curve = names[column], curves[#curves]
    for _, earlier in ipairs(curves) do
      if name == names[earlier.y] .. "_ci95" then curve = earlier end
    end
    if holds_text(rows, column) then
      splits[#splits + 1] = column
    elseif curve and not curve.error and (unmatched[name] or name:find "ci95$") then
      curve.error, unmatched[name] = column, nil
    else
      curves[#curves + 1] = { y = column }
    end
  end
  for name in pairs(unmatched) do check.fail("errors: no column of numbers named '%s' follows a curve", name) end
  if #curves == 0 then check.fail("a plot needs a column for x, and then a column of numbers") end
  return curves, splits
end

--- Gives each key its place in the order of first appearance.
local function place_in(list, places, key, member)
  if not places[key] then
    list[#list + 1] = member
    places[key] = #list
  end
  return places[key]
end

local function can_show(value, logarithmic)
  return check.is_finite(value) and (value > 0 or not logarithmic)
end

local function series_name(row, splits, curve_name)
  local parts = {}
  for _, column in ipairs(splits) do
    if row[column] and row[column] ~= "" then parts[#parts + 1] = row[column] end
  end
  parts[#parts + 1] = curve_name
  return table.concat(parts, ", ")
end

local function add_series(figure, rows, names, curves, splits)
  local series_places, category_places = {}, {}
  for _, row in ipairs(rows) do
    local x = row[1]
    if figure.categories then x = place_in(figure.categories, category_places, tostring(x or ""), tostring(x or "")) end
    for _, curve in ipairs(curves) do
      if can_show(x, figure.logx) and can_show(row[curve.y], figure.logy) then
        local name = series_name(row, splits, #curves > 1 and names[curve.y] or nil)
        local series = figure.series[place_in(figure.series, series_places, curve.y .. " " .. name, { name = name })]
        local half_width = check.is_finite(row[curve.error]) and math.abs(row[curve.error]) or nil
        series[#series + 1] = { x, row[curve.y], half_width }
        series.has_errors = series.has_errors or half_width ~= nil
      end
    end
  end
end

--- Values that cannot be shown are left out: NULL, infinity, and on a logarithmic axis those not above 0.
---@param sql string
---@param options ntisim.PlotOptions
---@return ntisim.Figure? figure nil if no value is left
function plot.figure(sql, options, ...)
  check_options(options)
  local rows, names = check.outcome(native.query_lists(sql, ...))
  local curves, splits = sort_columns(rows, names, options)
  local figure = { series = {} }
  for name, value in pairs(options) do figure[name] = value end
  if holds_text(rows, 1) or gnuplot.STYLES[options.style] == "boxes" then
    if options.logx or options.xmin or options.xmax then
      check.fail("logx, xmin and xmax need numbers for x, not text or bars")
    end
    figure.categories, figure.style = {}, options.style or "bars"
  end
  if figure.style == "stacked" and figure.logy then check.fail("stacked bars cannot have a logarithmic axis") end
  add_series(figure, rows, names, curves, splits)
  if #figure.series > MOST_SERIES or #(figure.categories or {}) > MOST_CATEGORIES then
    check.fail("a plot takes up to %d series and %d bars, and the query gives %d and %d", MOST_SERIES, MOST_CATEGORIES,
      #figure.series, #(figure.categories or {}))
  end
  figure.xlabel = figure.xlabel or not figure.categories and names[1] or nil
  figure.ylabel = figure.ylabel or #curves == 1 and names[curves[1].y] or nil
  return #figure.series > 0 and figure or nil
end

local NOTHING = "the query gives no value that can be shown"

--- Gives true, or nil and the reason.
local function draw(sql, path, options, ...)
  local format = (path:match "%.(%a+)$" or ""):lower()
  check.that(gnuplot.TERMINALS[format], path, "a figure's name", "one that ends in .svg, .pdf or .png")
  local figure = plot.figure(sql, options, ...)
  if not figure then return nil, NOTHING end
  local image, problem = gnuplot.draw(figure, format)
  if not image then return nil, problem end
  return check.outcome(native.write_file(path, image))
end

--- For a finish function, whose other work should not be lost for want of a figure.
---@param sql string
---@param path string
---@param options ntisim.PlotOptions
---@return boolean drawn
function plot.to_file(sql, path, options, ...)
  local drawn, problem = draw(sql, path, options, ...)
  if not drawn then
    io.stdout:flush()
    io.stderr:write(("ntisim: warning: %s was not drawn: %s. The results are kept\n"):format(path, problem))
  end
  return drawn or false
end

--- ntisim plot
---@param words string[] the path, the query, and a name and a value for each option
---@return string? failure
function plot.command(words)
  local options = {}
  for i = 3, #words, 2 do
    local name, text = words[i], words[i + 1]
    options[name] = OPTIONS[name] == "boolean" or OPTIONS[name] == "number" and tonumber(text) or text
  end
  local _, problem = draw(words[2], words[1], options)
  if problem == NOTHING then check.fail(NOTHING) end
  return problem
end

return plot
