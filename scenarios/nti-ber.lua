-- Figure 1 of Kapinas and Karagiannidis: bit error rates of four schemes at 6 bit/s/Hz, with ML detection.
local ntisim = require "ntisim"

-- Scheme, modulation, and bits in a symbol. The paper gives no line of sight; ours is all ones.
local schemes = { { "simo", "64qam", 6 }, { "sttd", "64qam", 6 }, { "dsttd", "8psk", 3 }, { "sm2", "8psk", 3 } }

for _, entry in ipairs(schemes) do
  ntisim.link {
    name = entry[1],
    air = "uncoded",
    modulation = entry[2],
    mimo = { mode = entry[1] },
    ue = { receiver = "ml" },
    channel = { fading = "rice", k_db = 5 },
    snr_db = { 0, 5, 10, 15, 20, 25 },
    sweep = { ["ue.antennas"] = { 2, 4 } },
    min_errors = 5000,
    max_blocks = 5e6,
  }
end

ntisim.finish(function(db)
  print "\nOn the figure's axis, which is the SNR over the bits in a symbol (dB: bit error rate)"
  for _, entry in ipairs(schemes) do
    local lines, curves = {}, {}
    for _, row in ipairs(db:query("SELECT * FROM link_results WHERE experiment = ? AND ber > 0", entry[1])) do
      if not lines[row.curve] then curves[#curves + 1] = row.curve end
      local point = ("  %4.1f: %.1e"):format(row.snr_db - 10 * math.log(entry[3], 10), row.ber)
      lines[row.curve] = (lines[row.curve] or "") .. point
    end
    for _, curve in ipairs(curves) do print(("%-6s %s%s"):format(entry[1], curve, lines[curve])) end
  end
end)
