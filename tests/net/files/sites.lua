-- Site lists.
local t = dofile "../../support.lua"
local ntisim = require "ntisim"
local SAVINGS = loadfile "saving.lua"(t)

local function read(text, options)
  t.write("sites.csv", text)
  return ntisim.read_sites(t.folder .. "/sites.csv", options)
end

local function refused(text, options, ...)
  t.raises(function() read(text, options) end, ...)
end

local function column(rows, key)
  local values = {}
  for i, row in ipairs(rows) do values[i] = row[key] or false end
  return values
end

local function without_lines(rows)
  for _, row in ipairs(rows) do row.line = nil end
  return rows
end

local CLEAN = [[
name,latitude,longitude,azimuth,height
Zürich Süd,47.375,-0.5125,120.5,30
Two,47.3875,-0.525,0,25.5
]]

t.test("every column is read, in our units", function()
  t.near(column(read "x (km),Y [ft],Power_W\n1.5,1000,40\n", "power_dbm"), { 46.0206 }, 1e-4)
  t.equal(read [[
Cell ID,Site Name,Cell name,x (km),Y [ft],Bearing,Antenna height (m),Tx power (dBW),E-Tilt,M-Tilt,EARFCN,RAT,Elevation
7,Hill,"Hill, west",1.5,1000,-90,30,16,4°,2,6400,4G,120
]], { { line = 2, site = 1, id = "7", name = "Hill, west", x_m = 1500, y_m = 304.8, azimuth_deg = 270, height_m = 30,
    power_dbm = 46, tilt_deg = 4, mechanical_tilt_deg = 2, carrier = 6400, frequency_ghz = 0.816, radio = "LTE" } })
  t.near(column(read "x,y,freq\n0,0,2.6\n0,9,1800\n9,0,800000000\n9,9,700 MHz\n", "frequency_ghz"),
    { 2.6, 1.8, 0.8, 0.7 }, 1e-12)
  t.near(column(read "x,y,earfcn\n0,0,300\n0,9,1575\n9,0,3100\n9,9,39150\n", "frequency_ghz"),
    { 2.14, 1.8425, 2.655, 2.35 }, 1e-12, "the middles of bands 1, 3, 7 and 40")
end)

t.test("any encoding gives the clean file's rows", function()
  local clean = read(CLEAN)
  t.equal(clean[1].name, "Zürich Süd")
  for name, save in pairs(SAVINGS) do t.equal(read(save(CLEAN)), clean, name) end
end)

t.test("any spelling gives the clean file's rows", function()
  local clean = without_lines(read(CLEAN))
  for name, text in pairs {
    semicolons = CLEAN:gsub(",", ";"),
    ["decimal commas"] = CLEAN:gsub(",", ";"):gsub("%.", ","),
    ["quoted decimal commas"] = CLEAN:gsub("[^,\n]+", '"%0"'):gsub("%.", ","),
    tabs = CLEAN:gsub(",", "\t"),
    spaces = CLEAN:gsub(",", " ,\u{A0}"),
    case = CLEAN:gsub("^[^\n]*", string.upper),
    ["empty rows"] = CLEAN:gsub("\n", "\n\n  \n,,,,\n"),
    title = 'Sites; the "north, 2024\nsep=,\n\n' .. CLEAN,
    ["a last separator"] = CLEAN:gsub("\n", ",\n"),
    ["minus signs"] = CLEAN:gsub("-", "\u{2212}"),
  } do
    t.equal(without_lines(read(text)), clean, name)
  end
end)

