#!/usr/bin/env bash
# Case 1 on one core, against the LTE module of ns-3. Run it on an idle machine:
#
#   bench/ns3.sh [NTISIM]
#
# It needs Debian's g++, libns3-dev, libgsl-dev, python3-numpy and time.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
ntisim=$(realpath "${1:-$here/../build/ntisim}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

g++ -O2 -std=c++17 "$here/ns3/case1.cc" -o ns3-case1 -lns3-lte -lns3-spectrum -lns3-antenna -lns3-propagation \
  -lns3-mobility -lns3-network -lns3-core
/usr/bin/python3 "$here/ns3/fading-trace.py"
peer=$(GLIBC_TUNABLES=glibc.malloc.tcache_count=65535:glibc.malloc.hugetlb=1 \
  ./ns3-case1 --rings=2 --ms=60 --fading=etu3.fad --max-loss-db=141)
peer_cpu_s=$(grep -oP 'cpu_per_sim_s=\K\S+' <<<"$peer")

row() {
  printf '%-34s %14s %9s %11s\n' "$@"
}

# measure LABEL OPTION...: the CPU time of all processes, start-up included, over the time simulated.
measure() {
  rm -f case1.db
  /usr/bin/time -o usage -f '%U %S %M' "$ntisim" run case1 --quiet --jobs 1 --set channel.fading=etu --set drops=1 "${@:2}"
  local user_s system_s peak_kib simulated_s isa
  read -r user_s system_s peak_kib <usage
  IFS=, read -r simulated_s isa < <("$ntisim" query case1.db --format csv 'SELECT simulated_s, isa FROM runs' | tail -n 1)
  local cpu_s
  cpu_s=$(awk "BEGIN { printf \"%.2f\", ($user_s + $system_s) / $simulated_s }")
  row "$1, ${isa%$'\r'}" "$cpu_s" $((peak_kib / 1024)) "$(awk "BEGIN { printf \"%.1f\", $peer_cpu_s / $cpu_s }")"
}

grep -m 1 'model name' /proc/cpuinfo || true
row "" "CPU s / sim s" "peak MiB" "times ns-3"
row "ns-3" "$peer_cpu_s" "$(grep -oP 'peak_mib=\K\S+' <<<"$peer")" 1
measure "ntisim 2x2" --set duration_s=2
for isa in avx2 baseline; do
  if NTISIM_ISA=$isa "$ntisim" run case1 --dry-run >/dev/null 2>&1; then
    NTISIM_ISA=$isa measure "ntisim 2x2" --set duration_s=2
  fi
done
measure "ntisim 4x4 SIC" --set duration_s=0.5 --set enb.antennas=4 --set ue.antennas=4 --set ue.receiver=irc-sic
measure "ntisim 2x2 bit-true" --set duration_s=0.1 --set phy.model=bit-true
