local UP, CBR = "direction=uplink ", "direction=uplink traffic.kind=cbr traffic.rate_mbps=20 "
local WEAK = UP .. "power.p0_dbm=-70 "

local changes = {
  direction = { "uplink" }, ["ue.tx_antennas"] = { 2, UP }, ["ue.power_dbm"] = { -10, UP },
  ["enb.receiver"] = { "mrc", UP }, ["enb.noise_figure_db"] = { 12, UP }, ["enb.joint_reception"] = { "true", UP },
  ["power.p0_dbm"] = { -100, UP }, ["power.alpha"] = { 0.9, UP }, ["power.backoff"] = { "cubic-metric", WEAK },
  ["carrier.pucch_prbs"] = { 10, UP }, ["sounding.overhead"] = { "false", UP }, ["bsr.period_ms"] = { 30, CBR },
  ["bsr.delay_ms"] = { 30, CBR }, ["mac.equal_shares"] = { "true", UP }, ["mac.max_prbs"] = { 4, UP },
  ["waveform.clusters"] = { 2, UP }, ["waveform.spreading"] = { "none", UP },
}

local TWO = UP .. "ue.tx_antennas=2 "
for key, change in pairs {
  ["mimo.mode"] = { "selection", TWO },
  ["mimo.selection"] = { "ue", TWO .. "enb.antennas=4 power.p0_dbm=-95 mac.max_transmissions=2 mac.target_bler=0.5" },
  ["mimo.rank"] = { 2, TWO }, ["mimo.max_users"] = { 2, UP }, ["mac.scheduler"] = { "rr", UP },
  ["mac.averaging_ms"] = { 5, UP }, ["mac.max_transmissions"] = { 1, UP .. "mac.mcs=20" },
  ["mac.combining"] = { "chase", UP .. "mac.mcs=28" }, ["mac.target_bler"] = { 0.4, UP },
  ["mac.olla_step_db"] = { 1, UP }, ["mac.ack_loss"] = { 0.5, UP }, ["mac.mcs"] = { 5, UP },
  ["mac.max_modulation"] = { "qpsk", UP }, ["traffic.kind"] = { "cbr", UP }, ["traffic.rate_mbps"] = { 1, CBR },
} do
  changes["uplink." .. key] = change
end

return {
  changes = changes,
  ends = { ["carrier.pucch_prbs"] = { 0, 48 }, ["uplink.mimo.rank"] = { 1, 2 }, ["uplink.mimo.max_users"] = { 1, 2 },
    ["uplink.mac.max_modulation"] = { "qpsk", "64qam" }, ["enb.receiver"] = { "mrc", "zf", "mmse-sic", "irc-sic" } },
}
