# shellcheck shell=bash disable=SC2034 # the variables are for the scripts that source this
# What the benchmark scripts share. A CASE is one word that holds a scenario, then any KEY=VALUE and --option=VALUE.
# Measurements are lines of NAME=VALUE, which `field` reads.
set -euo pipefail
shopt -s inherit_errexit
export LC_ALL=C
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

case1="case1 drops=1"
case1_longer="$case1 duration_s=11.8" # with the warm-up, 12 s against 1.2
case1_larger="$case1 layout.rings=8"

# The cases that are set against ns-3.
case1_2x2="$case1 channel.fading=etu duration_s=2"
case1_4x4="$case1 channel.fading=etu duration_s=0.5 enb.antennas=4 ue.antennas=4 ue.receiver=irc-sic"
case1_bit_true="$case1 channel.fading=etu duration_s=0.1 phy.model=bit-true"

fail() {
  echo "${0##*/}: $1" >&2
  exit 2
}

# start NTISIM: names the program, by default the one in build/, and moves to a folder that is deleted at the end.
start() {
  ntisim=$(realpath -m "${1:-$here/../build/ntisim}")
  [ -x "$ntisim" ] || fail "there is no program $ntisim; ./quickstart build makes it"
  [ -x /usr/bin/time ] || fail "this needs GNU time (Debian's package time)"
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  cd "$scratch"
}

name_processor() {
  grep -m 1 'model name' /proc/cpuinfo || true
}

# calculate FORMAT EXPRESSION
calculate() {
  awk "BEGIN { printf \"$1\\n\", ($2) }"
}

holds() {
  awk "BEGIN { exit !($1) }"
}

# field NAME: its values in the lines that come in.
field() {
  grep -oP "(^|\\s)$1=\\K\\S+" || fail "a measurement has no $1"
}

# value FILE.db SQL
value() {
  "$ntisim" query "$1" "$2" --format csv | tail -n 1 | tr -d '\r'
}

# timed COMMAND...: its wall time, the CPU time of all its processes, and the peak memory of the largest.
timed() {
  /usr/bin/time -o usage -f '%e %U %S %M' "$@" >/dev/null
  awk '{ printf "wall_s=%.2f cpu_s=%.2f peak_mib=%.1f\n", $1, $2 + $3, $4 / 1024 }' usage
}

# measure CASE FILE.db: on one job, unless the case asks for more. Start-up and warm-up count.
measure() {
  local words word options=() usage
  read -ra words <<<"$1"
  [[ $1 == *--jobs=* ]] || options=(--jobs 1)
  for word in "${words[@]:1}"; do
    [[ $word == --* ]] || options+=(--set)
    options+=("$word")
  done
  rm -f "$2"
  usage=$(timed "$ntisim" run "${words[0]}" -o "$2" --quiet "${options[@]}")
  echo "$usage $(value "$2" "SELECT 'simulated_s=' || total(simulated_s) || ' isa=' || isa FROM runs" | tr -d '"')"
}

# once CASE: as measure, but a case that has run is not run again.
once() {
  local name
  name=$(cksum <<<"$1 ${NTISIM_ISA:-}" | tr ' ' -)
  [ -s "$name" ] || measure "$1" "$name.db" >"$name"
  cat "$name"
}

cpu_per_sim_s() {
  local usage
  usage=$(once "$1")
  calculate %.2f "$(field cpu_s <<<"$usage") / $(field simulated_s <<<"$usage")"
}

# by_turns NAME CASE CASE: the least of REPEATS (3) for each, by turns so that both meet the same load. The last results
# stay in first.db and second.db.
by_turns() {
  local first second
  for _ in $(seq "${REPEATS:-3}"); do
    first=$(measure "$2" first.db | field "$1")
    second=$(measure "$3" second.db | field "$1")
    echo "$first $second"
  done | awk 'NR == 1 || $1 < a { a = $1 } NR == 1 || $2 < b { b = $2 } END { print a, b }'
}

has_isa() {
  NTISIM_ISA=$1 "$ntisim" run case1 --dry-run >/dev/null 2>&1
}

# build_peer PROGRAM SOURCE PACKAGES LIBRARY...
build_peer() {
  g++ -O2 -std=c++17 -I "$here/.." "$here/$2" -o "$1" "${@:4}" || fail "$2 needs Debian's g++ and $3"
}

# The allocator's settings under which ns-3 is fastest.
ns3_tunables=glibc.malloc.tcache_count=65535:glibc.malloc.hugetlb=1

# Case 1 on ns-3's LTE module, with fading, and without the signals below the noise. It runs only the first time.
ns3_case1() {
  if [ ! -s ns3-case1.out ]; then
    build_peer ns3-case1 ns3/case1.cc "libns3-dev libgsl-dev" \
      -lns3-lte -lns3-spectrum -lns3-antenna -lns3-propagation -lns3-mobility -lns3-network -lns3-core
    /usr/bin/python3 "$here/ns3/fading-trace.py" >&2 || fail "the fading trace needs Debian's python3-numpy"
    GLIBC_TUNABLES=$ns3_tunables ./ns3-case1 --rings=2 --ms=60 --fading=etu3.fad --max-loss-db=141 >ns3-case1.out
  fi
  cat ns3-case1.out
}
