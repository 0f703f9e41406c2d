-- 3GPP Case 1: 57 cells, 570 UEs, 2x2 MIMO, with the scheduler choosing each transmission's scheme.
local ntisim = require "ntisim"

-- The defaults are Case 1. Try: ntisim run case1 --set enb.antennas=4 --sweep ue.speed_kmh=3,30,120
ntisim.system { name = "case1" }
