-- A network small enough to work out by hand: no fading or shadowing, and one loss on every link.
--
--   local lab = dofile "../lab.lua"
--   local result = lab.run("mac = { mcs = 5 }", "cell() ue(20) ue(3, { antennas = 4 })")
--
-- The first text holds parameters, and the second is the body of `setup`. In it, cell(level_db, keys) adds an eNB that
-- arrives that much above the usual level, and ue(snr_db, keys) a UE that has that SNR from a cell at the usual level.
-- tune(node, snr_db) changes it. Both traces are on, and there is no warm-up.
local t = dofile((debug.getinfo(1, "S").source:match "^@(.*)lab%.lua$") .. "support.lua")
local lab = { t = t }

--- A statistical check allows this many standard errors.
lab.SIGMAS = 5

local STUDY = [[
local j = ntisim.j
local experiment = {
  ["layout.kind"] = "none", ["enb.pattern"] = "omni", warmup_s = 0, duration_s = 0.1,
  ["channel.path_loss"] = 100, ["channel.penetration_db"] = 0, ["channel.shadowing_db"] = 0,
  ["channel.fading"] = "none", ["trace.tb"] = true, ["trace.csi"] = true,
}
for name, value in pairs { %s } do
  if type(value) == "table" and name ~= "sweep" then
    for key, member in pairs(value) do experiment[name .. "." .. key] = member end
  else
    experiment[name] = value
  end
end
for key in pairs(experiment.sweep or {}) do experiment[key] = nil end
function experiment.setup(sim)
  local mhz = sim:param "carrier.bandwidth_mhz"
  local prbs = mhz < 3 and 6 or 5 * mhz
  local usual_dbm = -174 + 10 * math.log(prbs * 180e3, 10) + 100 + 60
  local function cell(level_db, keys)
    keys = keys or {}
    keys.power_dbm = usual_dbm + (level_db or 0)
    return sim:add_enb(keys)
  end
  local function tune(node, snr_db) node:set { noise_figure_db = 60 - snr_db } return node end
  local function ue(snr_db, keys) return tune(sim:add_ue(keys or {}), snr_db) end
  %s
end
ntisim.system(experiment)]]

--- Further arguments go to the command.
function lab.run(parameters, setup, ...)
  return t.simulate(STUDY:format(parameters, setup), ...)
end

--- The rows of tb_trace in order, each with its subframe as `ms`.
function lab.blocks(result, condition)
  local rows = result:query(("SELECT *, CAST(round(time_s * 1000) AS INTEGER) AS ms FROM tb_trace WHERE %s "
    .. "ORDER BY point, time_s, ue, codeword"):format(condition or "1"))
  t.ok(#rows > 0, "some block with " .. (condition or "any values"))
  return rows
end

--- An aggregate of a view for each point, by the value of the one key that is swept.
function lab.by_value(result, expression, view, condition)
  local values = {}
  local sql = "SELECT point, %s AS value FROM %s WHERE %s GROUP BY point"
  for _, row in ipairs(result:query(sql:format(expression, view, condition or "1"))) do
    local label = row.point:match "=(.*)$"
    values[tonumber(label) or label] = row.value
  end
  return values
end

function lab.db(ratio)
  return 10 * math.log(ratio, 10)
end

--- The tolerance of a share that is measured over `count` trials.
function lab.share_tolerance(share, count)
  return lab.SIGMAS * math.sqrt(share * (1 - share) / count)
end

return lab
