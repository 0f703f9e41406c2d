-- Maps of a network: its cells with their UEs, or with the coverage around them.
local gnuplot = require "ntisim.gnuplot"

local map = {}

local WIDTH, HEIGHT = 480, 390
local VIRIDIS = "0 '#440154', 1 '#414487', 2 '#2a788e', 3 '#22a884', 4 '#7ad151', 5 '#fde725'"

---@alias ntisim.Mark { x_m: number, y_m: number, value: number?, cell: integer?, azimuth_deg: number? }

--- A square around all the places, as its centre and half its side.
local function frame_of(...)
  local west, east, south, north = math.huge, -math.huge, math.huge, -math.huge
  for _, places in ipairs { ... } do
    for _, place in ipairs(places) do
      west, east = math.min(west, place.x_m), math.max(east, place.x_m)
      south, north = math.min(south, place.y_m), math.max(north, place.y_m)
    end
  end
  return { x_m = (west + east) / 2, y_m = (south + north) / 2, half_m = math.max(east - west, north - south, 20) / 2 }
end

--- The colours span the middle 96% of the values, so that a few beside a mast do not take them all.
local function colour_range(places)
  local values = {}
  for _, place in ipairs(places) do
    if place.value and math.abs(place.value) < math.huge then values[#values + 1] = place.value end
  end
  table.sort(values)
  local tail = #values // 50
  local least, most = values[1 + tail] or 0, values[#values - tail] or 0
  return least, most > least and most or least + 1
end

local function start(format, frame, places, label)
  local canvas = gnuplot.canvas(format, WIDTH, HEIGHT)
  canvas:add "set size ratio -1; set border 15; unset grid; unset key; set xlabel 'East (m)'"
  canvas:add("set xrange [%f:%f]; set yrange [%f:%f]", frame.x_m - frame.half_m, frame.x_m + frame.half_m,
    frame.y_m - frame.half_m, frame.y_m + frame.half_m)
  canvas:add("set palette defined (%s) maxcolors 32; set cbrange [%g:%g]", VIRIDIS, colour_range(places))
  -- Placed here, since gnuplot would move them out of the image to make room for long numbers.
  canvas:add "set label 'North (m)' at screen 0.025, graph 0.5 center rotate by 90"
  if #places > 0 then canvas:add("set label %s at screen 0.97, graph 0.5 center rotate by 90", canvas:text(label)) end
  canvas:add "set margins at screen 0.145, at screen 0.825, at screen 0.13, at screen 0.97"
  if #places == 0 then canvas:add "unset colorbox" end
  return canvas
end

--- A mark for each site, with a stroke along each sector. A lone cell that points north may have no direction at all.
local function cell_parts(canvas, cells, frame)
  local length_m = frame.half_m * math.min(0.12, 0.55 / math.sqrt(#cells))
  local rows, sharing = {}, {}
  for _, cell in ipairs(cells) do
    local site = cell.x_m .. " " .. cell.y_m
    sharing[site] = sharing[site] ~= nil
  end
  for i, cell in ipairs(cells) do
    local bearing = math.rad(cell.azimuth_deg or 0)
    local reach_m = (bearing ~= 0 or sharing[cell.x_m .. " " .. cell.y_m]) and length_m or 0
    rows[i] = { cell.x_m, cell.y_m, reach_m * math.sin(bearing), reach_m * math.cos(bearing) }
  end
  return (("DATA with vectors nohead linecolor 'white' linewidth 3.5, DATA with vectors nohead linecolor 'black'"
    .. " linewidth 1.6, DATA with points pointtype 7 pointsize %f linecolor 'black'"):format(0.8 * canvas.point_size)
    :gsub("DATA", canvas:data(rows, 4)))
end

---@param format "svg"|"pdf"|"png"
---@param cells ntisim.Mark[]
---@param ues ntisim.Mark[]
---@param label string what the UEs' values are
---@return string? image
---@return string? problem
function map.layout(format, cells, ues, label)
  local frame, rows = frame_of(cells, ues), {}
  frame.half_m = 1.08 * frame.half_m
  local canvas = start(format, frame, ues, label)
  for i, ue in ipairs(ues) do rows[i] = { ue.x_m, ue.y_m, ue.value or 0 } end
  local dots = #ues == 0 and "" or ("%s with points pointtype 7 pointsize %f palette, "):format(canvas:data(rows, 3),
    canvas.point_size * (#ues > 1500 and 0.45 or #ues > 150 and 0.7 or 1))
  canvas:add("plot %s%s", dots, cell_parts(canvas, cells, frame))
  return canvas:render()
end

local function sorted_values(places, name)
  local seen, values = {}, {}
  for _, place in ipairs(places) do
    if not seen[place[name]] then seen[place[name]], values[#values + 1] = true, place[name] end
  end
  table.sort(values)
  return values
end

--- Every point of the grid as a row for gnuplot, which cannot do with less, and the lines between different cells.
local function pixels_of(places, xs, ys)
  local at, pixels, borders = {}, {}, {}
  for _, x_m in ipairs(xs) do at[x_m] = {} end
  for _, place in ipairs(places) do at[place.x_m][place.y_m] = place end
  local dx_m, dy_m = xs[2] - xs[1], ys[2] - ys[1]
  for j, y_m in ipairs(ys) do
    for i, x_m in ipairs(xs) do
      local here = at[x_m][y_m] or {}
      local west, south = i > 1 and at[xs[i - 1]][y_m] or here, j > 1 and at[x_m][ys[j - 1]] or here
      pixels[#pixels + 1] = { x_m, y_m, here.value }
      if west.cell ~= here.cell then borders[#borders + 1] = { x_m - dx_m / 2, y_m - dy_m / 2, 0, dy_m } end
      if south.cell ~= here.cell then borders[#borders + 1] = { x_m - dx_m / 2, y_m - dy_m / 2, dx_m, 0 } end
    end
  end
  return pixels, borders
end

--- Where shadowing breaks the cells up, their borders would hide the map.
local MOST_BORDERS_PER_PIXEL = 0.3

---@param format "svg"|"pdf"|"png"
---@param cells ntisim.Mark[]
---@param places ntisim.Mark[] on a square grid
---@param label string what their values are
---@return string? image
---@return string? problem
function map.coverage(format, cells, places, label)
  local xs, ys = sorted_values(places, "x_m"), sorted_values(places, "y_m")
  if #xs < 2 or #ys < 2 or #xs * #ys > 10 * #places then return map.layout(format, cells, places, label) end
  local frame = frame_of(places)
  local canvas = start(format, frame, places, label)
  local pixels, borders = pixels_of(places, xs, ys)
  local lines = #borders > 0 and #borders < MOST_BORDERS_PER_PIXEL * #pixels
    and canvas:data(borders, 4) .. " with vectors nohead linecolor 'white' linewidth 0.5, " or ""
  canvas:add("plot %s with image, %s%s", canvas:data(pixels, 3), lines, cell_parts(canvas, cells, frame))
  return canvas:render()
end

return map
