return {
  changes = { ["phy.interferers"] = { 0 }, ["phy.model"] = { "bit-true" }, ["phy.estimation"] = { "pilots" } },
  elsewhere = "trace.tb trace.csi phy.audit phy.domain",
  for_ends = { ["phy.domain"] = "phy.model=bit-true" },
}
