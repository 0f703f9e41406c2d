-- Draws a figure with gnuplot.
local native = require "ntisim.native"

local gnuplot = {}

---@class ntisim.Series: { [integer]: number[] } of { x, y, half the error bar }
---@field name string
---@field has_errors? boolean

---@class ntisim.Figure: ntisim.PlotOptions
---@field series ntisim.Series[]
---@field categories? string[] the names of x = 1, 2 and so on

gnuplot.STYLES = {
  linespoints = "linespoints", lines = "lines", points = "points", steps = "steps", bars = "boxes", stacked = "boxes",
}

--- Each takes a size in pixels. A PNG has twice as many, to stay sharp in print.
gnuplot.TERMINALS = {
  svg = function(width, height) return ("svg size %d,%d font 'Arial,13' background 'white'"):format(width, height) end,
  pdf = function(width, height) return ("pdfcairo size %f,%f font 'Arial,13'"):format(width / 96, height / 96) end,
  png = function(width, height)
    return ("pngcairo size %d,%d font 'Arial,10' fontscale 2 linewidth 2 pointscale 2"):format(2 * width, 2 * height)
  end,
}
local POINT_SIZES = { svg = 0.7, pdf = 0.45, png = 0.9 }

-- Okabe and Ito's colours, which the colour-blind can tell apart, less their yellow; then three darker ones.
local COLOURS = { "0072b2", "d55e00", "009e73", "cc79a7", "e69f00", "56b4e9", "333333", "882255", "999933", "332288" }
local MARKS = { 7, 5, 9, 13, 11, 6, 4, 8, 12 }
local WIDTH, HEIGHT, LINE_HEIGHT, LETTER_WIDTH, MANY_POINTS = 560, 360, 19, 6.7, 40

local MOST_LETTERS = 200

--- One line of valid UTF-8.
local function clean(text)
  text = native.valid_utf8(text):gsub("%c", " ")
  return utf8.len(text) > MOST_LETTERS and text:sub(1, utf8.offset(text, MOST_LETTERS) - 1) .. "…" or text
end

