-- Frequency-hopping OFDMA and 802.16e in the MAC.
local t = dofile "../support.lua"

local function link(air, keys)
  return ("ntisim.link { air = %q, phy = { model = 'abstract' }, trace = { tb = true, csi = true }, %s }"):format(air,
    keys)
end

local function refused(air, keys, ...)
  local result = t.run(link(air, "snr_db = 0, max_blocks = 1, " .. keys))
  t.ok(result.status ~= 0, keys .. " is refused")
  t.contains(result.err, ...)
end

local STILL = "channel = { fading = 'none' }, enb = { antennas = 1 }, ue = { antennas = 1 }, duration_s = 0.03, "
local FADING = "channel = { fading = 'tu6', doppler_hz = 20 }, enb = { antennas = 4 }, ue = { antennas = 4 }, "

-- Table 2 of the contribution.
t.test("packet formats have their sizes and modulations, and go again after six TTIs, six times", function()
  for format, row in pairs { [0] = { 0.2, "222222" }, [3] = { 1.5, "322222" }, [4] = { 2, "433333" },
                             [7] = { 4, "664444" }, [12] = { 9, "666444" }, [14] = { 11, "666644" } } do
    local sent = t.simulate(link("fh-ofdma", STILL .. ("snr_db = -30, mac = { mcs = %d }"):format(format)))
      :query "SELECT * FROM tb_trace WHERE harq_process = 1 ORDER BY time_s LIMIT 7"
    local symbols = sent[1].coded_bits // sent[1].qm
    t.near(symbols, 0.8 * 7 * (300 - 19), 40, "what the pilots and the control leave")
    t.between(row[1] * symbols - sent[1].tbs - 24, 0, 8, "whole bytes, with the CRC")
    for i = 1, 6 do
      t.equal({ sent[i].transmission, sent[i].qm }, { i, tonumber(row[2]:sub(i, i)) })
      t.near(sent[i + 1].time_s - sent[i].time_s, 0.003, 1e-9)
    end
    t.equal(sent[7].transmission, 1)
  end
end)

t.test("a format above its modulation decodes only once enough bits have come, on both PHYs", function()
  local result = t.simulate(link("fh-ofdma", STILL .. "snr_db = 40, sweep = { ['mac.mcs'] = { 8, 14 } }"),
    "--sweep", "phy.model=abstract,bit-true")
  t.equal(result:column "SELECT DISTINCT mcs || ' ' || transmission FROM tb_trace WHERE decoded ORDER BY mcs",
    { "8 1", "14 2" })
end)

t.test("rate prediction stays below Shannon's limit, and within 4 dB of it", function()
  local result = t.simulate(link("fh-ofdma", STILL:gsub("0.03", "0.3") .. "snr_db = { -8, 0, 6, 12 }"))
  local symbols = result:value "SELECT coded_bits / qm FROM tb_trace LIMIT 1"
  for _, row in ipairs(result:query "SELECT * FROM link_results") do
    local function limit_mbps(snr_db) return math.log(1 + 10 ^ (snr_db / 10), 2) * symbols / 500 end
    t.between(row.throughput_mbps, limit_mbps(row.snr_db - 4), limit_mbps(row.snr_db))
  end
end)

t.test("layers decode in their order, and those that have are blank until all have", function()
  local sent = t.simulate(link("fh-ofdma", FADING .. "snr_db = 15, duration_s = 0.2, mimo = { mode = 'mcw' }")):query [[
    SELECT harq_process AS process, min(codeword) AS first, max(codeword) AS last, count(*) AS layers, scheme,
      min(transmission) AS least, max(transmission) AS most, total(decoded) AS decoded,
      coalesce(max(codeword) FILTER (WHERE decoded), min(codeword) - 1) AS reached
    FROM tb_trace GROUP BY time_s ORDER BY time_s]]
  local before, blanked = {}, 0
  for _, now in ipairs(sent) do
    local last = before[now.process]
    t.equal(now.least, now.most, "no new packet beside an old one")
    t.equal(now.reached - now.first + 1, math.tointeger(now.decoded), "no layer decodes after one that fails")
    if now.least > 1 then
      t.equal({ now.scheme, now.first, now.last }, { last.scheme, last.reached + 1, last.last })
      blanked = blanked + (now.first > 1 and 1 or 0)
    end
    before[now.process] = now
  end
  t.ok(blanked > 10, "some layers are blank")
end)

