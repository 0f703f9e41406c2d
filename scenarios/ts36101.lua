-- The PDSCH requirements of TS 36.101 8.2.1, on the bit-true PHY with pilot-based estimation, and their margins.
local ntisim = require "ntisim"

-- From TS 36.101 V19.6.0: clause and test, reference channel, transmission mode, layers, profile, Doppler in Hz,
-- correlation, the share of the peak throughput, the SNR in dB by which it must be reached, and the report.
local requirements = {
  { "8.2.1.1.1-1", "R.2", 1, 1, "eva", 5, "low", 0.7, -1.0 },
  { "8.2.1.1.1-3", "R.2", 1, 1, "etu", 300, "low", 0.7, 0.0 },
  { "8.2.1.1.1-5", "R.4", 1, 1, "eva", 5, "low", 0.7, 0.0 },
  { "8.2.1.1.1-7", "R.3", 1, 1, "etu", 70, "low", 0.3, 1.4 },
  { "8.2.1.1.1-8", "R.3", 1, 1, "etu", 300, "high", 0.7, 9.4 },
  { "8.2.1.1.1-10", "R.6", 1, 1, "eva", 5, "low", 0.7, 17.4 },
  { "8.2.1.1.1-11", "R.7", 1, 1, "eva", 5, "low", 0.7, 17.7 },
  { "8.2.1.1.1-13", "R.7", 1, 1, "eva", 5, "high", 0.7, 19.1 },
  { "8.2.1.1.1-14", "R.8", 1, 1, "eva", 5, "low", 0.7, 17.7 },
  { "8.2.1.2.1-1", "R.11", 2, 1, "eva", 5, "medium", 0.7, 6.8 },
  { "8.2.1.2.2-1", "R.12", 2, 1, "epa", 5, "medium", 0.7, 0.6 },
  { "8.2.1.3.1-1", "R.11", 3, 2, "eva", 70, "low", 0.7, 13.0 },
  { "8.2.1.3.1-2", "R.11-2", 3, 2, "eva", 70, "low", 0.7, 12.7 },
  { "8.2.1.3.1-4", "R.35-4", 3, 2, "etu", 600, "low", 0.7, 20.8 },
  { "8.2.1.3.2-1", "R.14", 3, 2, "eva", 70, "low", 0.7, 14.3 },
  { "8.2.1.4.1-1A", "R.10-2", 4, 1, "eva", 5, "low", 0.7, -2.9, "pusch-1-2" },
  { "8.2.1.4.1-2", "R.10", 4, 1, "epa", 5, "high", 0.7, -2.3, "pusch-3-1" },
  { "8.2.1.4.2-1", "R.35", 4, 2, "epa", 5, "low", 0.7, 18.9, "pusch-3-1" },
  { "8.2.1.4.2-2", "R.11", 4, 2, "etu", 70, "low", 0.7, 14.3, "pusch-3-1" },
  { "8.2.1.4.2-3", "R.65", 4, 2, "eva", 5, "low", 0.7, 25.3, "pusch-1-2" },
  { "8.2.1.4.3-1", "R.36", 4, 2, "epa", 5, "low", 0.7, 14.7, "pusch-1-2" },
}

local required = {}
for _, row in ipairs(requirements) do
  local name, channel, mode, layers, fading, doppler_hz, correlation, share, snr_db, report = table.unpack(row)
  required[name] = { channel = channel, share = share, snr_db = snr_db }
  ntisim.link {
    name = name,
    reference_channel = channel,
    snr_db = { snr_db - 6, snr_db - 4.5, snr_db - 3, snr_db - 1.5, snr_db },
    max_blocks = layers * (doppler_hz < 70 and 4000 or 500), -- slow fading needs longer to show its mean
    mimo = { mode = "tm" .. mode, rank = layers, selection = "ue" },
    ue = { antennas = 2, receiver = "mmse" },
    channel = { fading = fading, doppler_hz = doppler_hz, correlation = correlation },
    csi = report and { report = report, period_ms = 1, delay_ms = 8 },
    phy = { estimation = "pilots" },
  }
end

--- Where a curve last rises through `share`, or nil.
local function crossing(curve, share)
  for i = #curve, 2, -1 do
    local low, high = curve[i - 1], curve[i]
    if high.fraction < share then return nil end
    if low.fraction < share then
      return low.snr_db + (high.snr_db - low.snr_db) * (share - low.fraction) / (high.fraction - low.fraction)
    end
  end
end

ntisim.finish(function(db)
  local layout = "%-13s %-7s %6s %12s %10s %10s  %s"
  print("\n" .. layout:format("test", "channel", "share", "required dB", "needs dB", "margin dB", ""))
  for _, key in ipairs(db:query [[
    SELECT experiment, curve FROM points WHERE kind = 'link' GROUP BY experiment, curve ORDER BY min(point_id)]]) do
    local test = required[key.experiment]
    if test then
      local curve = db:query([[
        SELECT snr_db, avg(throughput_fraction) AS fraction FROM link_results WHERE experiment = ? AND curve = ?
        GROUP BY snr_db ORDER BY snr_db]], key.experiment, key.curve)
      local needs = crossing(curve, test.share)
      local beyond = curve[#curve].fraction < test.share and "above" or "below"
      print(layout:format(key.experiment, test.channel, ("%.0f%%"):format(100 * test.share), test.snr_db,
        needs and ("%.2f"):format(needs) or beyond .. " all", needs and ("%.2f"):format(test.snr_db - needs) or "",
        key.curve))
    end
  end
end)
