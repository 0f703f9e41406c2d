-- One codeword against one for each layer in frequency-hopping OFDMA: section 11 of the RAN1 contribution.
-- It draws scw-mcw.svg. With --set phy.model=bit-true every packet is really decoded.
local ntisim = require "ntisim"

local function experiment(name, transmit, receive, mode, report)
  ntisim.link {
    name = name,
    air = "fh-ofdma",
    snr_db = { -5, -2.5, 0, 2.5, 5, 7.5, 10, 15, 20, 25 },
    duration_s = 4,
    enb = { antennas = transmit },
    ue = { antennas = receive },
    channel = { fading = "tu6" },
    mimo = { mode = mode },
    csi = { report = report },
    phy = { model = "abstract", estimation = "pilots" },
    sweep = { ["ue.speed_kmh"] = { 3, 30 } },
  }
end

experiment("1x2", 1, 2, "scw")
experiment("1x4", 1, 4, "scw")
for _, mode in ipairs { "scw", "mcw" } do
  experiment("2x2-" .. mode, 2, 2, mode)
  experiment("4x4-" .. mode, 4, 4, mode)
end
experiment("4x4-mcw-incremental", 4, 4, "mcw", "incremental")
experiment("4x4-mcw-averaged", 4, 4, "mcw", "averaged")

-- A curve's case is what its point has besides the SNR.
local CURVES = [[
  SELECT snr_db, avg(throughput_mbps) AS mbps, experiment,
    trim(replace(replace(point, 'snr_db=' || printf('%g', snr_db), ''), ', , ', ', '), ', ') AS variant
  FROM link_results GROUP BY experiment, point ORDER BY experiment, variant, snr_db]]

-- Between two rows; nil beyond the curve.
local function read(curve, from, to, value)
  for i = 2, #curve do
    local below, above = curve[i - 1], curve[i]
    if below[from] <= value and value <= above[from] and below[from] < above[from] then
      return below[to] + (above[to] - below[to]) * (value - below[from]) / (above[from] - below[from])
    end
  end
end

local function least_gain_db(better, worse)
  local least = math.huge
  for _, row in ipairs(worse) do
    local snr_db = row.snr_db <= 10 and read(better, "mbps", "snr_db", row.mbps)
    least = snr_db and math.min(least, row.snr_db - snr_db) or least
  end
  return least < math.huge and ("%.1f dB at least"):format(least)
end

local function gains(better, worse)
  local list = {}
  for _, row in ipairs(worse) do
    local mbps = read(better, "snr_db", "mbps", row.snr_db)
    list[#list + 1] = mbps and row.mbps > 0 and { snr_db = row.snr_db, percent = 100 * (mbps / row.mbps - 1) } or nil
  end
  return list
end

local function takes_the_lead(better, worse)
  local list = gains(better, worse)
  local last = list[#list]
  if not last then return end
  for i = #list, 1, -1 do
    if list[i].percent < 5 then
      local from = list[i + 1] and read({ list[i], list[i + 1] }, "percent", "snr_db", 5)
      return ("%s; %+.0f%% at %g dB"):format(from and ("5%% ahead from %.1f dB"):format(from) or "never 5% ahead",
        last.percent, last.snr_db)
    end
  end
  return ("5%% ahead everywhere; %+.0f%% at %g dB"):format(last.percent, last.snr_db)
end

local function least_share(better, worse)
  local least = math.huge
  for _, gain in ipairs(gains(better, worse)) do least = math.min(least, 100 + gain.percent) end
  return least < math.huge and ("%.1f%% of it at least"):format(least)
end

local CLAIMS = {
  { "1x4", "1x2", "gains at least 3 dB", least_gain_db },
  { "2x2-mcw", "1x2", "equal up to 5 dB", takes_the_lead },
  { "2x2-scw", "1x2", "equal up to 10 dB", takes_the_lead },
  { "4x4-mcw", "1x4", "equal up to 3 dB", takes_the_lead },
  { "4x4-scw", "1x4", "equal up to 3 dB", takes_the_lead },
  { "2x2-mcw", "2x2-scw", "leads above 5 dB", takes_the_lead },
  { "4x4-mcw", "4x4-scw", "leads above 5 dB", takes_the_lead },
  { "4x4-mcw-incremental", "4x4-mcw", "keeps nearly all", least_share },
  { "4x4-mcw-averaged", "4x4-mcw", "keeps nearly all", least_share },
}

ntisim.finish(function(db)
  local variants, curves = {}, {}
  for _, row in ipairs(db:query(CURVES)) do
    if not curves[row.variant] then variants[#variants + 1], curves[row.variant] = row.variant, {} end
    curves[row.variant][row.experiment] = curves[row.variant][row.experiment] or {}
    table.insert(curves[row.variant][row.experiment], row)
  end
  local layout = "%-32s %-20s %s"
  for _, variant in ipairs(variants) do
    print("\n" .. layout:format(variant, "paper", "ntisim"))
    for _, claim in ipairs(CLAIMS) do
      local better, worse = curves[variant][claim[1]], curves[variant][claim[2]]
      print(layout:format(claim[1] .. " over " .. claim[2], claim[3], better and worse and claim[4](better, worse)
        or "-"))
    end
  end
  local figure = ("SELECT snr_db, mbps, experiment || ' ' || variant FROM (%s)"):format(CURVES)
  if db:plot(figure, "scw-mcw.svg", { xlabel = "SNR, dB", ylabel = "Throughput, Mbit/s" }) then
    print "The figure is scw-mcw.svg"
  end
end)
