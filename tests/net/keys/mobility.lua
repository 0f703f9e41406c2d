local FAST = "ue.mobility=straight ue.speed_kmh=1000"
local OFTEN = FAST .. " mobility.period_ms=2"
local ERRING, RAW, AT_ONCE = " handover.error_db=10", " handover.filter_ms=0", " handover.time_to_trigger_ms=0"
local EAGER = OFTEN .. ERRING .. RAW .. AT_ONCE
local POOR, SOON = " handover.failure_db=10", " handover.failure_ms=10"
return {
  changes = {
    ["ue.mobility"] = { "straight", "ue.speed_kmh=1000" }, ["ue.stay_s"] = { 0.02 },
    ["mobility.period_ms"] = { 2, FAST }, ["mobility.step_m"] = { 100, OFTEN }, ["handover.rule"] = { "none", EAGER },
    ["handover.hysteresis_db"] = { 100, EAGER }, ["handover.time_to_trigger_ms"] = { 0, OFTEN .. ERRING .. RAW },
    ["handover.filter_ms"] = { 0, OFTEN .. ERRING .. AT_ONCE }, ["handover.error_db"] = { 10, OFTEN .. RAW .. AT_ONCE },
    ["handover.interruption_ms"] = { 0, EAGER }, ["handover.failure_db"] = { 10, OFTEN .. SOON },
    ["handover.failure_ms"] = { 10, OFTEN .. POOR }, ["handover.recovery_ms"] = { 0, OFTEN .. POOR .. SOON },
  },
  elsewhere = "ue.trace_node trace.handover",
  ends = { ["ue.stay_s"] = { 1000, 1e9 } },
}
