-- The abstract PHY against the bit-true one: the SNR at which each reaches 10% block errors.
local ntisim = require "ntisim"

-- Mode, layers, receiver, and what more SNR than one layer that needs, as a start for the search.
local systems = {
  { "tm1", 1, "mrc", 0 }, { "tm2", 1, "mmse", -1 }, { "tm3", 2, "zf", 7 }, { "tm3", 2, "mmse", 6 },
  { "tm3", 2, "mmse-sic", 5 }, { "tm3", 2, "ml", 5 }, { "tm4", 1, "irc", -1 }, { "tm4", 2, "irc", 7 },
  { "tm4", 2, "irc-sic", 6 },
}
local rates = { { mcs = 4, snr_db = 0 }, { mcs = 14, snr_db = 9 }, { mcs = 24, snr_db = 18 } }
local channels = { { "epa", 6 }, { "etu", 50 }, { "etu", 6 }, { "epa", 50 } }

local names = {}
local function compare(system, rate, channel, transmissions)
  local mode, layers, receiver, extra_db = table.unpack(system)
  local fading, prbs = table.unpack(channel)
  names[#names + 1] = ("%s-r%d-%s-mcs%d-%s-%dprb-tx%d")
    :format(mode, layers, receiver, rate.mcs, fading, prbs, transmissions)
  ntisim.link {
    name = names[#names],
    sweep = { ["phy.model"] = { "abstract", "bit-true" } },
    seek = { measure = "residual_bler", value = 0.1 },
    snr_db = rate.snr_db + extra_db - (transmissions - 1) * (3 + rate.mcs // 5),
    prbs = prbs,
    max_blocks = layers * (prbs == 6 and 2000 or 600),
    mimo = { mode = mode, rank = layers, selection = "ue" },
    ue = { receiver = receiver },
    mac = { mcs = rate.mcs, max_transmissions = transmissions },
    channel = { fading = fading, doppler_hz = 30 },
  }
end

-- Each system meets every rate on both transmissions, and the channels take turns.
for i, system in ipairs(systems) do
  for k, rate in ipairs(rates) do
    for transmissions = 1, 2 do
      compare(system, rate, channels[(i + k + 2 * transmissions) % #channels + 1], transmissions)
    end
  end
end

ntisim.finish(function(db)
  print(("\n%-40s %9s %9s %7s"):format("SNR at 10% errors, dB", "abstract", "bit-true", "gap"))
  for _, name in ipairs(names) do
    for _, row in ipairs(db:query([[
      SELECT a.point, avg(a.snr_db) AS abstract, avg(b.snr_db) AS real FROM link_thresholds a JOIN link_thresholds b
        ON b.experiment = a.experiment AND b.point = replace(a.point, '=abstract', '=bit-true') AND b.point != a.point
      WHERE a.experiment = ? GROUP BY a.point HAVING abstract + real IS NOT NULL]], name)) do
      local others = row.point:gsub("phy.model=abstract,? ?", ""):gsub(", $", "")
      print(("%-40s %9.2f %9.2f %+7.2f  %s"):format(name, row.abstract, row.real, row.abstract - row.real, others))
    end
  end
end)
