#!/usr/bin/env bash
# What an option costs, as a multiple of the CPU time of the same run without it. Run it on an idle machine:
#
#   bench/ratios.sh [NTISIM [WORD]]
#
# WORD picks the rows whose label holds it. The exit status is 1 if a ratio is over its limit. It needs GNU time.
# shellcheck source=bench/common.sh
. "$(dirname "$0")/common.sh"
start "${1:-}"
only=${2:-}
status=0

row() {
  printf '%-40s %8s %8s %9s %6s %6s\n' "$@"
}

# ratio LABEL LIMIT BASE OTHER: the last two are cases. LIMIT is - for none.
ratio() {
  [[ $1 == *"$only"* ]] || return 0
  local base_s other_s times
  base_s=$(once "$3" | field cpu_s)
  other_s=$(once "$4" | field cpu_s)
  times=$(calculate %.2f "$other_s / $base_s")
  row "$1" "$base_s" "$other_s" "$(once "$4" | field peak_mib)" "$times" "$2"
  if [ "$2" != - ] && holds "$times > $2"; then status=1; fi
}

name_processor
row "" "base, s" "CPU s" "peak MiB" ratio limit

ratio "SCM over ETU" 4 "$case1 channel.fading=etu" "$case1 channel.fading=scm-urban-macro"
ratio "38.901 over ETU" - "$case1 channel.fading=etu" "$case1 channel.fading=38.901"
fast="$case1 ue.speed_kmh=120 duration_s=0.3"
ratio "SCM over ETU, at 120 km/h" 4 "$fast channel.fading=etu" "$fast channel.fading=scm-urban-macro"
ratio "Uplink over downlink" 2 "$case1" "$case1 direction=uplink"
ratio "Ten times the duration" - "$case1" "$case1_longer"
ratio "651 cells over 57, for 11.4 times the UEs" 17.1 "$case1" "$case1_larger"

cat >lua-pf.lua <<'EOF'
require "ntisim".system { mac = { scheduler = function(claim) return claim.rate_bps / claim.average_bps end } }
EOF
ratio "Proportional fair in Lua" 3 "$case1" lua-pf.lua
ratio "No traffic over full buffers" - "$case1" "$case1 traffic.kind=none"
ratio "Moving over fixed, at 120 km/h" - "$fast" "$fast ue.mobility=straight"

exit "$status"
