-- A scheduler in Lua: alpha-fair priorities trade throughput for fairness, and alpha = 1 is the built-in pf.
local ntisim = require "ntisim"

-- Called for each UE that has data and each group of PRBs, in every subframe. The highest priority gets the group.
local function proportional_fair(claim)
  return claim.rate_bps / claim.average_bps
end

local function alpha_fair(alpha)
  return function(claim) return claim.rate_bps / claim.average_bps ^ alpha end
end

ntisim.system {
  drops = 2, duration_s = 0.5, warmup_s = 0.3,
  layout = { rings = 1 },
  sweep = { ["mac.scheduler"] = { alpha_fair(0), alpha_fair(0.5), "pf", proportional_fair, alpha_fair(3) } },
}

ntisim.finish(function(db, points)
  print "\nbit/s/Hz: cell     edge   Fairness"
  for _, point in ipairs(points) do
    local row = db:query("SELECT * FROM summary WHERE experiment = ? AND point = ?", point.experiment, point.point)[1]
    print(("%14.4f %8.4f %10.3f   %s"):format(row.cell_se or 0, row.edge_se or 0, row.jain or 0, point.point))
  end
end)
