-- LTE's peak rates on 20 MHz, with 2, 4 and 8 layers: one UE at 50 dB, with one control symbol and no fading.
local ntisim = require "ntisim"

for _, case in ipairs { { 2, "tm4" }, { 4, "tm4" }, { 8, "tm9" } } do
  local layers, mode = table.unpack(case)
  ntisim.link {
    name = ("%d-layers"):format(layers),
    snr_db = 50,
    warmup_s = 0.1,
    duration_s = 0.1,
    carrier = { bandwidth_mhz = 20, control_symbols = 1 },
    enb = { antennas = layers },
    ue = { antennas = layers },
    channel = { fading = "none" },
    mimo = { mode = mode },
    phy = { model = "abstract" },
    trace = { tb = true },
    sweep = { ["mac.max_modulation"] = { "64qam", "256qam" } },
  }
end

local PEAKS = [[
  SELECT experiment, point, avg(throughput_mbps) AS mbps,
    (SELECT max(tbs) FROM tb_trace t WHERE (t.experiment, t.point) = (p.experiment, p.point)) AS largest
  FROM link_results JOIN points p USING (experiment, point) GROUP BY point_id ORDER BY point_id]]

ntisim.finish(function(db)
  local layout = "%-9s %14s %7s  %s"
  print("\n" .. layout:format("", "largest block", "Mbit/s", ""))
  for _, row in ipairs(db:query(PEAKS)) do
    print(layout:format(row.experiment, row.largest or "-", ("%.1f"):format(row.mbps), row.point))
  end
end)
