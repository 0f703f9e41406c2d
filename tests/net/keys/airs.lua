local HOPPING = "air=fh-ofdma "

return {
  changes = { ["mimo.virtual_antennas"] = { 1, HOPPING }, ["mac.planned_transmissions"] = { 1, HOPPING } },
  ends = { ["mimo.virtual_antennas"] = { 1, 2 } },
}
