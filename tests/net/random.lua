-- What must hold in any network or link, on seeded random ones (draw.lua). They run in tests/net/watched, which adds
-- the checks of watch.c. CONFIGURATIONS=5000 draws more; FIRST=77 CONFIGURATIONS=1 also prints n77 if it fails.
local t = dofile "../support.lua"
local ntisim = require "ntisim"
local drawing = dofile "draw.lua"

local FIRST, COUNT = tonumber(os.getenv "FIRST" or 1), tonumber(os.getenv "CONFIGURATIONS" or 100)
local BATCH = 25

t.program = t.program:gsub("ntisim$", "tests/net/watched")

-- Each gives the experiments that break a rule, and what is wrong. SQLite stores a NaN as NULL.
local BREACHES = {
  ["every subframe keeps the rules of watch.c"] = [[
    SELECT experiment, name || ': ' || min(value) || ' from ' || min(time_s) || ' s' FROM records
    WHERE name GLOB 'breach*' GROUP BY experiment, name]],
  ["watch.c has seen every block"] = [[
    SELECT experiment, direction FROM (SELECT experiment, direction, count(*) AS blocks FROM tb_trace GROUP BY 1, 2)
    LEFT JOIN watched USING (experiment, direction) WHERE blocks IS NOT seen_blocks]],
  ["the PRBs in use are those that were granted"] = [[
    SELECT experiment, direction || ' ' || used_prbs || ' against ' || seen_prbs
    FROM drop_results LEFT JOIN watched USING (experiment, direction)
    WHERE used_prbs != coalesce(seen_prbs, 0) OR used_prbs > available_prbs]],
  ["results are finite"] = [[
    SELECT experiment, 'ue ' || ue FROM ue_results WHERE throughput_mbps IS NOT NULL
      AND (abs(coupling_loss_db) + abs(geometry_db) + abs(x_m) + abs(y_m) + throughput_mbps < 1e5) IS NOT TRUE
      OR throughput_mbps IS NULL AND delivered_bits > 0
    UNION SELECT experiment, 'cell ' || cell FROM cell_results
      WHERE (throughput_mbps + prb_use + iif(direction = 'uplink', abs(iot_db), 0) < 1e4) IS NOT TRUE
    UNION SELECT experiment, 'the SINR of a block' FROM tb_trace JOIN airs USING (experiment)
      WHERE NOT assignment_lost AND coalesce(abs(sinr_db) < 200, lacks_sinr) IS NOT TRUE
    UNION SELECT experiment, 'link' FROM link_results
      WHERE blocks > 0 AND (bler BETWEEN 0 AND 1 AND coalesce(throughput_mbps, 0) < 1e4) IS NOT TRUE OR ber > 1
    UNION SELECT experiment, 'summary' FROM summary WHERE (cell_se BETWEEN 0 AND 100) IS NOT TRUE]],
  ["offered bits are those of the packets, and are delivered, dropped or pending"] = [[
    SELECT experiment, 'ue ' || ue FROM ue_results LEFT JOIN (
      SELECT experiment, direction, ue, sum(bits) AS bits, sum(delivered_bits) AS arrived
      FROM transfers GROUP BY 1, 2, 3)
    USING (experiment, direction, ue) WHERE offered_bits != delivered_bits + dropped_bits + pending_bits
      OR min(delivered_bits, dropped_bits, pending_bits) < 0 OR bits != offered_bits OR arrived != delivered_bits]],
  ["no more is delivered than was decoded"] = [[
    SELECT experiment, 'ue ' || ue FROM ue_results LEFT JOIN (
      SELECT experiment, direction, ue, sum(tbs) AS bits FROM tb_trace WHERE decoded GROUP BY 1, 2, 3)
    USING (experiment, direction, ue) WHERE delivered_bits > coalesce(bits, 0)]],
  ["the cells deliver what the UEs receive"] = [[
    SELECT experiment, direction FROM drop_results LEFT JOIN (
      SELECT experiment, direction, sum(delivered_bits) AS bits FROM ue_results GROUP BY 1, 2)
    USING (experiment, direction) WHERE abs(1e6 * cell_mbps * cells * measured_s - coalesce(bits, 0)) > 0.01]],
  ["no UE is said to send above its limit"] = [[
    SELECT experiment, tx_power_dbm FROM tb_trace JOIN params USING (experiment)
    WHERE key = 'ue.power_dbm' AND tx_power_dbm > value + 1e-4]],
  -- A unit has 168 elements in LTE, less control or the uplink's pilots; 11 hop-ports of 7 symbols; or 48 in a slot.
  ["no grant has more symbols than its elements"] = [[
    SELECT experiment, scheme FROM tb_trace JOIN airs USING (experiment) GROUP BY experiment, direction, time_s, ue
    HAVING sum(coded_bits / qm) > prbs * rank * CASE air WHEN 'fh-ofdma' THEN 77 WHEN 'wimax' THEN 48
      ELSE iif(direction = 'uplink', 144, 168 - 12 * control) END + 1e-6]],
  -- The peaks are 0.93 (TS 36.213 7.1.7), 11 bits a symbol (the last packet format), and rate 5/6.
  ["no first transmission is above the peak code rate"] = [[
    SELECT experiment, scheme FROM tb_trace JOIN airs USING (experiment) WHERE transmission = 1 AND tbs + 24 >
      CASE air WHEN 'fh-ofdma' THEN 11 * coded_bits / qm WHEN 'wimax' THEN coded_bits * 5 / 6
      ELSE 0.93 * coded_bits END]],
}

