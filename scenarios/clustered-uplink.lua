-- Transmit diversity on four antennas for clustered DFT-S-OFDM, after Meng et al.
local ntisim = require "ntisim"

-- Their Figure 4: QPSK on 120 of 1024 subcarriers, with 120 more between the clusters. Section II of the paper splits
-- one DFT between the clusters, and section III gives each its own.
local WAVEFORMS = {
  { "ofdm", "simo", "none", 1 },
  { "sc-fdma", "simo", "whole", 1 },
  { "clustered", "simo", "whole", 2 },
  { "classical", "stbc-fstd", "whole", 2 },
  { "improved", "stbc-fstd-improved", "whole", 2 },
  { "classical-own-dft", "stbc-fstd", "per-cluster", 2 },
  { "improved-own-dft", "stbc-fstd-improved", "per-cluster", 2 },
}
for _, row in ipairs(WAVEFORMS) do
  local name, scheme, spreading, clusters = table.unpack(row)
  ntisim.papr {
    name = "papr-" .. name,
    mimo = { mode = scheme },
    waveform = { spreading = spreading, clusters = clusters },
    prbs = 10,
    max_blocks = 2e5,
  }
end

-- Their Figure 5 and Table I. One DFT over both clusters. MCS 8 on 10 PRBs is QPSK at rate 0.49.
local SNRS_DB = { -5, -4, -3, -2, -1, 0 }
for _, row in ipairs { { "classical", "stbc-fstd" }, { "improved", "stbc-fstd-improved" } } do
  ntisim.link {
    name = "bler-" .. row[1],
    direction = "uplink",
    snr_db = SNRS_DB,
    max_blocks = 1e4,
    prbs = 10,
    waveform = { clusters = 2 },
    mimo = { mode = row[2] },
    mac = { mcs = 8, max_transmissions = 1 },
    enb = { antennas = 4, spacing_wavelengths = 10, receiver = "mmse" },
    ue = { tx_antennas = 4, spacing_wavelengths = 0.5, speed_kmh = 30 },
    channel = { fading = "scme-urban-macro" },
    phy = { decoder = "linear-log-map", iterations = 8 },
  }
end

-- An error rate falls by about the same factor in each dB.
local function snr_db_at(db, experiment, bler)
  local rows = db:query("SELECT snr_db, avg(bler) AS bler FROM link_results WHERE experiment = ? GROUP BY 1",
    experiment)
  for i = 2, #rows do
    local below, above = rows[i - 1], rows[i]
    if below.bler >= bler and bler > above.bler and above.bler > 0 then
      return below.snr_db + (above.snr_db - below.snr_db) * math.log(bler / below.bler, above.bler / below.bler)
    end
  end
end

local function print_errors(db)
  local heading = ("\n%-24s %9s %9s %6s\n"):format("SNR in dB", "classical", "improved", "gain")
  for _, bler in ipairs { 0.1, 0.01 } do
    local classical, improved = snr_db_at(db, "bler-classical", bler), snr_db_at(db, "bler-improved", bler)
    if classical and improved then
      print(("%s%-24s %9.2f %9.2f %6.2f  paper: about 1"):format(heading, ("at %g%% block errors"):format(100 * bler),
        classical, improved, classical - improved))
      heading = ""
    end
  end
end

local function print_peaks(db)
  local rows = db:query [[
    WITH levels AS (
      SELECT experiment, point, avg(papr_p90_db) AS p90, avg(papr_p99_db) AS p99, avg(papr_p999_db) AS p999,
             avg(cubic_metric_db) AS metric
      FROM papr_summary GROUP BY experiment, point)
    SELECT this.*, base.p90 - this.p90 AS gain90, base.p99 - this.p99 AS gain99, base.p999 - this.p999 AS gain999
    FROM levels AS this JOIN points USING (experiment, point)
    LEFT JOIN levels AS base ON base.experiment = 'papr-clustered' AND base.point = this.point
      AND (this.experiment GLOB 'papr-classical*' OR this.experiment GLOB 'papr-improved*')
    ORDER BY point_id]]
  if #rows == 0 then return end
  local function shown(db_value) return db_value and ("%6.2f"):format(db_value) or "     -" end
  print "\nPAPR in dB, the mean of the antennas'"
  print(("%-24s %6s %6s %6s  %s"):format("at a CCDF of", "0.1", "0.01", "0.001", "cubic metric"))
  for _, row in ipairs(rows) do
    print(("%-24s %s %s %s  %s  %s"):format(row.experiment, shown(row.p90), shown(row.p99), shown(row.p999),
      shown(row.metric), row.point))
  end
  local heading = "\nPAPR gain over clustered DFT-S-OFDM in dB, at the same CCDFs\n"
  for _, row in ipairs(rows) do
    if row.gain90 then
      print(("%s%-24s %s %s %s  paper: about 1  %s"):format(heading, row.experiment, shown(row.gain90),
        shown(row.gain99), shown(row.gain999), row.point))
      heading = ""
    end
  end
end

ntisim.finish(function(db)
  print_peaks(db)
  print_errors(db)
end)
