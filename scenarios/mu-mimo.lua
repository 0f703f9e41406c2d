-- Multi-user against single-user MIMO in Case 1, on four antennas half a wavelength apart and the urban macro SCM.
-- Compare --set enb.spacing_wavelengths=10, where beams are no longer narrow.
local ntisim = require "ntisim"

local function experiment(name, mimo, csi)
  ntisim.system {
    name = name,
    drops = 4,
    duration_s = 0.5,
    layout = { rings = 1 },
    enb = { antennas = 4, spacing_wavelengths = 0.5 },
    channel = { fading = "scm-urban-macro" },
    mimo = mimo,
    csi = csi,
  }
end

experiment("tm4", { mode = "tm4" })
experiment("tm5", { mode = "tm5" })
experiment("tm9-single", { mode = "tm9", max_users = 1 })
experiment("tm9-multi", { mode = "tm9" })
experiment("explicit-single", { mode = "tm9", max_users = 1 }, { report = "explicit" })
experiment("explicit-multi", { mode = "tm9" }, { report = "explicit" })

local GAINS = [[
  SELECT c.point, 100 * c.gain AS cell, 100 * c.gain_ci95 AS cell_ci95, 100 * e.gain AS edge,
         100 * e.gain_ci95 AS edge_ci95, 100 * s.shared_share AS shared
  FROM differences c JOIN differences e USING (experiment, point, base_experiment, base_point)
    JOIN summary s USING (experiment, point)
  WHERE experiment = ? AND base_experiment = ? AND point = base_point
    AND c.measure = 'cell_se' AND e.measure = 'edge_se']]

local function percent(gain, ci95)
  return (gain and ("%+.1f%%"):format(gain) or "-") .. (ci95 and (" +- %.1f"):format(ci95) or "")
end

ntisim.finish(function(db)
  local layout = "%-36s %16s %16s %12s  %s"
  print("\n" .. layout:format("gain, with its 95% interval", "cell", "edge", "PRBs shared", ""))
  for _, pair in ipairs { { "tm5", "tm4" }, { "tm9-multi", "tm9-single" }, { "explicit-multi", "explicit-single" } } do
    for _, row in ipairs(db:query(GAINS, pair[1], pair[2])) do
      print(layout:format(pair[1] .. " over " .. pair[2], percent(row.cell, row.cell_ci95),
        percent(row.edge, row.edge_ci95), ("%.0f%%"):format(row.shared or 0), row.point))
    end
  end
end)
