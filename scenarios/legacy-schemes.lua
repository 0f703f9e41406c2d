-- The schemes of HSPA and GSM, symbol by symbol: transmit diversity, two streams, and a second antenna at the UE.
local ntisim = require "ntisim"

local SLOT_MS = 2 / 3

-- Spreading and GMSK are not simulated. Fading is drawn afresh for each TRAM, unless the UE has a speed.
local function declare(name, settings)
  local link = { name = name, air = "uncoded", channel = { fading = "rayleigh" }, snr_db = { 0, 5, 10, 15, 20 },
    min_errors = 2000, max_blocks = 5e5 }
  for key, value in pairs(settings) do link[key] = value end
  ntisim.link(link)
end

-- One stream to one antenna, with feedback that is instant and right.
local selection, txaa, dtxaa = ntisim.codebook("selection", 2), ntisim.codebook("txaa", 2), ntisim.codebook("dtxaa", 2)
local one_stream = { single = "simo", tstd = "tstd", sttd = "sttd", sctd = "sctd", std = selection, txaa = txaa }
for name, mode in pairs(one_stream) do
  declare(name, { mimo = { mode = mode }, ue = { antennas = 1 } })
end

-- Closed-loop mode 1 sends a bit in each slot. We take it to be a slot late, and wrong 4% of the time.
for name, mode in pairs { ["std-moving"] = selection, ["txaa-moving"] = txaa } do
  declare(name, { mimo = { mode = mode }, ue = { antennas = 1 }, snr_db = { 0, 5, 10, 15 },
    loop = { period_ms = SLOT_MS, delay_ms = SLOT_MS, serial = true, bit_error_rate = 0.04 },
    sweep = { ["ue.speed_kmh"] = { 3, 30, 120 } }, min_errors = 1e9, max_blocks = 2e5 })
end

-- Two streams of 8 bits together. A report in each subframe of 2 ms, taken to be 5 ms late.
local function two_streams(name, mode, loop)
  declare(name, { mimo = { mode = mode }, modulation = "16qam", ue = { receiver = "mmse-sic", speed_kmh = 3 },
    loop = loop, snr_db = { 10, 15, 20, 25 }, min_errors = 1e9, max_blocks = 2e5 })
end
two_streams("two-open-loop", "sm2")
two_streams("two-dtxaa", dtxaa, { period_ms = 2, delay_ms = 5 })
two_streams("two-parc", "parc", { period_ms = 2, delay_ms = 5, rate_control = true })

-- GSM's receive diversity, against a co-channel interferer 5 dB below the signal.
for name, ue in pairs { ["gsm-1rx"] = { antennas = 1 }, ["gsm-2rx-mrc"] = { receiver = "mrc" },
  ["gsm-2rx-irc"] = { receiver = "irc" } } do
  declare(name, { modulation = "bpsk", ue = ue, interferer = { sir_db = 5 } })
end

ntisim.finish(function(db)
  print "\nBit error rates (SNR in dB: rate)"
  for _, row in ipairs(db:query [[SELECT experiment, curve,
      group_concat(printf('%2g: %.1e', snr_db, ber), '  ') AS rates
      FROM (SELECT * FROM link_results ORDER BY snr_db) GROUP BY experiment, curve]]) do
    print(("%-14s %s  %s"):format(row.experiment, row.rates, row.curve))
  end
end)
