-- The scenario fdfr, and the receivers of 802.16e in links.
local t = dofile "../support.lua"
local forms = dofile "closed_forms.lua"

t.test("the scenario finds the known angles and ranks, and prints what it could not measure as a dash", function()
  local out = t.simulate("fdfr", "--set", "max_blocks=30", "--only", "distributed-fdfr", "--only", "2x2-1",
    "--only", "timed-qpsk-fdfr", "--jobs", "1").out
  t.contains(out, "the greatest is 0.250", "  0°, 180°: 0.000", " 15°, 195°: 0.067", " 30°, 210°: 0.250",
    " 60°, 240°: 0.250", " 90°, 270°: 0.000", " 30°, 150°: 0.250", "of blocks lost: -")
  t.ok(out:find "\n  wimax%-a%-4tx +2 +%-" and out:find "\n  fdfr +4 +%-", "the ranks")
end)

local function link(settings, column)
  return t.simulate(("local s1, s2 = ntisim.symbols(2) ntisim.link { %s }"):format(settings), "--jobs", "1")
    :value(("SELECT %s FROM link_results"):format(column))
end

local ONE_CODEWORD = "mimo = { mode = ntisim.tram({ { s1 }, { s2 } }, { codewords = { 1, 1 } }) }, "

-- No receiver beats the one that is told the other symbol, which combines two branches at half the power.
t.test("uncoded, ordered cancellation lies between MMSE and ML", function()
  local function ber(receiver)
    return link(ONE_CODEWORD .. ([[air = "uncoded", snr_db = 15, channel = { fading = "rayleigh" },
      ue = { receiver = "%s" }, min_errors = 1e9, max_blocks = 1e5]]):format(receiver), "ber")
  end
  local ordered, ml = ber "mmse-osic", ber "ml"
  t.between(ordered, 1.2 * ml, 0.6 * ber "mmse")
  t.ok(ml > forms.combined(2, 10 ^ 1.5 / 4))
end)

t.test("coded, it loses fewer packets than MMSE", function()
  local function bler(receiver)
    return link(ONE_CODEWORD .. ([[air = "wimax", wimax = { permutation = "adjacent" }, prbs = 4, snr_db = 13,
      channel = { fading = "pedb", doppler_hz = 100 }, mac = { mcs = 2, max_transmissions = 1 },
      ue = { receiver = "%s" }, min_errors = 1e9, max_blocks = 2000]]):format(receiver), "bler")
  end
  t.between(bler "mmse-osic" / bler "mmse", 0.1, 0.7)
end)

t.test("mmse-osic is refused where it could not have its effect", function()
  t.run [[ntisim.system { ue = { receiver = "mmse-osic" } }]]:refused("study.lua:1", "mmse-osic", "bit-true")
  t.run [[ntisim.link { snr_db = 5, direction = "uplink", enb = { receiver = "mmse-osic" } }]]:refused("DFT")
  t.run [[ntisim.link { snr_db = 5, physical_channel = "phich", ue = { receiver = "mmse-osic" } }]]:refused("linear")
  local late = t.run(([[ntisim.system { %s setup = function(sim) sim:ues()[1]:set { receiver = "mmse-osic" } end }]])
    :format(t.SMALL))
  t.ok(late.status ~= 0)
  t.contains(late.err, "mmse-osic", "bit-true")
  t.raises(function() require "ntisim".scheme "sm2":sinr({ { 1, 0 }, { 0, 1 } }, 1, "mmse-osic") end, "decisions")
end)

t.done()
