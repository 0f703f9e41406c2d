-- MSI (Planet) antenna patterns.
local t = dofile "../../support.lua"
local ntisim = require "ntisim"
local SAVINGS = loadfile "saving.lua"(t)

local function read(text, options)
  t.write("a.msi", text)
  return ntisim.read_pattern(t.folder .. "/a.msi", options)
end

--- From two functions of an angle between -180 and 180.
local function msi(header, horizontal, vertical)
  local lines = { header }
  for _, cut in ipairs { { "HORIZONTAL 360", horizontal }, { "VERTICAL 360", vertical } } do
    lines[#lines + 1] = cut[1]
    for angle = 0, 359 do lines[#lines + 1] = ("%d %.6f"):format(angle, cut[2]((angle + 180) % 360 - 180)) end
  end
  return table.concat(lines, "\n") .. "\n"
end

local SMALL = [[
NAME Größe 1
FREQUENCY 900
GAIN 15.5 dBd
TILT ELECTRICAL
HORIZONTAL 4
0 0
90 12.5
180 25
270 16
VERTICAL 7
0 2
6 0
90 30
174 25
180 27
186 21
270 28
]]

local function gains(pattern)
  local list = {}
  for clockwise = -180, 180, 45 do
    for down = -90, 90, 15 do list[#list + 1] = pattern:gain_dbi(clockwise, down) end
  end
  return list
end

t.test("a frequency that is not above zero is none", function()
  for _, frequency in ipairs { "0", "-900" } do t.equal(read((SMALL:gsub("900", frequency))).frequency_ghz, nil) end
end)

t.test("a gain is in dBd unless it says dBi", function()
  for gain, dbi in pairs { ["15.5 dBd"] = 17.65, ["15.5"] = 17.65, ["15.5dBi"] = 15.5, ["(dBi) 15,5"] = 15.5 } do
    t.near(read((SMALL:gsub("15.5 dBd", gain))):gain_dbi(0, 6), dbi, 1e-12, gain)
  end
  local pattern = read(SMALL)
  t.equal({ pattern.name, pattern.frequency_ghz, pattern.tilt_deg }, { "Größe 1", 0.9, 6 })
end)

t.test("each cut's angles run the right way", function()
  local pattern = read(SMALL)
  for _, case in ipairs {
    { 90, 6, 12.5 }, { -90, 6, 16 }, { 45, 6, 6.25 }, { 675, 6, 8 }, { 0, 0, 2 }, { 0, 3, 1 }, { 0, 90, 30 },
    { 0, -90, 28 }, { 180, 6, 25 }, { 180, 0, 27 }, { 180, -6, 21 }, { 0, 186, 21 }, { 90, 0, 14.5 }, { 90, 90, 30 },
  } do
    t.near(pattern.peak_gain_dbi - pattern:gain_dbi(case[1], case[2]), case[3], 1e-9, table.concat(case, " "))
  end
  t.near(read(SMALL, { anticlockwise = true }):gain_dbi(90, 6), 17.65 - 16, 1e-9)
end)

t.test("the cuts of TR 36.814's antenna give back its whole pattern", function()
  local function loss(clockwise, down)
    return math.min(math.min(12 * (clockwise / 70) ^ 2, 25) + math.min(12 * ((down - 15) / 10) ^ 2, 20), 25)
  end
  local pattern = read(msi("GAIN 14 dBi\nELECTRICAL_TILT 15", function(angle) return loss(angle, 15) end,
    function(angle) return math.abs(angle) <= 90 and loss(0, angle) or 25 end))
  for clockwise = -180, 180, 5 do
    for down = -87, 87, 3 do t.near(pattern:gain_dbi(clockwise, down), 14 - loss(clockwise, down), 0.05) end
  end
end)

t.test("an omnidirectional antenna is tilted down on every side", function()
  local function loss(down) return math.min(12 * ((down - 5) / 8) ^ 2, 30) end
  local pattern = read(msi("GAIN 9 dBi", function() return 0 end,
    function(angle) return loss(math.deg(math.asin(math.sin(math.rad(angle))))) end))
  for clockwise = 0, 330, 30 do
    for down = -10, 20 do t.near(pattern:gain_dbi(clockwise, down), 9 - loss(down), 1e-5) end
  end
end)

t.test("where the cuts disagree behind, the loss stays between them", function()
  local pattern = read((SMALL:gsub("174 25", "174 22")))
  t.near({ pattern:gain_dbi(180, 6), pattern:gain_dbi(180, 0), pattern:gain_dbi(180, -6) },
    { 17.65 - 25, 17.65 - 27, 17.65 - 24 }, 1e-9)
end)

t.test("a stated tilt is not applied again, and one that the cut belies is noted", function()
  t.equal(gains(read((SMALL:gsub("ELECTRICAL", "6")))), gains(read(SMALL)))
  t.write("b.msi", (SMALL:gsub("ELECTRICAL", "12")))
  t.contains(t.simulate 'ntisim.read_pattern "b.msi"'.err, "b.msi:4: the stated tilt is 12 degrees")
end)

t.test("any saving gives the clean file's gains", function()
  local clean = gains(read(SMALL))
  for name, save in pairs(SAVINGS) do
    t.equal({ read(save(SMALL)).name, gains(read(save(SMALL))) }, { "Größe 1", clean }, name)
  end
  for _, text in ipairs {
    SMALL:lower(), SMALL:gsub(" ", "\t"), SMALL:gsub("%.", ","):gsub(" ", ";"), SMALL:gsub("\n", " \n\n "),
    "2 port antenna\n" .. SMALL, SMALL:gsub("270 16", "-90 16"), (SMALL:gsub("L 4", "L 5"):gsub("16\n", "16\n360 0\n")),
  } do
    t.equal(gains(read(text)), clean, text)
  end
end)

t.test("what is wrong is refused with its line and cause", function()
  for _, case in ipairs {
    { "GAIN[^\n]*", "", ":17: the file ends without a GAIN" },
    { "dBd", "dB", ":3: GAIN must be a number" },
    { "180 25\n", "", ":9: the HORIZONTAL cut ends after 3 rows, but line 5 announces 4" },
    { "270 28\n", "", ":16: the VERTICAL cut ends after 6 rows" },
    { "270 28\n", "%0300 9\n", ":18: this row is one more" },
    { "VERTICAL.*", "", ":9: the file ends without a VERTICAL cut" },
    { "12.5", "-12.5", ":7: the attenuation -12.5" },
    { "12.5", "nan", ":7: '90 nan' is not two numbers" },
    { "174", "180", ":15: the VERTICAL cut already has this angle, on line 14" },
    { "270 16", "181 16", ":9: the HORIZONTAL cut has no row for 179 degrees" },
  } do
    t.raises(function() read((SMALL:gsub(case[1], case[2]))) end, "a.msi" .. case[3])
  end
  t.raises(function() read(SMALL):gain_dbi(0 / 0, 0) end, "clockwise_deg must be a finite number")
end)

t.test("a pattern is a parameter's value, named by its file", function()
  t.write("a.msi", SMALL)
  t.run 'ntisim.system { drops = ntisim.read_pattern "a.msi" }':refused "study.lua:1: drops = a.msi is not allowed"
end)

t.done()
