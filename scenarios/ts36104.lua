-- The PUSCH requirements of TS 36.104 8.2.1, on the bit-true PHY with pilot-based estimation, and their margins.
local ntisim = require "ntisim"

-- From TS 36.104 Table 8.2.1.1-4 (10 MHz, one transmit antenna, low correlation): receive antennas, profile, Doppler in
-- Hz, reference channel, and the SNR in dB by which 70% of the peak throughput must be reached.
local requirements = {
  { 2, "epa", 5, "A3-5", -0.4 }, { 2, "epa", 5, "A5-5", 18.3 }, { 2, "eva", 5, "A3-1", 1.9 },
  { 2, "eva", 5, "A5-1", 18.8 }, { 2, "eva", 70, "A3-5", 0.1 }, { 2, "etu", 70, "A3-1", 2.4 },
  { 2, "etu", 300, "A3-1", 2.9 },
  { 4, "epa", 5, "A4-6", 7.5 }, { 4, "epa", 5, "A5-5", 14.7 }, { 4, "eva", 5, "A4-1", 7.9 },
  { 4, "eva", 5, "A5-1", 15.5 }, { 4, "eva", 70, "A4-6", 8.0 }, { 4, "etu", 70, "A3-1", -0.9 },
}

local required_db = {}
for _, row in ipairs(requirements) do
  local antennas, fading, doppler_hz, channel, snr_db = table.unpack(row)
  local name = ("1x%d-%s%d-%s"):format(antennas, fading, doppler_hz, channel)
  local one_prb = channel:find "%-1$"
  required_db[name] = snr_db
  ntisim.link {
    name = name,
    direction = "uplink",
    reference_channel = channel,
    seek = { measure = "throughput_fraction", value = 0.7 },
    snr_db = snr_db - 3,
    max_blocks = (one_prb and 5 or 1) * (doppler_hz < 70 and 3000 or 400), -- slow fading needs longer to show its mean
    enb = { antennas = antennas, receiver = "mmse" },
    channel = { fading = fading, doppler_hz = doppler_hz, correlation = "low" },
    phy = { estimation = "pilots" },
  }
end

ntisim.finish(function(db)
  print(("\n%-18s %12s %10s %10s"):format("test", "required dB", "needs dB", "margin dB"))
  for _, row in ipairs(db:query [[
    SELECT experiment, point, avg(link_thresholds.snr_db) AS snr_db
    FROM link_thresholds JOIN points USING (experiment, point) GROUP BY point_id ORDER BY point_id]]) do
    local required = required_db[row.experiment]
    if required then
      local found = row.snr_db and ("%10.2f %10.2f"):format(row.snr_db, required - row.snr_db) or " not found"
      print(("%-18s %12.1f %s  %s"):format(row.experiment, required, found, row.point))
    end
  end
end)
