-- PAPR experiments, against an independent calculation and closed forms.
local t = dofile "../support.lua"

local function papr(settings, ...)
  return t.simulate(("local s1, s2, s3 = ntisim.symbols(3) ntisim.papr { %s }"):format(settings), "--jobs", "1", ...)
end

local LEVELS = "SELECT avg(papr_p90_db) AS a, avg(papr_p99_db) AS b, avg(papr_p999_db) AS c FROM papr_summary"

local function levels(settings)
  local row = papr(settings):query(LEVELS)[1]
  return { row.a, row.b, row.c }
end

-- An independent calculation of Meng et al.'s Figure 4: N = 1024, M = 120, QPSK, a gap of 120, no oversampling.
local HALF, SINGLE, OWN = { 6.67, 7.30, 7.73 }, { 6.41, 7.11, 7.67 }, { 6.17, 6.97, 7.57 }

t.test("one antenna's waveforms have the levels of an independent calculation", function()
  t.near(levels "waveform = { spreading = 'none' }", { 9.02, 10.17, 11.09 }, 0.15, "OFDM")
  t.near(levels "waveform = { clusters = 2 }", { 6.91, 7.56, 7.98 }, 0.15, "two clusters")
  t.near(levels "", SINGLE, 0.15, "SC-FDMA")
  t.near(levels "prbs = 5", OWN, 0.15, "60 points")
end)

t.test("both of the paper's schemes leave each antenna one cluster", function()
  for _, scheme in ipairs { "stbc-fstd", "stbc-fstd-improved" } do
    local settings = ("max_blocks = 3e4, mimo = { mode = '%s' }, "):format(scheme)
    t.near(levels(settings), HALF, 0.15, scheme .. " with half of a DFT")
    t.near(levels(settings .. "waveform = { spreading = 'per-cluster' }"), OWN, 0.15, scheme .. " with its own")
  end
end)

t.test("in the standard's form of SFBC the first antenna keeps its single carrier, and the second loses it", function()
  local measured = papr [[max_blocks = 12000, mimo = { mode = ntisim.tram {
    { s1, s2 }, { -ntisim.conj(s2), ntisim.conj(s1) } } }]]:column "SELECT papr_p90_db FROM papr_summary"
  t.near(measured[1], SINGLE[1], 0.05)
  t.ok(measured[2] > SINGLE[1] + 0.3, "the second antenna")
end)

t.test("an antenna that is silent part of the time is judged by the symbols in which it sends", function()
  local result = papr "mimo = { mode = 'antenna-switching' }, max_blocks = 24000"
  t.equal(result:column "SELECT symbols FROM papr_summary", { 12000, 12000 })
  t.near(result:column "SELECT power FROM papr_summary", { 1, 1 }, 1e-9)
  t.near(result:column "SELECT papr_p90_db FROM papr_summary", { SINGLE[1], SINGLE[1] }, 0.05)

  result = papr "mimo = { mode = 'ul-2tx-r1-5' }, max_blocks = 1000"
  t.equal(result:column "SELECT DISTINCT antenna FROM papr_results", { 2 })
  t.equal(result:query "SELECT symbols, power, cubic_metric_db, papr_p90_db FROM papr_summary WHERE antenna = 1",
    { { symbols = 0, power = 0 } })
  t.near(result:value "SELECT power FROM papr_summary WHERE antenna = 2", 0.5, 1e-9)
  t.equal(result:value "SELECT count(papr_p99_db) + count(papr_p999_db) FROM papr_summary", 1, "too few for 0.001")
end)

t.test("OFDM on nearly all of the FFT has the peaks of independent Gaussian samples", function()
  -- Oversampled, 900 subcarriers have about 2.8 times as many independent peaks (van Nee and de Wild).
  local result = papr [[carrier = { bandwidth_mhz = 15 }, prbs = 75, modulation = "256qam", max_blocks = 3000,
    waveform = { spreading = "none" }, sweep = { ["papr.oversampling"] = { 1, 4 } }]]
  local function level(samples) return 10 * math.log(-math.log(1 - 0.9 ^ (1 / samples)), 10) end
  local measured = result:column "SELECT papr_p90_db FROM papr_summary"
  t.between(measured[1], level(900), level(1536) + 0.05)
  t.near(measured[2], level(2.8 * 900), 0.15)
  local gaussian_db = (10 * math.log(6, 10) - 1.52) / 1.56
  t.near(result:column "SELECT cubic_metric_db FROM papr_summary", { gaussian_db, gaussian_db }, 0.02)
end)

t.test("a typed scheme's antennas are measured one by one", function()
  local result = papr [[max_blocks = 12000, mimo = { mode = ntisim.tram { { s1 }, { s1 + ntisim.j * s2 + s3 } } }]]
  local rows = result:query "SELECT * FROM papr_summary"
  t.near({ rows[1].power, rows[2].power }, { 0.25, 0.75 }, 1e-9)
  t.near(rows[1].papr_p90_db, SINGLE[1], 0.05)
  t.between(rows[2].papr_p90_db, SINGLE[1] + 1, 9.02, "three carriers lie between one and OFDM")
end)

