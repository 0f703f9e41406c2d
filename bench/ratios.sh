#!/usr/bin/env bash
# What an option costs, as a multiple of the CPU time of the same run without it. Run it on an idle machine:
#
#   bench/ratios.sh [NTISIM [WORD]]
#
# WORD picks the rows whose label holds it. The exit status is 1 if a ratio is over its limit. It needs GNU time.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
ntisim=$(realpath "${1:-$here/../build/ntisim}")
only=${2:-}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
status=0

# measure "SCENARIO KEY=VALUE...": the CPU seconds of all processes, start-up included, and the peak MiB of the largest.
# Each run is made once.
measure() {
  local words options=() usage
  read -ra words <<<"$1"
  usage=$(cksum <<<"$1" | tr ' ' -)
  for setting in "${words[@]:1}"; do options+=(--set "$setting"); done
  if [ ! -f "$usage" ]; then
    /usr/bin/time -o "$usage" -f '%U %S %M' "$ntisim" run "${words[0]}" -o "$usage.db" --quiet --jobs 1 "${options[@]}" >/dev/null || return
  fi
  awk '{ printf "%.2f %d\n", $1 + $2, $3 / 1024 }' "$usage"
}

row() {
  printf '%-40s %8s %8s %9s %6s %6s\n' "$@"
}

# ratio LABEL LIMIT "BASE" "OTHER": each of the last two is a scenario and its settings. LIMIT is - for none.
ratio() {
  [[ $1 == *"$only"* ]] || return 0
  local base other times
  base=$(measure "$3")
  other=$(measure "$4")
  times=$(awk "BEGIN { printf \"%.2f\", ${other% *} / ${base% *} }")
  row "$1" "${base% *}" "${other% *}" "${other#* }" "$times" "$2"
  if [ "$2" != - ] && awk "BEGIN { exit !($times > $2) }"; then status=1; fi
}

grep -m 1 'model name' /proc/cpuinfo || true
row "" "base, s" "CPU s" "peak MiB" ratio limit

case1="case1 drops=1"
ratio "SCM over ETU" 4 "$case1 channel.fading=etu" "$case1 channel.fading=scm-urban-macro"
ratio "38.901 over ETU" - "$case1 channel.fading=etu" "$case1 channel.fading=38.901"
fast="$case1 ue.speed_kmh=120 duration_s=0.3"
ratio "SCM over ETU, at 120 km/h" 4 "$fast channel.fading=etu" "$fast channel.fading=scm-urban-macro"
ratio "Uplink over downlink" 2 "$case1" "$case1 direction=uplink"
ratio "Ten times the duration" - "$case1" "$case1 duration_s=11.8"
ratio "651 cells over 57, for 11.4 times the UEs" 17.1 "$case1" "$case1 layout.rings=8"

cat >lua-pf.lua <<'EOF'
require "ntisim".system { mac = { scheduler = function(claim) return claim.rate_bps / claim.average_bps end } }
EOF
ratio "Proportional fair in Lua" 3 "$case1" lua-pf.lua
ratio "No traffic over full buffers" - "$case1" "$case1 traffic.kind=none"
ratio "Moving over fixed, at 120 km/h" - "$fast" "$fast ue.mobility=straight"

exit "$status"
