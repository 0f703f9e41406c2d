local CBR, VOIP = "traffic.kind=cbr", "traffic.kind=voip"
local FTP1, FTP2 = "traffic.kind=ftp1 traffic.arrivals_per_s=100", "traffic.kind=ftp2 traffic.reading_s=0.01"
local area = {
  changes = {
    ["traffic.kind"] = { "cbr" }, ["traffic.rate_mbps"] = { 2, CBR }, ["traffic.packet_bytes"] = { 1500, CBR },
    ["traffic.file_bytes"] = { 100, FTP1 }, ["traffic.arrivals_per_s"] = { 200, "traffic.kind=ftp3" },
    ["traffic.reading_s"] = { 0.01, "traffic.kind=ftp2" }, ["traffic.activity"] = { 1, VOIP },
    ["traffic.delay_budget_ms"] = { 2, CBR }, ["ue.idle_ms"] = { 0, FTP2 },
    ["traffic.retransmit"] = { "true", CBR .. " mac.max_transmissions=1 mac.mcs=20" },
  },
  elsewhere = "trace.transfers",
  ends = { ["traffic.arrivals_per_s"] = { 0, 1000 }, ["traffic.file_bytes"] = { 1e6, 1e12 } },
  for_ends = { ["traffic.file_bytes"] = FTP2 },
}

for key, change in pairs(area.changes) do
  if key:find "^traffic" and key ~= "traffic.kind" and key ~= "traffic.rate_mbps" then
    area.changes["uplink." .. key] = { change[1], "direction=uplink " .. change[2] }
    area.ends["uplink." .. key] = area.ends[key]
  end
end
area.for_ends["uplink.traffic.file_bytes"] = "direction=uplink " .. FTP2
return area