--- gnuplot runs what is between backticks unless it is in single quotes, and misreads a doubled quote at their start.
local function quote(text)
  return "('" .. text:gsub("'", [['."'".']]) .. "')"
end

---@class ntisim.Canvas the commands for one image
---@field format "svg"|"pdf"|"png"
---@field width number
---@field texts string[] those that have a stand-in
---@field point_size number
local Canvas = {}
Canvas.__index = Canvas

---@param format "svg"|"pdf"|"png"
---@return ntisim.Canvas
function gnuplot.canvas(format, width, height)
  local canvas = setmetatable({ format = format, width = width, texts = {}, point_size = POINT_SIZES[format] }, Canvas)
  canvas:add("set encoding utf8; set terminal %s", gnuplot.TERMINALS[format](width, height))
  canvas:add "set border 3 linecolor '#555555'; set tics nomirror out scale 0.6, 0.3 textcolor '#222222'"
  canvas:add "set grid xtics ytics linetype 1 linecolor '#e2e2e2'"
  if format == "svg" then canvas:add "set xtics offset 0, 0.3; set xlabel offset 0, 0.8; set ylabel offset 1, 0" end
  return canvas
end

function Canvas:add(format, ...)
  self[#self + 1] = format:format(...)
end

--- A string for gnuplot. It lets some markup through to an SVG, so there it gets a stand-in of the same length.
---@param text string
---@return string
function Canvas:text(text)
  text = clean(text)
  if self.format ~= "svg" or not text:find "[<>&\\]" then return quote(text) end
  self.texts[#self.texts + 1] = text
  local mark = ("\u{E000}%d"):format(#self.texts)
  return quote(mark .. ("x"):rep(utf8.len(text) - utf8.len(mark) - 1) .. "\u{E001}")
end

--- Rows of numbers, as a block that commands can name.
---@param rows number[][]
---@return string
function Canvas:data(rows, columns)
  local name = ("$data%d"):format(#self)
  self:add("%s << END", name)
  for _, row in ipairs(rows) do
    local words = {}
    for i = 1, columns do words[i] = row[i] and ("%.15g"):format(row[i]) or "NaN" end
    self[#self + 1] = table.concat(words, " ")
  end
  self:add "END"
  return name
end

local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;", ["'"] = "&#39;" }

--- As text in XML or HTML.
---@param text string
---@return string
function gnuplot.escape(text)
  return (native.valid_utf8(text):gsub("[&<>\"']", ENTITIES))
end

--- Half of gnuplot's SVG is groups that hold nothing.
local function tidy(svg)
  return (svg:gsub("<g [^>]*>%s*</g>%s*", ""):gsub("<filter.-</filter>", "")
    :gsub("\n%s+", "\n"):gsub("\t+", " "):gsub("  +L", " L"))
end

---@return string? image
---@return string? problem
function Canvas:render()
  local succeeded, image, messages = native.run_gnuplot(table.concat(self, "\n") .. "\n")
  if succeeded == nil then
    return nil, "figures need gnuplot (Debian's package gnuplot-nox), which could not be started: " .. image
  end
  if not succeeded or image == "" then return nil, "gnuplot failed: " .. messages:match "([^\n]*)%s*$" end
  if self.format ~= "svg" then return image end
  local function restore(index) return gnuplot.escape(self.texts[tonumber(index)] or "") end
  return (tidy(image):gsub("\u{E000}(%d+)x*\u{E001}", restore))
end

--- A generous guess, in pixels. Capitals and the letters of other scripts are wide, and so are m and w.
local function text_width_of(text)
  text = clean(text)
  local _, wide = text:gsub("[%umw@%%&]", "")
  return math.ceil(LETTER_WIDTH * utf8.len(text) + 3.5 * (wide + #text - utf8.len(text)))
end

local function widest(list, text_of)
  local most = 0
  for _, member in ipairs(list) do most = math.max(most, text_width_of(text_of(member))) end
  return most
end

--- A figure grows wider than asked rather than cut a name short.
local function width_of(figure)
  local legend = widest(figure.series, function(series) return series.name end) + 70
  local bars = widest(figure.categories or {}, tostring) + 220
  return math.tointeger(math.max(figure.width or WIDTH, legend, figure.categories and bars or 0))
end

--- The legend is under the plot, where it hides nothing.
local function legend_of(figure, width)
  local text_width = widest(figure.series, function(series) return series.name end)
  if text_width == 0 then return { rows = 0 } end
  local column_width = text_width + 55
  local columns = math.max(1, math.min(#figure.series, (width - 20) // column_width))
  local rows = math.ceil(#figure.series / columns)
  return { rows = rows, columns = math.ceil(#figure.series / rows), column_width = column_width }
end

--- Where series `index` has its entry: the right end of its sample, as shares of the image.
local function legend_place(legend, index, width, height)
  local row, column = (index - 1) // legend.columns, (index - 1) % legend.columns
  local left = math.max(10, (width - legend.columns * legend.column_width) / 2 + 20)
  return (left + column * legend.column_width + 36) / width, ((legend.rows - row) * LINE_HEIGHT - 2) / height
end

local function extent(figure, coordinate)
  local least, most = math.huge, -math.huge
  for _, series in ipairs(figure.series) do
    for _, point in ipairs(series) do
      least, most = math.min(least, point[coordinate]), math.max(most, point[coordinate])
    end
  end
  return least, most
end

local function decade_below(value)
  return 10.0 ^ (math.ceil(math.log(value, 10)) - 1)
end

--- A logarithmic axis of a decade or two would have hardly a number on it, so it gets those at 2 and 5 too.
local function tics_between(least, most)
  local tics = {}
  for power = math.floor(math.log(least, 10)), math.floor(math.log(most, 10)) do
    tics[#tics + 1] = ("%g, %g"):format(2 * 10.0 ^ power, 5 * 10.0 ^ power)
  end
  return table.concat(tics, ", ")
end

--- `axis` is gnuplot's, and `role` the figure's: bars lie on their side, to leave room for their names.
local function set_axis(canvas, figure, axis, role)
  local least, most = extent(figure, role == "x" and 1 or 2)
  local from, to = figure[role .. "min"], figure[role .. "max"]
  if figure["log" .. role] then
    canvas:add("set logscale %s", axis)
    if most / least > 1e3 or least < 1e-2 then canvas:add("set format %s '10^{%%T}'", axis) end
    if most / least <= 100 and least >= 1e-2 then canvas:add("set %stics add (%s)", axis, tics_between(least, most)) end
    if least == most then from, to = from or decade_below(least), to or 100 * decade_below(least) end
  elseif gnuplot.STYLES[figure.style] == "boxes" then
    from, to = from or least >= 0 and 0 or nil, to or least == 0 and most == 0 and 1 or nil
  end
  canvas:add("set %srange [%s:%s]", axis, from or "*", to or "*")
  local label = figure[role .. "label"]
  if label then canvas:add("set %slabel %s noenhanced", axis, canvas:text(label)) end
end

--- As labels, since gnuplot takes the name of a tic for a format.
local function set_categories(canvas, figure)
  for i, name in ipairs(figure.categories) do
    canvas:add("set label %s at graph 0, first %d right offset -1, 0 noenhanced", canvas:text(name), i)
  end
  local margin = widest(figure.categories, tostring) + (figure.xlabel and 50 or 26)
  canvas:add("unset ytics; set yrange [%f:0.4]", #figure.categories + 0.6)
  canvas:add("set lmargin at screen %f", margin / canvas.width)
  if figure.xlabel then
    canvas:add("set label %s at screen %f, graph 0.5 center rotate by 90 noenhanced", canvas:text(figure.xlabel),
      16 / canvas.width)
  end
end

--- Where bars start, and where error bars that reach zero end on a logarithmic axis.
local function ground_of(figure)
  return figure.logy and (figure.ymin or decade_below((extent(figure, 2)))) or 0
end

--- Rows of { place, value, half the error bar, start, top, bottom }. `ends` holds how far each stack has come.
local function boxes_of(figure, index, ends)
  local stacked, rows, ground = figure.style == "stacked", {}, ground_of(figure)
  local thickness = stacked and 0.7 or 0.7 / #figure.series
  for i, point in ipairs(figure.series[index]) do
    local place = point[1] + (stacked and 0 or (index - (#figure.series + 1) / 2) * thickness)
    local start = stacked and ends[point[1]] or ground
    ends[point[1]] = stacked and start + point[2] or point[2]
    rows[i] = { place, ends[point[1]], point[3], start, place - thickness / 2, place + thickness / 2 }
  end
  return rows
end

--- The parts of a plot command for one series; the first has its entry in the legend.
local function parts_of(canvas, figure, index, ends)
  local series, lap = figure.series[index], (index - 1) // #COLOURS
  local style = figure.style or #series > MANY_POINTS and "lines" or "linespoints"
  local colour = ("linecolor '#%s'"):format(COLOURS[(index - 1) % #COLOURS + 1])
  local data, main
  if gnuplot.STYLES[style] == "boxes" then
    data = canvas:data(boxes_of(figure, index, ends), 6)
    main = ("%s using 2:1:4:2:5:6 with boxxyerror %s fillstyle solid %f noborder"):format(data, colour, 0.9 / (1 + lap))
    colour = "linecolor '#222222'"
  else
    data = canvas:data(series, 3)
    main = ("%s using %s with %s %s"):format(data, figure.categories and "2:1" or "1:2", style, colour)
    if style ~= "points" then main = ("%s linewidth 1.8 dashtype %d"):format(main, lap % 5 + 1) end
    if style:find "points" then
      main = ("%s pointtype %d pointsize %f"):format(main, MARKS[(index - 1) % #MARKS + 1],
        canvas.point_size / (#series > 5 * MANY_POINTS and 2 or 1))
    end
  end
  if not series.has_errors then return main end
  -- One that starts beyond the axis would not stretch the axis to its other end.
  local ground = figure.ymin or (figure.logy or gnuplot.STYLES[style] == "boxes" and extent(figure, 2) >= 0)
    and ground_of(figure)
  local low = ground and ("($2 - $3 > %g ? $2 - $3 : %g)"):format(ground, ground) or "($2 - $3)"
  -- As arrows with flat heads, since gnuplot's own error bars blank out the marks.
  local using = (figure.categories and "LOW:1:($2 + $3 - LOW):(0)" or "1:LOW:(0):($2 + $3 - LOW)"):gsub("LOW", low)
  return main, ("%s using %s with vectors heads size screen 0.006,90 fixed %s notitle"):format(data, using, colour)
end

local function plot_height(figure)
  if figure.height or not figure.categories then return math.tointeger(figure.height or HEIGHT) end
  local row = figure.style == "bars" and math.max(28, 14 * #figure.series) or 28
  return math.min(90 + row * #figure.categories, 4000)
end

---@param figure ntisim.Figure
---@param format "svg"|"pdf"|"png"
---@return string? image
---@return string? problem
function gnuplot.draw(figure, format)
  local width = width_of(figure)
  local legend = legend_of(figure, width)
  local height = plot_height(figure) + legend.rows * LINE_HEIGHT
  local canvas = gnuplot.canvas(format, width, height)
  canvas:add("set bmargin at screen %f; set rmargin 3", (legend.rows * LINE_HEIGHT + 60) / height)
  canvas:add "set key Left reverse samplen 2 noenhanced"
  if figure.title then canvas:add("set title %s noenhanced", canvas:text(figure.title)) end
  if figure.categories then set_categories(canvas, figure) else set_axis(canvas, figure, "x", "x") end
  set_axis(canvas, figure, figure.categories and "x" or "y", "y")
  local parts, ends = {}, {}
  for index, series in ipairs(figure.series) do
    local main, errors = parts_of(canvas, figure, index, ends)
    local title = legend.rows == 0 and "notitle"
      or ("title %s at %f, %f"):format(canvas:text(series.name), legend_place(legend, index, width, height))
    parts[#parts + 1] = main .. " " .. title
    parts[#parts + 1] = errors
  end
  canvas:add("plot %s", table.concat(parts, ", "))
  return canvas:render()
end

return gnuplot
