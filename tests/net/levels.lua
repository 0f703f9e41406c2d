-- Keys in dB, each against a closed form that tells a power from an amplitude.
local lab = dofile "../lab.lua"
local t, db = lab.t, lab.db

local NARROW = "carrier = { bandwidth_mhz = 1.4 }, ue = { antennas = 1 }, "

t.test("soft reuse puts edge_boost_db between its bands, at the same total power", function()
  local result = lab.run(NARROW .. [[enb = { antennas = 1, reuse = "soft", edge_boost_db = 7, edge_db = 15 },
    mac = { scheduler = "rr" }]], "cell() ue(12) ue(20)")
  local edge_db = -db(1 / 3 + 2 / 3 / 10 ^ 0.7)
  t.near(result:column "SELECT DISTINCT round(sinr_db, 2) FROM tb_trace WHERE ue = 1", { 12 + edge_db }, 0.02)
  t.near(result:value "SELECT min(sinr_db) FROM tb_trace WHERE ue = 2", 20 + edge_db - 7, 0.02)
end)

-- A beam along h + n misses a share (N - 1) E[1 / (N + K)] of the gain N, where K is Poisson with the mean N snr. At so
-- low an SINR, a block's is the mean of its PRBs'.
t.test("a noisy sounding costs a beam what its SNR says", function()
  local result = lab.run(NARROW .. [[enb = { antennas = 8 }, mimo = { mode = "tm7" }, mac = { mcs = 0 },
    duration_s = 0.3, sounding = { snr_db = -6, period_ms = 1 }]], "cell() ue(-25)")
  local mean, missed = 8 * 10 ^ -0.6, 0
  local chance = math.exp(-mean)
  for k = 0, 30 do missed, chance = missed + chance * 7 / (8 + k), chance * mean / (k + 1) end
  t.near(result:value "SELECT avg(from_db(sinr_db + 25)) FROM tb_trace", 8 * (1 - missed), 0.2)
end)

-- CQIs are 1.93 dB apart (srsRAN 4G's thresholds for CQI 3 and 12), and rounding adds a twelfth of a step squared.
t.test("csi.error_db is the deviation of a report's SINR", function()
  local result = lab.run(NARROW .. "enb = { antennas = 1 }, csi = { error_db = 4, period_ms = 1 }, duration_s = 1",
    "cell() ue(7)")
  local deviation = math.sqrt(result:value "SELECT avg(cqi * cqi) - avg(cqi) * avg(cqi) FROM csi_trace" - 1 / 12)
  t.near(1.93 * deviation, 4, lab.SIGMAS * 4 / math.sqrt(2 * 1000))
end)

t.done()
