-- The abstract PHY against the bit-true one in frequency-hopping OFDMA, by throughput, since most first tries fail.
local ntisim = require "ntisim"

local SWEEP = { ["phy.model"] = { "abstract", "bit-true" }, ["phy.estimation"] = { "ideal", "pilots" } }

for _, case in ipairs { { 1, 2, "scw" }, { 2, 2, "scw" }, { 2, 2, "mcw" }, { 4, 4, "scw" }, { 4, 4, "mcw" } } do
  local transmit, receive, mode = table.unpack(case)
  ntisim.link {
    name = ("%dx%d-%s"):format(transmit, receive, mode),
    air = "fh-ofdma",
    snr_db = { 0, 10, 20 },
    warmup_s = 0.1,
    duration_s = 0.25,
    enb = { antennas = transmit },
    ue = { antennas = receive, speed_kmh = 30 },
    channel = { fading = "tu6" },
    mimo = { mode = mode },
    sweep = SWEEP,
  }
end

ntisim.system {
  name = "site",
  air = "fh-ofdma",
  warmup_s = 0.1,
  duration_s = 0.3,
  layout = { rings = 0 },
  ue = { per_cell = 4, speed_kmh = 30 },
  mimo = { mode = "mcw" },
  sweep = SWEEP,
}

local EXCESS = [[
  WITH rates AS (
    SELECT experiment, point, avg(throughput_mbps) AS mbps FROM link_results GROUP BY 1, 2
    UNION SELECT experiment, point, cell_mbps FROM summary)
  SELECT experiment, a.point, 100 * (a.mbps / b.mbps - 1) AS excess
  FROM rates a JOIN points USING (experiment, point) JOIN rates b USING (experiment)
  WHERE b.point = replace(a.point, '=abstract', '=bit-true') AND b.point != a.point AND excess NOT NULL
  ORDER BY point_id]]

ntisim.finish(function(db)
  print "\nAbstract over bit-true throughput"
  for _, row in ipairs(db:query(EXCESS)) do
    print(("%-8s %+5.1f%%  %s"):format(row.experiment, row.excess, (row.point:gsub(", phy.model=abstract", ""))))
  end
end)
