local lab = dofile "../lab.lua"
local t = lab.t

-- Each block's transmissions, followed by UE, process and codeword.
local function histories(result)
  local all, open = {}, {}
  for _, block in ipairs(lab.blocks(result)) do
    local key = ("%s %d %d %d"):format(block.point, block.ue, block.harq_process, block.codeword)
    local earlier = open[key]
    if block.transmission == 1 then
      open[key] = { block, previous = earlier and earlier[#earlier] }
      all[#all + 1] = open[key]
    else
      earlier[#earlier + 1] = block
    end
  end
  return all
end

t.test("a lone UE goes round eight processes, 8 ms apart", function()
  local blocks = lab.blocks(lab.run("mimo = { rank = 1 }", "cell() ue(8)"))
  t.equal(#blocks, 94)
  for i, block in ipairs(blocks) do t.equal({ block.ms, block.harq_process }, { i + 5, (i - 1) % 8 + 1 }) end
end)

t.test("in a busy cell a block keeps its size, waits 8 ms, and ends only when it decodes or runs out", function()
  local result = lab.run([[channel = { fading = "tu6" }, duration_s = 0.3, ue = { speed_kmh = 30, antennas = 4 },
    mac = { target_bler = 0.4, max_transmissions = 3 }, csi = { bias_db = 6 },
    sweep = { ["enb.antennas"] = { 2, 4 } }]], "cell() for snr_db = -3, 22, 5 do ue(snr_db) end")
  local lengths = {}
  for _, history in ipairs(histories(result)) do
    local first, previous = history[1], history.previous
    lengths[#history] = true
    t.ok(not previous or (previous.decoded == 1 or previous.transmission == 3) and first.ms >= previous.ms + 8)
    for i = 2, #history do
      local block, before = history[i], history[i - 1]
      t.equal({ block.transmission, block.tbs, block.prbs, before.decoded }, { i, first.tbs, first.prbs, 0 })
      t.ok(block.ms >= before.ms + 8)
    end
  end
  t.equal(lengths, { true, true, true })
end)

t.test("each codeword succeeds or fails on its own", function()
  local result = lab.run([[channel = { matrix = { { 1, 0 }, { 0, 0.01 * j } } }, mimo = { mode = "sm2" },
    mac = { mcs = 10 }]], "cell() ue(20)")
  for _, block in ipairs(lab.blocks(result)) do
    t.equal({ block.transmission, block.decoded },
      block.codeword == 1 and { 1, 1 } or { (block.ms - 6) // 8 % 4 + 1, 0 })
  end
end)

t.test("redundancy versions", function()
  local result = lab.run([[mimo = { rank = 1 }, mac = { mcs = 20, max_transmissions = 6 },
    sweep = { ["mac.combining"] = { "ir", "chase" } }]], "cell() ue(-20)")
  for point, versions in pairs { ir = { 0, 2, 3, 1, 0, 2 }, chase = { 0, 0, 0, 0, 0, 0 } } do
    t.equal(result:column(([[SELECT rv FROM tb_trace WHERE point = 'mac.combining=%s'
      GROUP BY transmission, rv ORDER BY transmission]]):format(point)), versions)
  end
end)

-- On one antenna. The SNRs at which MCSs decode are srsRAN 4G's: 3.5 dB for MCS 9 and 16.1 dB for MCS 24, with half
-- that one's rate at 7.1 dB.
local function transmissions_needed(mcs, combining, snr_db)
  return lab.run(([[enb = { antennas = 1 }, ue = { antennas = 1 }, mac = { mcs = %d, combining = %q }]])
    :format(mcs, combining), ("cell() ue(%g)"):format(snr_db)):column [[SELECT transmission FROM tb_trace WHERE decoded
    GROUP BY transmission ORDER BY count(*) DESC LIMIT 1]]
end

t.test("Chase combining adds SNRs", function()
  for count = 1, 4 do t.equal(transmissions_needed(9, "chase", 3.3 - lab.db(count)), { count }) end
  t.equal(transmissions_needed(9, "chase", -5), {})
end)

t.test("incremental redundancy gains more than Chase combining at a high code rate", function()
  t.equal(transmissions_needed(24, "ir", 10), { 2 })
  t.between(transmissions_needed(24, "chase", 10)[1], 3, 4, "two copies come to only 13 dB")
end)

t.test("the results count what the trace shows after the warm-up", function()
  local result = lab.run([[channel = { fading = "eva" }, warmup_s = 0.05, duration_s = 0.2, ue = { speed_kmh = 50 },
    mac = { max_transmissions = 2, target_bler = 0.3 }, csi = { bias_db = 15 }]], "cell() ue(3) ue(12) ue(20)")
  local expected = result:row [[SELECT sum(tbs * decoded) / 0.2e6 AS cell_mbps, sum(tbs * decoded) / 0.2e7 AS cell_se,
    1 - avg(decoded) FILTER (WHERE transmission = 1) AS first_bler,
    1 - avg(decoded) FILTER (WHERE decoded OR transmission = 2) AS residual_bler FROM tb_trace WHERE time_s >= 0.05]]
  t.ok(expected.residual_bler > 0)
  t.near(result:row "SELECT cell_mbps, cell_se, first_bler, residual_bler FROM summary", expected, 1e-9)
  local grants = "(SELECT DISTINCT time_s, ue, scheme, rank, prbs, overridden FROM tb_trace WHERE time_s >= 0.05)"
  t.near(result:row "SELECT prb_use, mean_rank FROM summary", result:row(
    "SELECT sum(prbs) / 1e4 AS prb_use, sum(prbs * rank) / sum(prbs) AS mean_rank FROM " .. grants), 1e-9)
  t.near(result:query "SELECT overridden_share AS share FROM scheme_usage ORDER BY scheme", result:query(
    "SELECT total(prbs * overridden) / sum(prbs) AS share FROM " .. grants .. " GROUP BY scheme ORDER BY scheme"), 1e-9)
  t.near(result:column "SELECT throughput_mbps FROM ue_results ORDER BY ue",
    result:column "SELECT sum(tbs * decoded) / 0.2e6 FROM tb_trace WHERE time_s >= 0.05 GROUP BY ue ORDER BY ue", 1e-9)
end)

t.test("a block's coded bits are those of its subframe", function()
  local result = lab.run('carrier = { control_symbols = 2 }, mimo = { mode = "tm2" }, mac = { mcs = 14 }',
    "cell() ue(20)")
  -- Reference channel R.11 of TS 36.101.
  t.equal(result:query "SELECT tbs, coded_bits FROM tb_trace WHERE time_s IN (0.02, 0.021) ORDER BY time_s",
    { { tbs = 12960, coded_bits = 24768 }, { tbs = 12960, coded_bits = 26400 } })
end)

t.done()
