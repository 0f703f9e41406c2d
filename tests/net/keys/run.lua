return {
  changes = {
    duration_s = { 0.07 }, warmup_s = { 0.02 }, drops = { 2 }, seed = { 2 },
    ["carrier.frequency_ghz"] = { 2.1 }, ["carrier.bandwidth_mhz"] = { 3 }, ["carrier.control_symbols"] = { 2 },
    ["carrier.pilot_ports"] = { 1 },
  },
  elsewhere = "air",
  for_ends = { ["carrier.control_symbols"] = "carrier.bandwidth_mhz=1.4" },
  ends = { duration_s = { 0.001 }, warmup_s = { 0 }, air = { "lte", "fh-ofdma" } },
}
