local lab = dofile "../lab.lua"
local t = lab.t

local STEADY = "mimo = { rank = 1 }, warmup_s = 1, duration_s = 2, trace = { tb = false, csi = false }, "

local function rates(policy, setup)
  return lab.run(STEADY .. ("mac = { scheduler = %q }"):format(policy), setup)
    :column "SELECT throughput_mbps FROM ue_results ORDER BY ue"
end

local UES = "cell() ue(-2) ue(5) ue(25)"
local alone = {}
for i, snr_db in ipairs { -2, 5, 25 } do alone[i] = rates("pf", ("cell() ue(%d)"):format(snr_db))[1] end

-- Retransmissions add up to a tenth to a UE's share, and the outer loop wanders by an MCS, which is another tenth.
local function assert_time_shares(policy, expected)
  local shares = rates(policy, UES)
  for i = 1, 3 do t.near(shares[i] / alone[i], expected[i], 0.2 * expected[i]) end
end

t.test("proportional fair shares the time equally on steady channels", function()
  assert_time_shares("pf", { 1 / 3, 1 / 3, 1 / 3 })
end)

t.test("round robin shares the time equally", function()
  assert_time_shares("rr", { 1 / 3, 1 / 3, 1 / 3 })
end)

t.test("max-rate serves only the best UE", function()
  assert_time_shares("max-rate", { 0, 0, 1 })
end)

t.test("equal-rate gives all the same rate", function()
  local each = 1 / (1 / alone[1] + 1 / alone[2] + 1 / alone[3])
  t.near(rates("equal-rate", UES), { each, each, each }, 0.05 * each)
end)

t.test("round robin takes strict turns", function()
  local blocks = lab.blocks(lab.run('mimo = { rank = 1 }, mac = { scheduler = "rr", mcs = 3 }',
    "cell() ue(10) ue(20) ue(30)"), "time_s > 0.01")
  for i = 2, #blocks do t.equal({ blocks[i].ue, blocks[i].prbs }, { blocks[i - 1].ue % 3 + 1, 50 }) end
end)

-- The best of eight Rayleigh channels is on average 1 + 1/2 + ... + 1/8 times stronger, or 4.3 dB, which at these
-- SNRs is worth about 80%. Coarse and late reports keep some of that back.
t.test("proportional fair gains from fading, and stays fair", function()
  local result = lab.run([[channel = { fading = "tu6" }, enb = { antennas = 1 }, ue = { antennas = 1 }, warmup_s = 0.3,
    duration_s = 2, trace = { tb = false, csi = false }, sweep = { ["mac.scheduler"] = { "pf", "rr" } }]],
    "cell() for _ = 1, 8 do ue(5) end")
  local cell_mbps = lab.by_value(result, "cell_mbps", "summary")
  t.between(cell_mbps.pf / cell_mbps.rr, 1.2, 2)
  t.between(lab.by_value(result, "jain", "summary").pf, 0.95, 1)
end)

t.test("no cell gives out more PRBs than it has, or two grants to one UE", function()
  local result = t.simulate [[ntisim.system { layout = { rings = 0 }, warmup_s = 0, duration_s = 0.1,
    trace = { tb = true }, ue = { speed_kmh = 20 },
    sweep = { ["mac.scheduler"] = { "pf", "rr", "max-rate", "equal-rate" }, ["carrier.bandwidth_mhz"] = { 5, 10 },
              ["traffic.kind"] = { "full-buffer", "cbr" } } }]]
  t.equal(result:query [[
    SELECT DISTINCT max(used) / (5 * value) AS use, max(grants - ues) AS repeated FROM (
      SELECT point, sum(prbs) AS used, count(*) AS grants, count(DISTINCT ue) AS ues
      FROM (SELECT DISTINCT point, time_s, cell, ue, harq_process, prbs FROM tb_trace) GROUP BY point, time_s, cell)
    JOIN (SELECT point, value + 0.0 AS value FROM params WHERE key = 'carrier.bandwidth_mhz') USING (point)
    GROUP BY point]], { { use = 1, repeated = 0 } })
end)

t.done()
