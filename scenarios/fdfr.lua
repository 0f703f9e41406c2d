-- The full-diversity full-rate code proposed for IEEE 802.16e (Chae et al.): its angles, its errors and its cost.
local ntisim = require "ntisim"

local MATRIX_A = "wimax-a-4tx"
local CODES = { MATRIX_A, "fdfr", "vandermonde", "vandermonde-alamouti" }
local MODULATIONS = { "qpsk", "16qam", "64qam" }
local QPSK_1_2, QPSK_2_3, QPSK_3_4, QAM16_1_2, QAM16_3_4 = 0, 1, 2, 3, 4
local STEP_DEG = 5

for _, code in ipairs(CODES) do
  local function uncoded(name, link)
    link.name, link.air, link.mimo = name .. code, "uncoded", { mode = code }
    link.ue, link.channel = { antennas = 1, receiver = "ml" }, { fading = "rayleigh" }
    ntisim.link(link)
  end
  uncoded("uncoded-", { snr_db = { 3, 8, 13, 18 }, min_errors = 1000, max_blocks = 4e6 })
  for i, modulation in ipairs(MODULATIONS) do
    uncoded(("timed-%s-"):format(modulation),
      { modulation = modulation, snr_db = 1 + 5 * i, min_errors = 1e9, max_blocks = 4e5 })
  end
end

-- Errors come in fades, so each point runs for the same time, and meets the same channel.
local function coded(name, link)
  link.name, link.air, link.min_errors = name, "wimax", 1e9
  link.channel, link.phy = { fading = "pedb" }, { estimation = "pilots" }
  link.mac.max_transmissions, link.ue.speed_kmh = 1, 10
  ntisim.link(link)
end

-- Figure 3, with blocks of 960 bits. The paper does not say how their slots lie.
local PERMUTATIONS = { "distributed", "adjacent" }
for i, permutation in ipairs(PERMUTATIONS) do
  for _, code in ipairs { MATRIX_A, "fdfr" } do
    coded(permutation .. "-" .. code, { wimax = { permutation = permutation }, prbs = 15, mac = { mcs = QPSK_2_3 },
      mimo = { mode = code }, ue = { antennas = 1, receiver = "ml" }, max_blocks = 12000,
      snr_db = ({ { 5, 6.5, 8, 9.5 }, { 6, 8, 10, 12 } })[i] })
  end
end

-- Figure 1, whose formats are lost. We send one packet on four adjacent slots, as 16QAM or as two streams of QPSK.
local s1, s2 = ntisim.symbols(2)
local matrix_b = ntisim.tram({ { s1 }, { s2 } }, { name = "matrix-b", codewords = { 1, 1 } })
local RATES = { { "1/2", QAM16_1_2, QPSK_1_2 }, { "3/4", QAM16_3_4, QPSK_3_4 } }
for i, rate in ipairs(RATES) do
  local function band(name, mode, mcs, ue, low_db)
    low_db = low_db + 4 * (i - 1)
    coded(name .. "-" .. i, { wimax = { permutation = "adjacent" }, prbs = 4, mac = { mcs = mcs },
      mimo = { mode = mode }, ue = ue, max_blocks = 20000,
      snr_db = { low_db, low_db + 4, low_db + 8, low_db + 12 } })
  end
  band("1x1", "simo", rate[2], { antennas = 1, receiver = "mmse" }, 14)
  band("2x2", matrix_b, rate[3], { antennas = 2, receiver = "mmse-osic" }, 6)
end

local function say(format, ...)
  print(format:format(...))
end

--- The square root of the least determinant of section 3.2.2.
local function advantage(first_deg, second_deg)
  return ntisim.scheme(("fdfr-%d-%d"):format(first_deg, second_deg)):coding_advantage "qpsk" ^ 2
end