t.test("the FFT's size, the modulation and the gap move the peaks", function()
  local function level(settings) return levels("max_blocks = 3000, " .. settings)[1] end
  local usual = level "prbs = 6"
  t.ok(level "prbs = 6, carrier = { bandwidth_mhz = 1.4 }" < usual - 0.1, "128 samples miss peaks")
  t.near(level "prbs = 6, carrier = { bandwidth_mhz = 1.4 }, papr = { oversampling = 8 }", usual, 1e-3)
  t.ok(level "prbs = 6, modulation = '16qam'" > usual + 0.5, "16QAM")
  t.ok(level "waveform = { clusters = 2, second_prb = 6 }" ~= level "waveform = { clusters = 2 }", "the gap")
  t.equal(level "waveform = { clusters = 2, second_prb = 15 }", level "waveform = { clusters = 2 }")
end)

t.test("the distribution falls from 1 to 0 in steps of 0.05 dB, and agrees with the summary", function()
  local result = papr "max_blocks = 5000, drops = 2"
  local rows = result:query "SELECT papr_db, ccdf FROM papr_results WHERE drop_index = 1"
  local level = result:column "SELECT papr_p90_db FROM papr_summary"
  t.equal({ rows[1].papr_db, rows[1].ccdf, rows[#rows].ccdf }, { 0, 1, 0 })
  for i = 2, #rows do
    t.near(rows[i].papr_db - rows[i - 1].papr_db, 0.05, 1e-9)
    t.ok(rows[i].ccdf <= rows[i - 1].ccdf and (rows[i].ccdf > 0.1) == (rows[i].papr_db < level[1]), "in order")
  end
  t.ok(level[1] ~= level[2], "each drop has its own data")
  t.ok(levels "max_blocks = 5000, seed = 2"[1] ~= level[1], "and so has each seed")
end)

local function refused(settings, ...)
  t.run(("ntisim.papr { %s }"):format(settings)):refused(...)
end

t.test("a wrong allocation is refused, with the nearest valid choices", function()
  refused("prbs = 7", "a DFT cannot span 7 PRBs", "prbs = 6 and 8")
  refused("prbs = 14, waveform = { clusters = 2 }", "cannot span 14 PRBs", "prbs = 12 and 16")
  refused("prbs = 22, waveform = { clusters = 2, spreading = 'per-cluster' }", "span 11 PRBs", "prbs = 20 and 24")
  refused("prbs = 9, mimo = { mode = 'stbc-fstd' }", "do not make 2 equal clusters", "prbs = 8 and 10")
  refused("prbs = 60", "the carrier has 50 PRBs", "choice is prbs = 50")
  refused("prbs = 50, waveform = { clusters = 2 }", "need one between them", "choice is prbs = 48")
  refused("waveform = { clusters = 2, second_prb = 3 }", "PRBs 3 to 7, overlaps", "second_prb = 6")
  refused("waveform = { clusters = 2, second_prb = 5 }", "touches", "second_prb = 6")
  refused("waveform = { clusters = 2, second_prb = 46 }", "beyond the carrier", "second_prb = 45")
  refused("waveform = { second_prb = 20 }", "needs waveform.clusters to be 2")
  local unspread = papr "prbs = 7, waveform = { spreading = 'none' }, max_blocks = 5"
  t.equal(unspread:value "SELECT symbols FROM papr_summary", 5)
end)

t.test("what does not belong to a PAPR experiment is refused", function()
  for _, setting in ipairs { "snr_db = 3", "air = 'lte'", "ue = { antennas = 2 }", "enb = { polarisation = 'cross' }",
    "channel = { fading = 'epa' }", "min_errors = 5", "mac = { mcs = 3 }" } do
    refused(setting, "does not apply to a PAPR experiment")
  end
  refused("mimo = { mode = ntisim.tram({ { ntisim.symbols(13) } }, { placement = 'time' }) }", "lasts longer")
  refused("setup = print", "has no setup")
  refused("mimo = { mode = 'tm4' }", "takes one scheme")
  refused("mimo = { mode = ntisim.codebook('selection', 2) }", "sweep mimo.mode")
  t.run "ntisim.system { papr = { oversampling = 2 } }":refused "belongs to ntisim.papr"
  t.run "ntisim.link { snr_db = 0, papr = { oversampling = 2 } }":refused "belongs to ntisim.papr"
end)

t.test("a PAPR experiment stores its own keys alone, and the command line reaches it with just those", function()
  local result = t.run([[ntisim.papr { name = "peaks", max_blocks = 200, waveform = { clusters = 2 } }
    ntisim.link { air = "uncoded", snr_db = 0, max_blocks = 10 }]], "--set", "prbs=12", "--set", "ue.antennas=1")
  t.equal(result:column "SELECT key || '=' || value FROM params WHERE experiment = 'peaks' ORDER BY key", {
    "carrier.bandwidth_mhz=10", "drops=1", "max_blocks=200", "mimo.mode=simo", "modulation=qpsk",
    "papr.oversampling=1", "prbs=12", "seed=1", "waveform.clusters=2", "waveform.second_prb=16",
    "waveform.spreading=whole" })
  t.equal(result:value "SELECT point FROM papr_summary", "prbs=12")
  t.contains(result.out, "cubic_metric_db")
  t.equal(t.occurrences(result.err, "warning"), 0)
end)

t.done()