t.test("degrees, minutes and seconds", function()
  for _, place in ipairs {
    [[47°22'30"N;0°30'45"W]], [["47°22'30""N";"-0°30'45"""]], "N 47 22 30;W 0 30 45", "47:22:30;-0:30:45",
    "47d22m30s;0d30m45sW", "47-22-30.0N;000-30-45.0W", "47° 22,5' N;0° 30,75' W", "47.375N;0.5125°W",
    "47N2230;000W3045", "47º22′30″;-0º30'45''",
  } do
    local row = read("lat;lon\n" .. place)[1]
    t.near({ row.latitude_deg, row.longitude_deg }, { 47.375, -0.5125 }, 1e-12, place)
  end
  local row = read "lat;lon\n33d30m00sS;0E0900"[1]
  t.near({ row.latitude_deg, row.longitude_deg }, { -33.5, 0.15 }, 1e-12)
  for place, cause in pairs {
    ["47 61 00;8"] = "beyond 60", ["8E;47N"] = "swapped", ["-47S;8"] = "both a minus sign", ["47;8 30 O"] = "E or W",
    ["47.5 30;8"] = "neither a number", ['47°30";8'] = "neither a number", ["147;8"] = "from -90 to 90",
  } do
    refused("lat;lon\n" .. place, nil, "sites.csv:2:", cause)
  end
end)

t.test("thousands are told from decimals by the rest of the file", function()
  t.equal(column(read 'x,y\n"1,234.5",0\n"1,234,567",0\n1.250,0\n', "x_m"), { 1234.5, 1234567, 1.25 })
  t.equal(column(read "x;y\n1.234,5;0\n1 234;0\n1,250;0\n", "x_m"), { 1234.5, 1234, 1.25 })
  t.equal(column(read "x;y\n1.250;0\n100;0.5\n", "x_m"), { 1.25, 100 })
  refused("x;y\n100;0,5\n1.250;0\n", nil, "sites.csv:3:", "'1.250' is ambiguous", "decimal")
  refused('x,y\n"1,250",0\n', nil, "sites.csv:2:", "'1,250' is ambiguous")
  t.equal(read("x;y\n1.250;0,5\n", { decimal = "," })[1].x_m, 1250)
  t.equal(read("x;y\n1.250;0\n", { decimal = "." })[1].x_m, 1.25)
end)

t.test("what is wrong is refused with its line and cause", function()
  for text, cause in pairs {
    ["x,y\n1,2\n\n3,abc\n"] = ":4: 'abc' in the column 'y' is not a number",
    ["x,y\n1,nan\n"] = ":2: 'nan' in the column 'y' is not a number",
    ["x,y\n1,1e999\n"] = ":2: '1e999' in the column 'y' is not a number",
    ["x,y\n1,\n"] = ":2: '' in the column 'y' gives no position",
    ["x,y,name\n1,2\n"] = ":2: this row has 2 fields, but the header has 3",
    ["lat,lon\n47,3,8,5\n"] = ":2: this row has 4 fields, but the header has 2; a decimal comma",
    ["lat,lon,a,b\n47,3,8,5,,\n"] = ":2: this row has 6 fields",
    ['x,y,name\n1,2,"a\n30,40,b\n'] = ":2: a quotation mark is not closed",
    ['x,y,name\n1,2,"a\n30,40,"b"\n'] = ":2: a quotation mark is not closed before line 3",
    ['x,y,name\n1,2,"a\nb"\n3,,c\n'] = ":4: ''",
    ["x,y,azimuth\n1,2,400\n"] = ":2: '400' in the column 'azimuth' is not from -360 to 360",
    ["x,y,power (W)\n1,2,0\n"] = ":2: '0' in the column 'power (W)' is not from",
    ["x,y,azimuth,bearing\n1,2,3,4\n"] = ":1: both 'azimuth' and 'bearing' could be the azimuth",
    ["lat_deg,lat_min,lon_deg,lon_min\n47,30,8,15\n"] = ":1: the latitude seems split",
    ["X,Y\n8.51,47.31\n8.52,47.33\n"] = ":2: x and y look like degrees",
    ["Title\nlat,l0n\n1,2\n"] = ":2: no header has both latitude and longitude, or x and y; this line has 'lat', 'l0n'",
    ["lat,lon\n47,8\n47,8.1\n47.1,8\n0,0\n"] = ":5: the sites span too wide an area",
    ["name,x,y\na,10,20\nb,300,0\nTotal,310,20\n"] = ":4: this row is the sum of the others",
    ["x,y\n"] = ":1: the file has a header but no rows",
    ["\n \n"] = ": the file is empty",
    ["x,y\n1,2\n3,4\0\n"] = ":3: this is not text",
    ["PK\3\4"] = ": this is not a text file: it is a zip archive or a workbook",
    [SAVINGS.gzip(CLEAN):sub(1, -12)] = ": the gzip data is damaged",
  } do
    refused(text, nil, "sites.csv" .. cause)
  end
  t.raises(function() ntisim.read_sites "absent.csv" end, "cannot open absent.csv")
end)

t.test("other headings can be named", function()
  local text = "Rechts,Hoch,Mast (ft),Direction\n10,20,100,Tx\n"
  local rows = read(text, { columns = { x = "rechts", y = "Hoch", height = "Mast (ft)", azimuth = false } })
  t.near(rows, { { line = 2, site = 1, x_m = 10, y_m = 20, height_m = 30.48 } }, 1e-12)
  t.equal(read("X,Y\n8.5,47.3\n", { columns = { longitude = "x", latitude = "y" } })[1].latitude_deg, 47.3)
  refused(text, { columns = { x = "Rechts", y = "Hoc" } }, "sites.csv:1: there is no column 'Hoc'")
  refused(text, { columns = { lat = "Hoch" } }, 'unknown option "lat"')
end)

local MIXED = [[
radio,mcc,lat,lon,earfcn,id
LTE,1,50,10,6400,a
GSM,1,50,10,,b
lte,1,50.01,10,199,c
LTE,2,50,10.01,6400,d
LTE,1,-30,150,6400,e
LTE,1,50,10,6400,a
LTE,1,50,10.02,6400,f
]]

t.test("filters count what they remove", function()
  for _, area in ipairs {
    { west = 9, east = 11, south = 49, north = 51 }, { latitude_deg = 50, longitude_deg = 10, radius_m = 2000 },
  } do
    local rows, report = read(MIXED, { radio = "4G", carrier = { 6400, 3100 }, where = { MCC = 1 }, area = area })
    t.equal(column(rows, "id"), { "a", "f" })
    t.equal({ report.rows, report.kept, report.other_radio, report.other_carrier, report.not_where,
      report.outside_area, report.duplicates }, { 7, 2, 1, 1, 1, 1, 1 })
    t.contains(report.notes[1], "kept 2 of 7 rows", "1 duplicated (the first on line 7)")
  end
  t.equal(column(read("x,y\n0,0\n30,40\n30,41\n", { area = { x_m = 0, y_m = 0, radius_m = 50 } }), "y_m"), { 0, 40 })
  t.equal(#read("lat,lon\n-17,179.9\n-17,-179.9\n-17,0\n",
    { area = { west = 179, east = -179, south = -18, north = -16 } }), 2, "across the date line")
  refused(MIXED, { radio = "NR" }, "no row has the radio NR; there are GSM (1 row), LTE (6 rows)")
  refused(MIXED, { radio = "LTE", carrier = 1 }, "no row has the carrier 1; there are 199 (1 row), 6400 (5 rows)")
  refused(MIXED, nil, "sites.csv:6: the sites span too wide an area")
  refused(CLEAN, { radio = "LTE" }, "the option radio needs a column")
  refused(CLEAN, { area = { x_m = 0, y_m = 0, radius_m = 9 } }, "the file has latitudes and longitudes")
end)

t.test("the user is told without asking", function()
  t.write("near.csv", "lat,lon,power\n50,10,40\n50,10,40\n# 50,11,40\n")
  t.write("far.csv", "lat,lon,Mast height\n50,10.1,30\n")
  t.contains(t.simulate 'ntisim.read_sites "near.csv" ntisim.read_sites "far.csv"'.err,
    "near.csv: kept 1 of 2 rows", "comments: 1", "taken as dBm", "far.csv: its x_m and y_m have another origin",
    "'Mast height' is not used")
end)

t.test("a row without an azimuth is one cell, or its sectors", function()
  local text = "x,y,azimuth\n0,0,omni\n500,0,45\n500,0,200\n"
  t.equal(column(read(text), "azimuth_deg"), { false, 45, 200 })
  local rows = read(text, { sectors = 3 })
  t.equal(column(rows, "azimuth_deg"), { 0, 120, 240, 45, 200 })
  t.equal(column(rows, "site"), { 1, 1, 1, 2, 2 })
end)

t.test("x points east and y north of the origin", function()
  local rows = read("lat,lon\n0,0.01\n0.01,0\n", { origin = { latitude_deg = 0, longitude_deg = 0 } })
  t.near({ rows[1].x_m, rows[1].y_m, rows[2].x_m, rows[2].y_m }, { 1113.195, 0, 0, 1105.743 }, 1e-3)
end)

t.test("limits", function()
  t.shell "truncate -s 5G huge.csv"
  t.raises(function() ntisim.read_sites(t.folder .. "/huge.csv") end, "huge.csv: the file is too large", "256 MiB")
  local lines = { "x,y" }
  for i = 1, 33334 do lines[i + 1] = i .. ",0" end
  refused(table.concat(lines, "\n"), { sectors = 6 }, "too many cells: the limit is 200000")
end)

t.done()
