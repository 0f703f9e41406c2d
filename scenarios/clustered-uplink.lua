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

ntisim.finish(print_peaks)
