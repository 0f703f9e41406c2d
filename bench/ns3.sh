#!/usr/bin/env bash
# Case 1 on one core, against the LTE module of ns-3, on each instruction set. Run it on an idle machine:
#
#   bench/ns3.sh [NTISIM]
#
# It needs Debian's g++, libns3-dev, libgsl-dev, python3-numpy and time.
# shellcheck source=bench/common.sh
. "$(dirname "$0")/common.sh"
start "${1:-}"
peer_s=$(ns3_case1 | field cpu_per_sim_s)

row() {
  printf '%-34s %14s %9s %11s\n' "$@"
}

# compare LABEL CASE
compare() {
  local ours_s
  ours_s=$(cpu_per_sim_s "$2")
  row "$1, $(once "$2" | field isa)" "$ours_s" "$(once "$2" | field peak_mib)" "$(calculate %.1f "$peer_s / $ours_s")"
}

name_processor
row "" "CPU s / sim s" "peak MiB" "times ns-3"
row "ns-3" "$peer_s" "$(ns3_case1 | field peak_mib)" 1
compare "ntisim 2x2" "$case1_2x2"
for isa in avx2 baseline; do
  if has_isa "$isa"; then NTISIM_ISA=$isa compare "ntisim 2x2" "$case1_2x2"; fi
done
compare "ntisim 4x4 SIC" "$case1_4x4"
compare "ntisim 2x2 bit-true" "$case1_bit_true"