t.test("a blank layer's power goes to the other", function()
  local result = t.simulate(link("fh-ofdma", [[snr_db = 8, duration_s = 0.05, enb = { antennas = 2 }, mac = { mcs = 6 },
    channel = { fading = "none", matrix = { { 1, 0 }, { 0, ntisim.j } } },
    mimo = { mode = ntisim.nti { generator = { { 2, 0 }, { 0, 1 } } } }]]))
  local both = result:value "SELECT sinr_db FROM tb_trace WHERE codeword = 2 AND transmission = 1 LIMIT 1"
  local alone = result:value "SELECT sinr_db FROM tb_trace GROUP BY time_s HAVING count(*) = 1 LIMIT 1"
  t.near(alone - both, 10 * math.log(5, 10), 0.05)
end)

local function bits_at(payload, first, width) return tonumber(payload:sub(first, first + width - 1), 2) end

t.test("the three reports have the widths of section 10.5.1, and tell the same CQIs", function()
  local function reports(keys)
    return t.simulate(link("fh-ofdma", FADING .. "snr_db = 22, warmup_s = 0, duration_s = 0.03, " .. keys))
      :query "SELECT * FROM csi_trace ORDER BY time_s"
  end
  t.equal(reports("mimo = { mode = 'scw' }")[1].bits, 2 + 5)
  local full, steps, mean = table.unpack { reports "mimo = { mode = 'mcw' }",
    reports "mimo = { mode = 'mcw' }, csi = { report = 'incremental' }",
    reports "mimo = { mode = 'mcw' }, csi = { report = 'averaged' }" }
  for i, report in ipairs(full) do
    local rank, cqis = math.tointeger(report.rank), {}
    for layer = 1, 4 do cqis[layer] = bits_at(report.payload, 5 * layer - 4, 5) end
    t.equal({ report.bits, steps[i].bits, mean[i].bits }, { 20, 2 + 5 + 3 * (rank - 1), 2 + 5 + 3 })
    t.equal(cqis[rank + 1] or 0, 0)
    t.equal({ bits_at(mean[i].payload, 1, 2), bits_at(mean[i].payload, 3, 5) }, { rank - 1, cqis[1] })
    t.near(bits_at(mean[i].payload, 8, 3), (cqis[rank] - cqis[1]) / (rank - 1), 0.5)
    t.equal(bits_at(steps[i].payload, 8, 3), math.min(cqis[2] - cqis[1], 7))
  end
end)

t.test("selection gains over cycling, and fewer virtual antennas limit the rank", function()
  local function run(keys)
    return t.simulate(link("fh-ofdma", [[channel = { fading = "rayleigh", doppler_hz = 10 }, enb = { antennas = 4 },
      duration_s = 1, ]] .. keys))
  end
  local function mbps(mode)
    return run(("snr_db = 0, ue = { antennas = 1 }, mimo = { mode = %q }"):format(mode))
      :value "SELECT throughput_mbps FROM link_results"
  end
  t.ok(mbps "scw-selection" > 1.3 * mbps "scw", "the best of four has 2.08 times the mean power")
  local two = run "snr_db = 30, ue = { antennas = 4 }, mimo = { virtual_antennas = 2 }"
  t.equal(two:value "SELECT max(rank) FROM tb_trace", 2)
end)

t.test("a plan of one transmission makes first transmissions decode", function()
  local bler = t.simulate(link("fh-ofdma", FADING
    .. "snr_db = 5, duration_s = 0.5, mac = { planned_transmissions = 1 }"))
    :value "SELECT bler FROM link_results"
  t.near(bler, 0.1, 0.04)
end)

t.test("a small packet on a good channel decodes at once, and the lowest format finishes a file", function()
  local function transfers(keys, bytes)
    return t.simulate(([[ntisim.system { air = "fh-ofdma", layout = { kind = "none" }, warmup_s = 0, duration_s = 0.1,
      channel = { fading = "none", path_loss = 80 }, trace = { tb = true }, %s setup = function(sim)
        sim:add_enb { pattern = "omni" }
        local ue = sim:add_ue { x_m = 100, traffic = "none" }
        sim:at(0.02, function() ue:send(%d) end)
      end }]]):format(keys, bytes))
  end
  t.equal(transfers("", 40):value "SELECT max(transmission) FROM tb_trace", 1)
  for bytes = 500, 503 do
    t.equal(transfers("mac = { mcs = 0 },", bytes):value "SELECT delivered_bits FROM ue_results", 8 * bytes)
  end
end)