local VIEWS = [[
  WITH watched AS (
    SELECT experiment, iif(name GLOB '*uplink', 'uplink', 'downlink') AS direction,
      sum(value) FILTER (WHERE name GLOB 'blocks*') AS seen_blocks,
      sum(value) FILTER (WHERE name GLOB 'used PRBs*') AS seen_prbs
    FROM records GROUP BY 1, 2),
  airs AS (
    SELECT experiment, max(value) FILTER (WHERE key = 'air') AS air,
      max(value) FILTER (WHERE key = 'carrier.control_symbols') AS control,
      max(value = 'bit-true') AND max(value IN ('ml', 'mmse-osic')) AS lacks_sinr
    FROM params GROUP BY 1)]]

local function breaches(result)
  local selects, found = {}, {}
  for rule, sql in pairs(BREACHES) do selects[#selects + 1] = ("SELECT '%s', * FROM (%s)"):format(rule, sql) end
  local sql = "%s, found(rule, experiment, what) AS (%s) SELECT * FROM found GROUP BY experiment, rule"
  for i, row in ipairs(result:query(sql:format(VIEWS, table.concat(selects, " UNION ALL ")))) do
    found[i] = ("%s, but for %s: %s"):format(row.rule, row.experiment, row.what)
  end
  return found
end

-- The highest I_TBS of each modulation: TS 36.213 Tables 7.1.7.1-1, 7.1.7.1-1A and 8.6.1-1.
local TOP_INDEX = { downlink = { [2] = 9, [4] = 15, [6] = 26, [8] = 33 }, uplink = { [2] = 10, [4] = 19, [6] = 26 } }

local function check_block_sizes(result)
  for _, row in ipairs(result:query(VIEWS .. [[
    SELECT experiment, direction, qm, prbs, layers, max(tbs) AS tbs FROM (
      SELECT *, max(round(1.0 * rank * coded_bits / qm / sum(coded_bits / qm) OVER one_grant), 1) AS layers
      FROM tb_trace WINDOW one_grant AS (PARTITION BY experiment, direction, time_s, ue))
    JOIN airs USING (experiment) WHERE air = 'lte' AND transmission = 1 GROUP BY direction, qm, prbs, layers]])) do
    local peak = ntisim.lte.tbs(TOP_INDEX[row.direction][row.qm], row.prbs, math.min(math.tointeger(row.layers), 4))
    t.between(row.tbs, 16, peak, ("a block of %s on %d PRBs"):format(row.experiment, row.prbs))
  end
end

-- What the draws must come to, for the rules to have been tried.
local SIGHTS = [[
  SELECT name AS sight FROM records WHERE name GLOB 'shared*'
  UNION SELECT 'a handover by ' || cause FROM handover_trace
  UNION SELECT 'a ' || kind || ' ' || outcome FROM transfers
  UNION SELECT 'blocks in ' || value FROM params WHERE key = 'air' AND experiment IN (SELECT experiment FROM tb_trace)
  UNION SELECT 'a retransmission in the ' || direction FROM tb_trace WHERE transmission > 1
  UNION SELECT 'a UE at its limit' FROM ue_results WHERE max_tx_power_dbm > 22.99]]
local seen = {}

local function check(declarations, threads)
  t.write("walk.tcl", drawing.WALK)
  local script = table.concat(declarations, "\n")
  local result = t.simulate(script, "--jobs", "1", "--threads", threads or 1)
  t.equal(result:value "SELECT count(*) FROM runs", #declarations)
  for _, sight in ipairs(result:column(SIGHTS)) do seen[sight] = true end
  local found = breaches(result)
  t.ok(#found == 0, table.concat(found, "\n") .. (#declarations == 1 and "\n" .. script or ""))
  check_block_sizes(result)
end

for first = FIRST, FIRST + COUNT - 1, BATCH do
  local last = math.min(first + BATCH, FIRST + COUNT) - 1
  t.test(("experiments %d to %d keep the rules"):format(first, last), function()
    local declarations = {}
    for number = first, last do declarations[#declarations + 1] = drawing.draw(number) end
    check(declarations, first // BATCH % 4 == 3 and 2 or 1)
  end)
end

t.test("a pair of UEs, of which one has the power for only part of a group, keeps them", function()
  check { [[ntisim.system { direction = "uplink", warmup_s = 0, duration_s = 0.05, trace = { tb = true },
    layout = { rings = 0, isd_m = 1732 }, carrier = { bandwidth_mhz = 20 }, mimo = { max_users = 2 },
    mac = { scheduler = "rr" }, ue = { power_dbm = 10, per_cell = 20 } }]] }
end)

if COUNT >= 100 then
  t.test("the draws reach what the rules are about", function()
    for _, sight in ipairs {
      "shared PRBs in the downlink", "shared PRBs in the uplink", "a handover by a3", "a handover by failure",
      "a handover by script", "a file delivered", "a packet delivered", "a packet dropped", "blocks in lte",
      "blocks in fh-ofdma", "blocks in wimax", "a retransmission in the downlink", "a retransmission in the uplink",
      "a UE at its limit",
    } do
      t.ok(seen[sight], sight)
    end
  end)
end

t.done()