local function search_angles()
  local values, best, opposite, others = {}, 0, 0, 0
  for first = 0, 359, STEP_DEG do
    for second = 0, 359, STEP_DEG do
      values[#values + 1] = { advantage(first, second), (second - first) % 360 == 180 }
      best = math.max(best, values[#values][1])
    end
  end
  for _, value in ipairs(values) do
    if value[1] > best - 1e-9 then
      opposite, others = opposite + (value[2] and 1 or 0), others + (value[2] and 0 or 1)
    end
  end
  say("\nClaim: the coding advantage is greatest where |θ1 - θ2| = 180°")
  say("  In steps of %d° the greatest is %.3f: at %d of the %d such pairs, and at %d others", STEP_DEG, best, opposite,
    360 // STEP_DEG, others)
  for first = 0, 90, 15 do say("  %3d°, %3d°: %.3f", first, first + 180, advantage(first, first + 180)) end
  say("  %3d°, %3d°: %.3f", 30, 150, advantage(30, 150))
end

--- The rows of one experiment by rising SNR; none if it was not run, or has several curves.
local function curve_of(db, name)
  local rows = db:query(("SELECT * FROM link_results WHERE experiment = '%s' ORDER BY snr_db"):format(name))
  for _, row in ipairs(rows) do
    if row.curve ~= rows[1].curve then return {} end
  end
  return rows
end

local function shown(format, value)
  return value and format:format(value) or "-"
end

--- Decades of bit errors in 10 dB, between the two highest SNRs.
local function slope(rows)
  local low, high = rows[#rows - 1], rows[#rows]
  return low and high.ber > 0 and 10 * math.log(low.ber / high.ber, 10) / (high.snr_db - low.snr_db) or nil
end

--- QPSK's bit error rate where so many Rayleigh branches share the SNR.
local function ideal_ber(branches, snr_db)
  local each = 10 ^ (snr_db / 10) / 2 / branches
  local wrong = (1 - math.sqrt(each / (1 + each))) / 2
  local sum, ways = 0, 1
  for k = 0, branches - 1 do
    sum, ways = sum + ways * (1 - wrong) ^ k, ways * (branches + k) / (k + 1)
  end
  return wrong ^ branches * sum
end

local function show_diversity(db)
  say("\nClaim: the proposed code has twice the diversity of matrix A, 4 against 2")
  say("  %-22s %10s %6s  %s", "", "least rank", "slope", "slope of so many ideal branches at those SNRs")
  for _, code in ipairs(CODES) do
    local rank, rows, ideal = ntisim.scheme(code):diversity "qpsk", curve_of(db, "uncoded-" .. code), {}
    for i, row in ipairs(rows) do ideal[i] = { snr_db = row.snr_db, ber = ideal_ber(rank, row.snr_db) } end
    say("  %-22s %10d %6s  %s", code, rank, shown("%.1f", slope(rows)), shown("%.1f", slope(ideal)))
  end
end

--- Where the block error rate falls through `target`.
local function needed_db(rows, target)
  for i = 2, #rows do
    local low, high = rows[i - 1], rows[i]
    if low.bler >= target and high.bler < target and high.bler > 0 then
      return low.snr_db + (high.snr_db - low.snr_db) * math.log(target / low.bler) / math.log(high.bler / low.bler)
    end
  end
end

local function compare(db, title, names, labels)
  say("  %s", title)
  local curves = { curve_of(db, names[1]), curve_of(db, names[2]) }
  for i, rows in ipairs(curves) do
    local rates = {}
    for k, row in ipairs(rows) do rates[k] = ("%4g dB: %.4f"):format(row.snr_db, row.bler) end
    say("    %-12s %s", labels[i], table.concat(rates, "  "))
  end
  for _, target in ipairs { 0.1, 0.01 } do
    local before, after = needed_db(curves[1], target), needed_db(curves[2], target)
    say("    gain at %2d%% of blocks lost: %s", 100 * target, shown("%.1f dB", before and after and before - after))
  end
end

local function show_costs(db)
  say("\nClaim: it is far simpler to decode than the Vandermonde codes")
  say("  %-22s %8s  CPU ns a TRAM of a whole uncoded link: %s", "", "searched", table.concat(MODULATIONS, ", "))
  for _, code in ipairs(CODES) do
    local times = {}
    for i, modulation in ipairs(MODULATIONS) do
      local row = db:query(([[SELECT 1e9 * (SELECT sum(cpu_s) FROM runs WHERE experiment = 'timed-%s-%s') / sum(blocks)
        AS ns FROM link_results WHERE experiment = 'timed-%s-%s']]):format(modulation, code, modulation, code))[1]
      times[i] = ("%6s"):format(shown("%.0f", row.ns))
    end
    say("  %-22s %8d  %s", code, #ntisim.scheme(code).groups[1], table.concat(times, " "))
  end
end

ntisim.finish(function(db)
  search_angles()
  show_diversity(db)
  say("\nClaim: it outperforms matrix A on Pedestrian B at 10 km/h, with QPSK at rate 2/3 (block error rates)")
  for _, permutation in ipairs(PERMUTATIONS) do
    compare(db, permutation, { permutation .. "-" .. MATRIX_A, permutation .. "-fdfr" }, { "matrix A", "fdfr" })
  end
  show_costs(db)
  say("\nClaim: on adjacent subcarriers, 2x2 multiplexing needs less SNR than 1x1 (block error rates)")
  for i, rate in ipairs(RATES) do
    compare(db, "code rate " .. rate[1], { "1x1-" .. i, "2x2-" .. i }, { "1x1, 16QAM", "2x2, QPSK" })
  end
end)
