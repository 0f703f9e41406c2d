return {
  changes = { ["traffic.kind"] = { "cbr" }, ["traffic.rate_mbps"] = { 2, "traffic.kind=cbr" } },
}
