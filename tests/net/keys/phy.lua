local BIT_TRUE = "phy.model=bit-true"

return {
  changes = {
    ["phy.interferers"] = { 0 }, ["phy.model"] = { "bit-true" }, ["phy.estimation"] = { "pilots" },
    ["phy.decoder"] = { "linear-log-map", BIT_TRUE }, ["phy.iterations"] = { 1, BIT_TRUE },
  },
  elsewhere = "trace.tb trace.csi phy.audit phy.domain",
  for_ends = { ["phy.domain"] = BIT_TRUE, ["phy.decoder"] = BIT_TRUE, ["phy.iterations"] = BIT_TRUE },
}
