-- The figures of the report. Each function gives a list of ntisim.Sketch, empty if the file has no such results.
local catalogue = require "ntisim.catalogue"
local map = require "ntisim.map"

local choose, literal, rows_of = catalogue.choose, catalogue.literal, catalogue.rows

local figures = {}

local MOST_CURVES, MOST_BARS, MOST_MAPS = 10, 24, 4

local function append(list, more)
  return table.move(more, 1, #more, #list + 1, list)
end

local function by_direction(rows)
  return catalogue.group(rows, function(row) return row.direction end)
end

local function networks()
  return rows_of [[SELECT point_id, experiment, point, direction, drops FROM points JOIN all_summary USING (point_id)
                   ORDER BY point_id, direction]]
end

--- Calls `sketches_of` with each pack of the rows that goes into one figure, and their direction.
local function for_each_pack(rows, most, sketches_of, label)
  local sketches = {}
  for _, group in ipairs(by_direction(rows)) do
    for _, pack in ipairs(catalogue.pack(catalogue.name(group, label), most)) do
      if #group == 1 and most == MOST_CURVES then pack[1].name = "" end -- a lone curve needs no legend
      append(sketches, sketches_of(pack, group.key))
    end
  end
  return sketches
end

local function efficiencies(rows, direction, x, against, options_of)
  local sketches, bars = {}, ""
  for _, row in ipairs(rows) do bars = row.drops > 1 and " Error bars are 95% intervals." or bars end
  for i, measure in ipairs { "cell_se", "edge_se" } do
    local title = i == 1 and "Cell efficiency" or "Edge efficiency"
    sketches[i] = {
      name = measure, options = options_of(title .. " (bit/s/Hz)"),
      caption = ("%s of the %s%s.%s"):format(title, direction, against, bars),
      sql = ("%sSELECT %s, %s, %s_ci95%s FROM chosen JOIN all_summary USING (point_id)\n"):format(
        choose(rows, { "point_id", "name", x }), x or "name", measure, measure, x and ", name" or "")
        .. ("WHERE direction = %s ORDER BY place"):format(literal(direction)),
    }
  end
  return sketches
end

--- The curves along one key: for each choice of all other settings, its points in ascending order.
local function curves_along(points, key)
  local placed, curves = {}, {}
  for _, point in ipairs(points) do
    for _, setting in ipairs(point.settings) do
      local x = setting:match "^[^=]*" == key and tonumber(setting:sub(#key + 2))
      placed[#placed + 1] = x and { point_id = point.point_id, experiment = point.experiment, drops = point.drops,
        x = x, name = catalogue.name_without(point, key) } or nil
    end
  end
  for _, curve in ipairs(catalogue.group(placed, function(row) return row.name end)) do
    table.sort(curve, function(a, b) return a.x < b.x end)
    curve.experiment = curve[1].experiment
    curves[#curves + 1] = #curve > 1 and curve or nil
  end
  return curves
end

local function sweep_sketches(points, key, on_a_curve)
  local sketches = {}
  for _, pack in ipairs(catalogue.pack(curves_along(points, key), MOST_CURVES)) do
    local rows = {}
    for _, curve in ipairs(pack) do append(rows, curve) end
    for _, row in ipairs(rows) do on_a_curve[row.point_id] = true end
    append(sketches, efficiencies(rows, points.key, "x", " against " .. key, function(ylabel)
      local wide = rows[1].x > 0 and pack[1][#pack[1]].x > 100 * rows[1].x
      return { xlabel = key, ylabel = ylabel, logx = wide or nil }
    end))
  end
  return sketches
end

--- Curves along each key with numbers, and bars for the points that are on none.
function figures.sweeps()
  local sketches = {}
  for _, points in ipairs(by_direction(networks())) do
    local keys, on_a_curve, rest = {}, {}, {}
    for _, point in ipairs(catalogue.name(points)) do
      for _, setting in ipairs(point.settings) do keys[setting:match "^[^=]*"] = true end
    end
    for key in pairs(keys) do append(sketches, sweep_sketches(points, key, on_a_curve)) end
    for _, point in ipairs(points) do rest[#rest + 1] = not on_a_curve[point.point_id] and point or nil end
    for _, pack in ipairs(#rest > 1 and catalogue.pack(rest, MOST_BARS) or {}) do
      append(sketches, efficiencies(pack, points.key, nil, "", function(ylabel) return { ylabel = ylabel } end))
    end
  end
  return sketches
end

local function places(view, columns, point, condition)
  local sql = "SELECT x_m, y_m, %s FROM %s WHERE experiment = ? AND point = ? AND drop_index = ? AND x_m NOT NULL %s"
  return rows_of(sql:format(columns, view, condition or ""), point.experiment, point.point, point.drop_index)
end

local function map_sketches(point, has_coverage)
  local direction = "AND direction = " .. literal(point.direction)
  local cells, ues = places("cell_results", "azimuth_deg", point, direction),
    places("ue_results", "throughput_mbps AS value", point, direction .. " LIMIT 5000")
  local where = ("%s, drop %d"):format(point.name, point.drop_index)
  local sketches = { {
    name = "layout", draw = function(format) return map.layout(format, cells, ues, "Throughput (Mbit/s)") end,
    caption = ("Sites, with a stroke along each sector, and UEs coloured by their %s throughput: %s.")
      :format(point.direction, where),
  } }
  local grid = has_coverage and places("coverage", "cell, geometry_db AS value", point) or {}
  sketches[2] = #grid > 0 and {
    name = "coverage", draw = function(format) return map.coverage(format, cells, grid, "Long-term SINR (dB)") end,
    caption = ("Coverage with every cell at full power: %s."):format(where),
  } or nil
  return sketches
end

--- One drop of each layout that differs; those with a coverage map come first.
function figures.maps()
  local has_coverage = catalogue.has_rows "coverage"
  local covered = has_coverage and "SELECT DISTINCT experiment, point, drop_index FROM coverage" or "VALUES (0, 0, 0)"
  local points = catalogue.name(rows_of(([[
    SELECT experiment, point, drop_index, direction, (experiment, point, drop_index) IN (%s) AS covered,
      count(*) || ' ' || total(x_m * x_m + y_m + azimuth_deg) AS layout
    FROM points JOIN all_cell_results USING (point_id)
    WHERE drop_index = (SELECT min(drop_index) FROM all_runs WHERE point_id = points.point_id)
    GROUP BY point_id, direction ORDER BY covered DESC, point_id, direction]]):format(covered)))
  local sketches = {}
  for i, alike in ipairs(catalogue.group(points, function(point) return point.layout or "" end)) do
    if i <= MOST_MAPS then append(sketches, map_sketches(alike[1], has_coverage)) end
  end
  return sketches
end

--- Thinned to 200 steps a curve.
local DISTRIBUTION = [[
, steps AS (
  SELECT place, name, %s AS x, 1.0 * sum(count(*)) OVER (PARTITION BY place ORDER BY %s)
    / sum(count(*)) OVER (PARTITION BY place) AS share
  FROM chosen JOIN all_%s USING (point_id) WHERE direction = %s AND x NOT NULL GROUP BY place, x)
SELECT x, share, name FROM (
  SELECT place, name, min(x) AS x, 0 AS share FROM steps GROUP BY place UNION ALL
  SELECT place, name, x, max(share) FROM steps GROUP BY place, CAST(200 * share AS INTEGER))
ORDER BY place, share]]

local DISTRIBUTIONS = {
  { name = "throughput", from = "ue_results", x = "throughput_mbps", label = "Throughput (Mbit/s)",
    caption = "UE throughput in the %s, over all drops." },
  { name = "geometry", from = "ue_results", x = "geometry_db", label = "Long-term SINR (dB)",
    caption = "The UEs' long-term SINR in the downlink (geometry), before fading and precoding. Curves coincide "
      .. "where points share a layout." },
  { name = "block-sinr", from = "tb_trace", x = "round(sinr_db, 1)", label = "Effective SINR (dB)",
    caption = "Effective SINR of the traced blocks in the %s, warm-up included." },
}

function figures.distributions()
  local points = networks()
  local first_direction = points[1] and points[1].direction
  return for_each_pack(points, MOST_CURVES, function(pack, direction)
    local sketches = {}
    for _, it in ipairs(DISTRIBUTIONS) do
      sketches[#sketches + 1] = (it.name ~= "geometry" or direction == first_direction) and {
        name = it.name, caption = it.caption:format(direction),
        sql = choose(pack, { "point_id", "name" }) .. DISTRIBUTION:format(it.x, it.x, it.from, literal(direction)),
        options = { xlabel = it.label, ylabel = "Cumulative share", style = "steps", ymin = 0, ymax = 1 },
      } or nil
    end
    return sketches
  end)
end

local USE = [[
SELECT name, 100 * total(prb_share), %s AS part FROM chosen JOIN scheme_usage USING (experiment, point)
WHERE direction = %s GROUP BY place, part ORDER BY min(rank), part, place]]

local FAMILY = "CASE WHEN rtrim(scheme, '0123456789') LIKE '%-'"
  .. " THEN rtrim(scheme, '0123456789') || '*' ELSE scheme END"

--- The schemes that get a colour of their own. Among many, those that differ only in a last number share one.
local function scheme_part(chosen, direction)
  local part, used
  for _, expression in ipairs { "scheme", FAMILY } do
    part, used = expression, rows_of(("%sSELECT %s AS part FROM chosen JOIN scheme_usage USING (experiment, point)"
      .. " WHERE direction = ? GROUP BY part ORDER BY total(prb_share) DESC"):format(chosen, expression), direction)
    if #used <= MOST_CURVES then return part end
  end
  local names = {}
  for i = 1, MOST_CURVES - 1 do names[i] = literal(used[i].part) end
  return ("CASE WHEN %s IN (%s) THEN %s ELSE 'others' END"):format(part, table.concat(names, ", "), part)
end

function figures.schemes()
  return for_each_pack(networks(), MOST_BARS, function(pack, direction)
    local chosen = choose(pack, { "experiment", "point", "name" })
    local function sketch(name, part)
      -- The first rows put the bars in the order of the points.
      local sql = ("%sSELECT name, NULL, NULL FROM chosen UNION ALL SELECT * FROM (\n%s)"):format(chosen,
        USE:format(part, literal(direction)))
      return { name = name .. "s", sql = sql, options = { style = "stacked", ylabel = "Used PRBs (%)", ymax = 100 },
        caption = ("Each %s's share of the used PRBs in the %s."):format(name, direction) }
    end
    return { sketch("scheme", scheme_part(chosen, direction)), sketch("rank", "printf('rank %g', rank)") }
  end)
end

local LINK_MEASURES = {
  { name = "bler", label = "Block error rate", logy = true,
    columns = "total(block_errors) / total(blocks) AS bler, CASE count(*) WHEN 1 THEN bler_ci95 END AS bler_ci95",
    caption = "Errors of first transmissions in the %s, with 95%% intervals where there is one drop. An SNR without "
      .. "errors has no mark." },
  { name = "ber", label = "Bit error rate", logy = true, columns = "total(ber * blocks) / total(blocks) AS ber",
    caption = "Bit errors in the %s." },
  { name = "link-rate", label = "Throughput (Mbit/s)", columns = "avg(throughput_mbps)",
    caption = "Throughput of the %s." },
}

function figures.links()
  local curves = rows_of "SELECT DISTINCT experiment, curve, direction FROM link_results"
  return for_each_pack(curves, MOST_CURVES, function(pack, direction)
    local sketches = {}
    for i, it in ipairs(LINK_MEASURES) do
      sketches[i] = {
        name = it.name, caption = it.caption:format(direction),
        options = { xlabel = "SNR (dB)", ylabel = it.label, logy = it.logy, ymax = it.name == "bler" and 1 or nil },
        sql = ("%sSELECT snr_db, %s, name\nFROM chosen JOIN link_results USING (experiment, curve) WHERE direction = %s"
          .. " GROUP BY place, snr_db"):format(choose(pack, { "experiment", "curve", "name" }), it.columns,
          literal(direction)),
      }
    end
    return sketches
  end, "curve")
end

--- A level that a drop does not list is one that it never passed.
local PAPR = [[
, counted AS (SELECT *, (SELECT count(DISTINCT drop_index) FROM papr_results AS own
  WHERE (own.experiment, own.point) = (chosen.experiment, chosen.point)) AS drops FROM chosen)
SELECT papr_db, max(share), name FROM (
  SELECT place, name, papr_db, total(ccdf) / drops AS share FROM counted JOIN papr_results USING (experiment, point)
  GROUP BY place, papr_db, antenna)
GROUP BY place, papr_db]]

function figures.papr()
  local points = catalogue.has_rows "papr_results"
    and rows_of "SELECT DISTINCT experiment, point, '' AS direction FROM papr_results" or {}
  return for_each_pack(points, MOST_CURVES, function(pack)
    return { {
      name = "papr", sql = choose(pack, { "experiment", "point", "name" }) .. PAPR,
      options = { xlabel = "PAPR (dB)", ylabel = "Share above", logy = true, ymax = 1, style = "lines" },
      caption = "How often the peak-to-average power ratio exceeds a level, on the antenna where that is most often.",
    } }
  end)
end

local CALIBRATION = [[
SELECT * FROM (SELECT avg(predicted_bler), 1 - avg(decoded), name FROM chosen JOIN all_audit USING (point_id)
  WHERE direction = %s GROUP BY place, CAST(4.999 * predicted_bler + 0.5 AS INTEGER) HAVING count(*) >= 5)
UNION ALL VALUES (0, 0, 'exact'), (1, 1, 'exact')]]

function figures.audit()
  local points = rows_of [[SELECT point_id, experiment, point, direction FROM points JOIN all_audit USING (point_id)
                           GROUP BY point_id, direction]]
  return for_each_pack(points, MOST_CURVES - 1, function(pack, direction)
    return { {
      name = "audit", sql = choose(pack, { "point_id", "name" }) .. CALIBRATION:format(literal(direction)),
      options = { xlabel = "Predicted block error rate", ylabel = "Real block error rate" },
      caption = ("Audited blocks of the %s, in classes of five or more by their prediction."):format(direction),
    } }
  end)
end

return figures
