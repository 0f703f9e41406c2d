-- LTE's HARQ indicator channel on one, two and four antennas, and why it has antenna patterns of its own.
local ntisim = require "ntisim"

local function declare(name, antennas, receiver, phich)
  ntisim.link {
    name = name,
    physical_channel = "phich",
    enb = { antennas = antennas },
    ue = { receiver = receiver },
    phich = phich,
    channel = { fading = "epa" },
    snr_db = { -6, -3, 0, 3, 6, 9 },
    min_errors = 2000,
    max_blocks = 3e5,
  }
end

-- Four users at equal power, as in Figure 5 of Lee, Han and Zhang.
declare("1tx", 1, "mrc")
declare("2tx", 2, "mrc")
declare("4tx-type-1", 4, "mrc", { pattern = "type-1" })
declare("4tx-type-2", 4, "mrc", { pattern = "type-2" })

-- The other channels' pattern switches antennas within a repetition, so the users leak into each other. Equalising each
-- chip mends that, at a price in noise.
declare("4tx-fstd", 4, "mrc", { pattern = "sfbc-fstd" })
declare("4tx-fstd-mmse", 4, "mmse", { pattern = "sfbc-fstd" })

-- Power control makes that worse for a user near the eNB, whose indicator is the weakest.
for _, receiver in ipairs { "mrc", "mmse" } do
  for _, pattern in ipairs { "type-1", "sfbc-fstd" } do
    declare(("near-%s-%s"):format(pattern, receiver), 4, receiver, { pattern = pattern, others_db = 6 })
  end
end

ntisim.finish(function(db)
  print "\nIndicators mistaken (SNR in dB: rate)"
  for _, row in ipairs(db:query [[SELECT experiment, curve,
      group_concat(printf('%3g: %.1e', snr_db, bler), '  ') AS rates
      FROM (SELECT * FROM link_results ORDER BY snr_db) GROUP BY experiment, curve]]) do
    print(("%-20s %s %s"):format(row.experiment, row.rates, row.curve))
  end
end)
