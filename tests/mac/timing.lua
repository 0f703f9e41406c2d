-- The delays of HARQ that a full buffer in LTE does not show.
local lab = dofile "../lab.lua"
local t = lab.t

local ONE = "enb = { antennas = 1 }, ue = { antennas = 1 }, "

-- TS 36.213 10.2. Data that HARQ gives up on is in the queue again as soon as the eNB hears of that.
t.test("a NACK reaches the eNB four subframes after its block", function()
  local result = lab.run(ONE .. [[mac = { mcs = 20, max_transmissions = 1 }, duration_s = 0.035,
    traffic = { kind = "none", retransmit = true }]],
    "cell() local node = ue(-20) sim:at(0.02, function() node:send(100) end)")
  t.equal(result:column "SELECT round(1000 * time_s) FROM tb_trace ORDER BY time_s", { 20, 24, 28, 32 })
end)

t.test("a block of 802.16e goes again after eight TTIs, or 5 ms", function()
  local result = t.simulate("ntisim.link { " .. ONE .. [[air = "wimax", snr_db = -20, duration_s = 0.03, prbs = 4,
    mac = { mcs = 7 }, phy = { model = "abstract" }, trace = { tb = true } }]])
  t.equal(result:column [[SELECT DISTINCT round(1000 * gap_s, 6) FROM (SELECT transmission,
    time_s - lag(time_s) OVER (PARTITION BY harq_process ORDER BY time_s) AS gap_s FROM tb_trace)
    WHERE transmission > 1]], { 5 })
end)

t.done()
