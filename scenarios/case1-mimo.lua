-- Section 9 of Lee, Han and Zhang: what 2x2, 4x2 and 4x4 MIMO gain over 1x2 in Case 1.
local ntisim = require "ntisim"

-- The paper does not say which report its UEs sent. This is the one of its Table 7, with a precoder for each subband.
-- The gains depend on that choice: compare --sweep csi.report=pusch-1-2,pusch-3-1,ideal
local function experiment(name, transmit, receive, receiver)
  ntisim.system {
    name = name,
    drops = 2,
    enb = { antennas = transmit },
    ue = { antennas = receive, receiver = receiver },
    mimo = { mode = transmit == 1 and "tm1" or "tm4" },
    csi = { report = "pusch-1-2" },
  }
end

experiment("1x2-mrc", 1, 2, "mrc")
experiment("1x2-irc", 1, 2, "irc")
for _, size in ipairs { { 2, 2 }, { 4, 2 }, { 4, 4 } } do
  local name = ("%dx%d"):format(size[1], size[2])
  experiment(name .. "-mmse", size[1], size[2], "mmse")
  experiment(name .. "-sic", size[1], size[2], "mmse-sic")
end

local claims = {
  { better = "2x2-sic", worse = "1x2-irc", paper = 14 },
  { better = "4x4-sic", worse = "1x2-irc", paper = 87 },
  { better = "4x2-sic", worse = "2x2-sic", paper = 8.2 },
  { better = "4x2-mmse", worse = "2x2-mmse", paper = 8.2 },
}

ntisim.finish(function(db)
  print(("\n%-26s %8s %8s"):format("gain in cell throughput", "ntisim", "paper"))
  for _, claim in ipairs(claims) do
    for _, row in ipairs(db:query([[
      SELECT point, 100 * (a.cell_se / b.cell_se - 1) AS gain FROM summary a JOIN summary b USING (point, direction)
      WHERE a.experiment = ? AND b.experiment = ? AND gain IS NOT NULL]], claim.better, claim.worse)) do
      local pair = claim.better .. " over " .. claim.worse
      print(("%-26s %7.1f%% %7g%%  %s"):format(pair, row.gain, claim.paper, row.point))
    end
  end
end)
