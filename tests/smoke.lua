-- A few subframes of each part of the model, for a build with the sanitizers.
local ntisim = require "ntisim"

local function system(name, settings)
  settings.name, settings.warmup_s, settings.duration_s = name, 0.01, settings.duration_s or 0.04
  settings.layout, settings["ue.per_cell"] = { rings = 0 }, 3
  ntisim.system(settings)
end

system("default", { trace = { tb = true, csi = true } })
system("four", { enb = { antennas = 4 }, ue = { antennas = 4, receiver = "mmse-sic" }, csi = { report = "ideal" } })
system("fast", { ue = { speed_kmh = 120, receiver = "zf" }, carrier = { bandwidth_mhz = 1.4 } })
system("audited", { duration_s = 0.01, ue = { receiver = "ml" }, phy = { audit = 0.2 }, mac = { combining = "chase" } })
system("real", {
  duration_s = 0.01, ue = { receiver = "irc-sic" }, phy = { model = "bit-true", estimation = "pilots" },
})
system("paired", { enb = { antennas = 4 }, mimo = { mode = "tm9" }, channel = { fading = "scm-urban-macro" } })
system("sounded", { mimo = { mode = "tm8", max_users = 2 }, phy = { audit = 0.05, estimation = "pilots" } })
system("joint", { mimo = { mode = "tm10" }, channel = { fading = "38.901" }, mac = { assignment_loss = true } })
system("both", { direction = "both", ["ue.tx_antennas"] = 2, ["uplink.mimo.max_users"] = 2, phy = { audit = 0.05 } })
system("hopping", { air = "fh-ofdma", mimo = { mode = "mcw" }, csi = { report = "averaged" } })
system("scripted", {
  traffic = { kind = "cbr", rate_mbps = 0.5 },
  setup = function(sim)
    local pico = sim:add_enb { x_m = 150, y_m = 80, power_dbm = 30, pattern = "omni", antennas = 1 }
    sim:at(0.02, function() sim:ues()[1]:attach(pico) end)
    sim:at(0.03, function() sim:ues()[2]:remove() end)
  end,
})

ntisim.link { name = "uncoded", air = "uncoded", snr_db = 10, max_blocks = 500, mimo = { mode = "fdfr" } }
ntisim.link {
  name = "coded", reference_channel = "R.12", snr_db = -2, max_blocks = 20, mimo = { mode = "tm2" },
  channel = { fading = "none" }, phy = { domain = "time" },
}
