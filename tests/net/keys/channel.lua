return {
  changes = {
    ["channel.path_loss"] = { "3gpp-pico" }, ["channel.environment"] = { "open", "channel.path_loss=cost231" },
    ["channel.penetration_db"] = { 40 }, ["channel.shadowing_db"] = { 4 },
    ["channel.shadowing_correlation"] = { 0.9 },
    ["channel.decorrelation_m"] = { 10 }, ["channel.fading"] = { "epa" },
    ["channel.k_db"] = { 0, "channel.fading=rice" },
    ["channel.correlation"] = { "high" }, ["channel.doppler_hz"] = { 70 },
  },
  elsewhere = "channel.matrix",
}
