-- The tables of the report. Each function gives HTML, or nothing if the file has no such results.
local catalogue = require "ntisim.catalogue"
local html = require "ntisim.html"
local native = require "ntisim.native"

local rows_of, tag = catalogue.rows, html.tag

local tables = {}

local MOST_ROWS = 500
local COUNTS = { cells = true, ues = true } -- means, which are mostly whole

local function limited(columns, rows)
  if #rows <= MOST_ROWS then return html.table(columns, rows) end
  return { html.table(columns, table.move(rows, 1, MOST_ROWS, 1, {})),
    tag('p class="note"', ("These are the first %d rows of %d."):format(MOST_ROWS, #rows)) }
end

local function text_column(title, name)
  return { title = title, text = true, cell = function(row) return row[name] end }
end

local function with_interval(text, interval)
  return { text, interval and tag('span class="interval"', " ± " .. interval) or false }
end

--- With its interval, if the row has one, to as many decimals.
local function number_column(name, title, unit, scale)
  return { title = title, unit = unit, name = name, cell = function(row)
    if not row[name] then return nil end
    local value, half = row[name] * (scale or 1), row[name .. "_ci95"]
    local text = html.number(COUNTS[name] and math.tointeger(value) or value)
    local decimals = text:match "%.(%d+)$"
    return with_interval(text, half and (decimals and ("%." .. #decimals .. "f"):format(half * (scale or 1))
      or html.number(half * (scale or 1), 2)))
  end }
end

local function percent_column(name, title)
  return { title = title, unit = "%", name = name, cell = function(row)
    return row[name] and ("%.1f"):format(100 * row[name])
  end }
end

--- Empty, and so left out, if all is downlink.
local function direction_column(rows)
  local mixed = false
  for _, row in ipairs(rows) do mixed = mixed or row.direction ~= "downlink" end
  return text_column("Direction", mixed and "direction" or "none")
end

local function shared_note(shared)
  return #shared > 0 and tag('p class="note"', { "Set for all: ", tag("code", table.concat(shared, ", ")) })
end

local HEADLINES = {
  number_column("cell_se", "Cell efficiency", "bit/s/Hz"), number_column("edge_se", "Edge efficiency", "bit/s/Hz"),
  number_column("cell_mbps", "Cell rate", "Mbit/s"), number_column("ue_mean_mbps", "UE rate", "Mbit/s"),
}
local COLUMNS = {
  { HEADLINES[1], HEADLINES[2], HEADLINES[3], HEADLINES[4], number_column("jain", "Fairness", "Jain's index"),
    number_column("drops", "Drops") },
  { number_column("cells", "Cells"), number_column("ues", "UEs"), percent_column("first_bler", "First BLER"),
    percent_column("residual_bler", "Residual BLER"), percent_column("prb_use", "PRB use"),
    percent_column("shared_share", "Shared PRBs"), number_column("mean_rank", "Mean rank"),
    number_column("feedback_bps", "Feedback", "kbit/s", 1e-3), number_column("iot_db", "IoT", "dB"),
    number_column("tx_power_dbm", "UE power", "dBm") },
}

local function tiles(row)
  local list = {}
  for _, column in ipairs(HEADLINES) do
    list[#list + 1] = row[column.name]
      and tag("div", { tag("span", column.title), tag("b", column.cell(row)), tag("span", column.unit) })
  end
  return tag('div class="tiles"', list)
end

--- Any column of the view that has no title here comes last, under its own name.
local function summary_tables(rows, names)
  local lists, known = {}, { experiment = true, point = true, direction = true }
  for i, columns in ipairs(COLUMNS) do
    lists[i] = { text_column("Point", "name"), direction_column(rows), table.unpack(columns) }
    for _, column in ipairs(columns) do known[column.name] = true end
  end
  for _, name in ipairs(names) do
    if not (known[name] or name:find "_ci95$" or name:find "^audit") then
      table.insert(lists[2], number_column(name, (name:gsub("_", " "):gsub("^%l", string.upper))))
    end
  end
  return limited(lists[1], rows), limited(lists[2], rows)
end

function tables.summary()
  local rows, names = native.query_rows "SELECT * FROM summary"
  if #rows == 0 then return nil end
  local _, shared = catalogue.name(rows)
  local has_intervals = false
  for _, row in ipairs(rows) do has_intervals = has_intervals or row.cell_se_ci95 ~= nil end
  local results, workings = summary_tables(rows, names)
  local note = "Efficiency is the delivered rate over the nominal bandwidth: a cell's mean, and at the edge the 5th "
    .. "percentile of the UEs. " .. (has_intervals and "± is half the 95% confidence interval over drops."
      or "One drop gives no confidence interval; --set drops=10 does.")
  return { shared_note(shared), #rows == 1 and tiles(rows[1]), results, tag('p class="note"', note), workings }
end

local function gain_column(measure, title)
  return { title = title, unit = "gain, %", cell = function(row)
    local found = row[measure]
    if not (found and found.gain) then return nil end
    local text, half = ("%+.1f"):format(100 * found.gain):gsub("^%-", "−"), found.gain_ci95
    return with_interval(half and math.abs(found.gain) > half and tag("b", text) or text,
      half and ("%.1f"):format(100 * half))
  end }
end

--- A point is compared with the first that has its label, or else its experiment, or else with the first of all.
function tables.differences()
  local points = catalogue.name(rows_of "SELECT experiment, point, direction FROM summary")
  local firsts, rows = {}, {}
  for _, row in ipairs(points) do
    local base
    for _, kin in ipairs { "label " .. row.point, "experiment " .. row.experiment, "any" } do
      kin = row.direction .. kin
      base, firsts[kin] = base or firsts[kin], firsts[kin] or row
    end
    if base and #rows < MOST_ROWS then
      row.base = base.name
      for _, found in ipairs(rows_of([[SELECT measure, drops, gain, gain_ci95 FROM differences WHERE experiment = ?
          AND point = ? AND base_experiment = ? AND base_point = ? AND direction = ?
          AND measure IN ('cell_se', 'edge_se')]], row.experiment, row.point, base.experiment, base.point,
          row.direction)) do
        row[found.measure], row.drops = found, found.drops
      end
      rows[#rows + 1] = row.cell_se and row.cell_se.gain and row or nil
    end
  end
  return #rows > 0 and {
    tag("h3", "Paired differences"),
    html.table({ text_column("Point", "name"), text_column("Against", "base"), direction_column(rows),
      gain_column("cell_se", "Cell efficiency"), gain_column("edge_se", "Edge efficiency"),
      number_column("drops", "Drops") }, rows),
    tag('p class="note"', "Each pair is compared drop by drop, over the drops that both have. A gain in bold is beyond "
      .. "its 95% interval. The view differences has every other pair."),
  }
end

function tables.links()
  local results, shared = catalogue.name(rows_of "SELECT * FROM link_results", "curve")
  local thresholds = catalogue.name(rows_of "SELECT * FROM link_thresholds")
  return #results > 0 and {
    shared_note(shared),
    #thresholds > 0 and limited({ text_column("Search", "name"), text_column("Measure", "measure"),
      number_column("value", "Reaches"), number_column("snr_db", "At SNR", "dB") }, thresholds),
    html.folded("The numbers", limited({ text_column("Curve", "name"), direction_column(results),
      number_column("snr_db", "SNR", "dB"), number_column("blocks", "Blocks"), number_column("block_errors", "Errors"),
      number_column("bler", "BLER"), number_column("ber", "BER"), number_column("throughput_mbps", "Rate", "Mbit/s"),
      percent_column("throughput_fraction", "Of peak") }, results)),
  }
end

function tables.papr()
  local rows = catalogue.name(rows_of [[SELECT experiment, point, antenna, avg(cubic_metric_db) AS cubic,
    avg(papr_p90_db) AS p90, avg(papr_p99_db) AS p99, avg(papr_p999_db) AS p999
    FROM points JOIN all_papr_summary USING (point_id) GROUP BY point_id, antenna]])
  return #rows > 0 and limited({ text_column("Point", "name"), number_column("antenna", "Antenna"),
    number_column("p90", "PAPR at 10%", "dB"), number_column("p99", "At 1%", "dB"),
    number_column("p999", "At 0.1%", "dB"), number_column("cubic", "Cubic metric", "dB") }, rows)
end

function tables.audit()
  local rows = catalogue.name(rows_of [[SELECT experiment, point, direction, count(*) AS blocks,
    avg(predicted_bler) AS predicted, 1 - avg(decoded) AS real FROM points JOIN all_audit USING (point_id)
    GROUP BY point_id, direction]])
  local apart = { title = "Real less predicted", unit = "points", cell = function(row)
    return row.predicted and ("%+.1f"):format(100 * (row.real - row.predicted)):gsub("^%-", "−")
  end }
  return #rows > 0 and {
    tag("p", "These first transmissions went through both the abstract PHY and the real encoder and decoder."),
    limited({ text_column("Point", "name"), direction_column(rows), number_column("blocks", "Blocks"),
      percent_column("predicted", "Predicted BLER"), percent_column("real", "Real BLER"), apart }, rows),
  }
end

function tables.origin(page)
  local scripts = rows_of "SELECT name, text FROM scripts WHERE script_id IN (SELECT script_id FROM points)"
  local inputs = rows_of "SELECT DISTINCT path, sha256 FROM inputs WHERE sha256 NOT NULL ORDER BY path"
  local params = rows_of [[SELECT key, group_concat(value, ', ') AS value
    FROM (SELECT DISTINCT key, value FROM params WHERE value NOT NULL ORDER BY key, value) GROUP BY key]]
  local parts = {
    tag("p", { "The results file holds the script, its input files and every parameter. ",
      tag("code", "ntisim redo " .. page.file), " does the runs again from those, and compares the rows." }),
    html.folded("Parameters, with every value that a point has",
      html.table({ text_column("Key", "key"), text_column("Values", "value") }, params)),
    #inputs > 0 and html.folded("Input files",
      limited({ text_column("Path", "path"), text_column("SHA-256", "sha256") }, inputs)),
  }
  for _, script in ipairs(scripts) do parts[#parts + 1] = html.folded(script.name, tag("pre", script.text)) end
  return #scripts > 0 and parts
end

return tables
