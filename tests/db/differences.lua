-- Intervals, paired differences and the functions added to SQL, against the same figures worked out here.
local t = dofile "../support.lua"

local study = t.simulate("ntisim.system { name = 'pf', drops = 3," .. t.SMALL .. "}"
  .. "ntisim.system { name = 'rr', drops = 4, mac = { scheduler = 'rr' }," .. t.SMALL .. "}"
  .. "ntisim.system { name = 'twin', drops = 3," .. t.SMALL .. "} ntisim.system { name = 'lone'," .. t.SMALL .. "}")

local STUDENT = 0.95 * math.sqrt(2 / (1 - 0.95 ^ 2)) -- the closed form for two degrees of freedom

local function mean(x)
  return (x[1] + x[2] + x[3]) / 3
end

local function interval(x, centre)
  return STUDENT * math.sqrt(((x[1] - centre) ^ 2 + (x[2] - centre) ^ 2 + (x[3] - centre) ^ 2) / 2 / 3)
end

--- Of drops 1 to 3, each with 6 UEs in 3 cells at 10 MHz.
local function measures(experiment)
  local found = { cell_se = {}, edge_se = {} }
  for drop = 1, 3 do
    local mbps = study:column(("SELECT throughput_mbps FROM ue_results WHERE experiment = '%s' AND drop_index = %d"
      .. " ORDER BY 1"):format(experiment, drop))
    found.cell_se[drop] = (mean(mbps) + mean { table.unpack(mbps, 4) }) / 10
    found.edge_se[drop] = (mbps[1] + 0.05 * 5 * (mbps[2] - mbps[1])) / 10
  end
  return found
end

t.test("the edge's interval comes from each drop's own percentile", function()
  local summary = study:row "SELECT * FROM summary WHERE experiment = 'pf'"
  t.near(summary.edge_se_ci95, interval(measures "pf".edge_se, summary.edge_se), 1e-12)
  t.equal(study:value "SELECT edge_se_ci95 IS NULL FROM summary WHERE experiment = 'lone'", 1)
end)

local PAIR = "SELECT drops, value, base_value, difference, difference_ci95, gain, gain_ci95 FROM differences"
  .. " WHERE experiment = '%s' AND base_experiment = '%s' AND measure = '%s'"

t.test("a difference is paired over the drops that both have", function()
  local bases = measures "rr"
  for measure, a in pairs(measures "pf") do
    local b, differences, residuals = bases[measure], {}, {}
    local ratio = mean(a) / mean(b)
    for i = 1, 3 do differences[i], residuals[i] = a[i] - b[i], a[i] - ratio * b[i] end
    t.near(study:row(PAIR:format("pf", "rr", measure)), {
      drops = 3, value = mean(a), base_value = mean(b), gain = ratio - 1, gain_ci95 = interval(residuals, 0) / mean(b),
      difference = mean(differences), difference_ci95 = interval(differences, mean(differences)),
    }, 1e-8, measure)
  end
  local twins, lone = study:row(PAIR:format("twin", "pf", "cell_se")), study:row(PAIR:format("lone", "rr", "cell_se"))
  t.equal({ twins.difference, twins.difference_ci95, twins.gain_ci95 }, { 0, 0, 0 })
  t.equal({ lone.drops, lone.difference_ci95, lone.gain_ci95 }, { 1 })
end)

t.test("the view's table and series for Student's t agree with the exact one", function()
  t.shell("cp " .. t.quote(study.database) .. " made.db")
  t.sqlite("made.db", [[DELETE FROM all_drop_measures;
    WITH RECURSIVE count(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM count WHERE n < 40)
    INSERT INTO all_drop_measures SELECT point_id, drops.n, 'downlink', size.n, (point_id = 1) * (drops.n * drops.n % 7)
    FROM all_points, count AS size, count AS drops WHERE point_id <= 2 AND drops.n <= size.n AND size.n > 1]])
  local rows = t.query("made.db", [[SELECT difference_ci95 / (SELECT ci95(value) FROM all_drop_measures AS m
    WHERE point_id = 1 AND m.measure = d.measure) AS ratio FROM differences AS d WHERE experiment = 'pf']])
  t.equal(#rows, 39)
  for _, row in ipairs(rows) do t.near(row.ratio, 1, 2e-7) end
end)

t.test("percentile, stddev and decibels", function()
  local SAMPLE = "FROM (SELECT column1 AS x FROM (VALUES (70), (0), (NULL), (150), (10.0), (30)))"
  t.near(study:row("SELECT percentile(x, 5) AS a, percentile(x, 100) AS b, median(x) AS c, stddev(x) AS d, "
    .. "jain(x) AS e " .. SAMPLE),
    { a = 2, b = 150, c = 30, d = math.sqrt((28400 - 260 ^ 2 / 5) / 4), e = 260 ^ 2 / 5 / 28400 }, 1e-12)
  t.near(study:row "SELECT to_db(1000) AS a, from_db(-20) AS b, to_db(0) AS c, from_db(NULL) AS d, stddev(1) AS e",
    { a = 30, b = 0.01 }, 1e-12)
  t.equal(study:value("SELECT percentile(x, 5) IS NULL " .. SAMPLE .. " WHERE 0"), 1)
  for sql, cause in pairs { ["percentile(x, 101)"] = "0 to 100", ["percentile(x, x)"] = "the same in each row",
    ["stddev('a')"] = "stddev takes numbers", ["to_db('a')"] = "to_db takes numbers" } do
    local result = t.ntisim("query", study.database, "SELECT " .. sql .. SAMPLE)
    t.equal(result.status, 2)
    t.contains(result.err, cause)
  end
end)

t.done()