t.test("802.16e's burst profiles fill their slots", function()
  local sizes = t.simulate(link("wimax", STILL .. "snr_db = 30, prbs = 15, sweep = { ['mac.mcs'] = { 0, 1, 4, 7 } }"))
    :column "SELECT DISTINCT (tbs + 24) || '/' || coded_bits FROM tb_trace ORDER BY mcs"
  t.equal(sizes, { "720/1440", "960/1440", "2160/2880", "3600/4320" })
end)

local function schemes(keys)
  return t.simulate(link("wimax", FADING .. "duration_s = 0.1, snr_db = { -5, 10, 35 }, " .. keys))
    :column "SELECT DISTINCT scheme FROM tb_trace ORDER BY 1"
end

t.test("the capability fields restrict the schemes, by name and as bytes", function()
  t.equal(schemes "", { "wimax-a-4tx", "wimax-b-4tx", "wimax-c-4tx" })
  t.equal(schemes "wimax = { demodulator = 'td4 hybrid' }", { "wimax-a-4tx", "wimax-b-4tx" })
  t.equal(schemes "wimax = { demodulator = '9b 01 0a' }", { "wimax-a-4tx", "wimax-c-4tx" })
  t.equal(schemes "direction = 'uplink', ['ue.tx_antennas'] = 2, wimax = { modulator = '9c0101' }", { "wimax-a-2tx" })
  t.equal(schemes "direction = 'uplink', mimo = { mode = 'collaborative' }", { "collaborative" })
  refused("wimax", "wimax = { demodulator = 'td2 sm2' }, mimo = { mode = 'fdfr' }", "lacks 'td4'")
  refused("wimax", "wimax = { demodulator = '9c 01 01' }", "type 156", "type 155")
  refused("wimax", "wimax = { demodulator = '9b 01 81' }", "reserved")
  refused("wimax", "wimax = { demodulator = 'td3' }", "'td3' is no capability")
end)

t.test("the mode is fed back as Table 296 has it", function()
  for permutation, values in pairs { distributed = { a = "0000", c = "0010", b = "0100" },
                                     adjacent = { a = "0001", c = "0011", b = "0101" } } do
    local rows = t.simulate(link("wimax", FADING .. ("duration_s = 0.05, snr_db = { -10, 5, 35 }, "
      .. "wimax = { permutation = %q }"):format(permutation))):query "SELECT scheme, payload FROM csi_trace"
    for _, row in ipairs(rows) do t.equal(row.payload:sub(1, 4), values[row.scheme:match "wimax%-(.)"]) end
  end
end)

t.test("802.16e's schemes, and cycled layers, run in an LTE network", function()
  for _, mode in ipairs { "wimax", "mcw" } do
    local result = t.simulate(("ntisim.system { %s mimo = { mode = %q } }"):format(t.SMALL, mode))
    t.ok(result:value "SELECT cell_se FROM summary" > 0.3, mode .. " carries data")
    t.contains(result:value "SELECT scheme FROM scheme_usage ORDER BY prb_share DESC LIMIT 1", mode)
  end
end)

t.test("what belongs to another air interface is refused", function()
  refused("fh-ofdma", "carrier = { control_symbols = 2 }", 'carrier.control_symbols does not apply to air = "fh-ofdma"')
  refused("fh-ofdma", "mac = { combining = 'chase' }", "mac.combining does not apply")
  refused("fh-ofdma", "carrier = { bandwidth_mhz = 10 }", "has 5 MHz")
  refused("fh-ofdma", "mimo = { mode = 'tm4' }", "belongs to LTE")
  refused("fh-ofdma", "csi = { report = 'pusch-3-1' }", "full, incremental")
  refused("fh-ofdma", "direction = 'uplink'", "only a downlink")
  refused("fh-ofdma", "mac = { mcs = 15 }", "from 0 to 14")
  refused("fh-ofdma", "wimax = { permutation = 'adjacent' }", "wimax.permutation does not apply")
  refused("wimax", "mimo = { virtual_antennas = 2 }", "mimo.virtual_antennas does not apply")
  refused("wimax", "csi = { period_ms = 2 }", "whole number of TTIs")
  refused("lte", "csi = { report = 'averaged' }", "another air interface")
  refused("lte", "mac = { planned_transmissions = 2 }", 'does not apply to air = "lte"')
  t.contains(t.run("ntisim.system { air = 'wimax' }").err, "belongs to ntisim.link")
end)

t.done()
