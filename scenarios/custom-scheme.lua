-- A scheme that ntisim has never seen, the Golden code: its bit errors, block errors and 57-cell throughput.
local ntisim = require "ntisim"

-- Belfiore, Rekaya and Viterbo (2005): four symbols on two antennas and two subcarriers, with full diversity.
local a, b, c, d = ntisim.symbols(4)
local j, root = ntisim.j, math.sqrt(5)
local theta, bar = (1 + root) / 2, (1 - root) / 2
local alpha, alpha_bar = 1 + j * bar, 1 + j * theta
local golden = ntisim.tram({
  { alpha * (a + theta * b),           alpha * (c + theta * d) },
  { j * alpha_bar * (c + bar * d),     alpha_bar * (a + bar * b) },
}, { name = "golden" })
print(("golden: rank %g, diversity %d, coding advantage %.3f")
  :format(golden.rank, golden:diversity "qpsk", golden:coding_advantage "qpsk"))

ntisim.link {
  name = "ber", air = "uncoded", modulation = "qpsk", snr_db = { 5, 10, 15, 20 },
  mimo = { mode = golden }, ue = { receiver = "ml" }, channel = { fading = "rayleigh" },
}

ntisim.link {
  name = "bler", snr_db = { 4, 6, 8, 10 }, max_blocks = 1000,
  mimo = { mode = golden }, mac = { mcs = 9 }, channel = { fading = "etu", doppler_hz = 70 },
}

-- The scheduler falls back to SFBC for UEs that cannot take two layers. The audit decodes some blocks for real.
ntisim.system {
  name = "network",
  mimo = { mode = { ntisim.scheme "sfbc", golden } },
  phy = { audit = 0.005 },
}
