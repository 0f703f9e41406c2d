-- The abstract PHY against the bit-true one in the uplink: the SNR at which each reaches 10% block errors.
local ntisim = require "ntisim"

-- Scheme, codewords, receiver, receive antennas, and what more SNR than 1x2 that needs, as a start for the search.
local systems = {
  { "simo", 1, "mmse", 2, 0 }, { "simo", 1, "zf", 2, 1 }, { "simo", 1, "irc", 4, -4 },
  { "ul-2tx-r2-0", 2, "mmse", 2, 7 }, { "ul-2tx-r2-0", 2, "mmse-sic", 4, 0 }, { "stbc", 1, "mmse", 2, -1 },
  { "stbc-fstd", 1, "mmse", 2, -2, in_clusters = true }, { "stbc-fstd-improved", 1, "mmse", 2, -2, in_clusters = true },
}
local rates = { { mcs = 5, snr_db = 2 }, { mcs = 15, snr_db = 11 }, { mcs = 24, snr_db = 19 } }

-- Profile, PRBs, clusters and spreading.
local grants = {
  { "etu", 1, 1, "whole" }, { "etu", 10, 2, "whole" }, { "eva", 50, 1, "whole" }, { "eva", 4, 2, "per-cluster" },
  { "etu", 6, 1, "whole" },
}
local clustered = { grants[2], grants[4] }

local names = {}
local function compare(system, rate, grant, estimation, transmissions)
  local scheme, codewords, receiver, antennas, extra_db = table.unpack(system)
  local fading, prbs, clusters, spreading = table.unpack(grant)
  local name = ("%s-%drx-%s-mcs%d-%s-%dx%dprb-%s-tx%d")
    :format(scheme, antennas, receiver, rate.mcs, fading, clusters, prbs // clusters, estimation, transmissions)
  names[#names + 1] = name
  ntisim.link {
    name = name,
    direction = "uplink",
    sweep = { ["phy.model"] = { "abstract", "bit-true" } },
    seek = { measure = "residual_bler", value = 0.1 },
    snr_db = rate.snr_db + extra_db - (transmissions - 1) * (3 + rate.mcs // 5),
    prbs = prbs,
    max_blocks = codewords * (prbs == 50 and 400 or 1500),
    waveform = { clusters = clusters, spreading = spreading },
    mimo = { mode = scheme },
    enb = { antennas = antennas, receiver = receiver },
    mac = { mcs = rate.mcs, max_transmissions = transmissions },
    channel = { fading = fading, doppler_hz = 30 },
    phy = { estimation = estimation },
  }
end

-- Each system meets every rate with both kinds of estimation. The grants take turns, and so do second transmissions.
for i, system in ipairs(systems) do
  local suitable = system.in_clusters and clustered or grants
  for k, rate in ipairs(rates) do
    for e, estimation in ipairs { "ideal", "pilots" } do
      local turn = i + k + 3 * e
      compare(system, rate, suitable[turn % #suitable + 1], estimation, (turn + k) % 3 == 0 and 2 or 1)
    end
  end
end

ntisim.finish(function(db)
  print(("\n%-58s %9s %9s %7s"):format("SNR at 10% errors, dB", "abstract", "bit-true", "gap"))
  for _, name in ipairs(names) do
    for _, row in ipairs(db:query([[
      SELECT trim(replace(replace(point, 'phy.model=abstract', ''), 'phy.model=bit-true', ''), ', ') AS rest,
        avg(CASE WHEN point LIKE '%=abstract%' THEN snr_db END) AS model,
        avg(CASE WHEN point LIKE '%=bit-true%' THEN snr_db END) AS real
      FROM link_thresholds WHERE experiment = ? GROUP BY rest HAVING model + real IS NOT NULL]], name)) do
      print(("%-58s %9.2f %9.2f %+7.2f  %s"):format(name, row.model, row.real, row.model - row.real, row.rest))
    end
  end
end)
