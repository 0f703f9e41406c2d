local UMA, RMA = "channel.path_loss=38.901-uma layout.isd_m=1500", "channel.path_loss=38.901-rma layout.isd_m=8000"
return {
  changes = {
    ["channel.path_loss"] = { "3gpp-pico" }, ["channel.environment"] = { "open", "channel.path_loss=cost231" },
    ["channel.building_height_m"] = { 30, RMA }, ["channel.street_width_m"] = { 5, RMA },
    ["channel.line_of_sight"] = { "always", UMA }, ["channel.office"] = { "mixed", "channel.path_loss=38.901-inh" },
    ["channel.indoor_share"] = { 0.1, UMA }, ["channel.high_loss_share"] = { 1, UMA },
    ["channel.in_car_share"] = { 0, RMA },
    ["channel.penetration_db"] = { 40 }, ["channel.shadowing_db"] = { 4 },
    ["channel.shadowing_correlation"] = { 0.9 },
    ["channel.decorrelation_m"] = { 10 }, ["channel.fading"] = { "epa" },
    ["channel.k_db"] = { 0, "channel.fading=rice" },
    ["channel.correlation"] = { "high" }, ["channel.doppler_hz"] = { 70 },
  },
  elsewhere = "channel.matrix",
  ends = { ["channel.fading"] = {
    "tu6", "epa", "eva", "etu", "peda", "pedb", "veha", "vehb", "rayleigh", "rice", "none", "direct-ray",
    "scm-urban-macro", "scm-urban-macro-15", "scm-suburban-macro", "scm-urban-micro",
    "scme-urban-macro", "scme-urban-macro-15", "scme-suburban-macro", "scme-urban-micro",
    "38.901", "38.901-uma", "38.901-umi", "38.901-rma", "38.901-inh",
  } },
  for_ends = { ["channel.shadowing_correlation"] = "channel.fading=scm-urban-macro" },
}
