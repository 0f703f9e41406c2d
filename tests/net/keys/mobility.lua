local FAST = "ue.mobility=straight ue.speed_kmh=1000 mobility.period_ms=2"
local EAGER = FAST .. " handover.error_db=10 handover.filter_ms=0 handover.time_to_trigger_ms=0"
local FAILING = FAST .. " handover.failure_db=10 handover.failure_ms=10"
return {
  changes = {
    ["ue.mobility"] = { "straight", "ue.speed_kmh=1000" }, ["ue.stay_s"] = { 0.02 },
    ["mobility.period_ms"] = { 50, FAST }, ["mobility.step_m"] = { 100, FAST }, ["handover.rule"] = { "none", EAGER },
    ["handover.hysteresis_db"] = { 100, EAGER }, ["handover.time_to_trigger_ms"] = { 100, EAGER },
    ["handover.filter_ms"] = { 100, EAGER }, ["handover.error_db"] = { 0, EAGER },
    ["handover.interruption_ms"] = { 0, EAGER }, ["handover.failure_db"] = { -100, FAILING },
    ["handover.failure_ms"] = { 30, FAILING }, ["handover.recovery_ms"] = { 0, FAILING },
  },
  elsewhere = "ue.trace_node trace.handover",
  ends = { ["ue.stay_s"] = { 0.05, 1e9 } },
}
