-- Figure 1 of Kapinas and Karagiannidis: bit error rates of four schemes at 6 bit/s/Hz, with ML detection.
local ntisim = require "ntisim"

-- The figure's axis is SNR per bit: snr_db less 10 log10 of the bits in a symbol.
local schemes = { { "simo", "64qam" }, { "sttd", "64qam" }, { "dsttd", "8psk" }, { "sm2", "8psk" } }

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
