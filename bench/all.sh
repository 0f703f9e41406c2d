#!/usr/bin/env bash
# Every target for speed and memory, with the peers measured in the same run. It takes about three minutes, on an idle
# machine with two cores:
#
#   bench/all.sh [--decoder PROGRAM]... [2x2] [4x4] [bit-true] [threads] [turbo] [network] [duration] [events]
#
# Words pick rows. The exit status is 1 if a target is missed. NTISIM names a program in another build folder.
#
# PROGRAM is any other turbo decoder's benchmark. Run without arguments, it times 6 full iterations on LTE's block of
# 6144 bits at rate 1/3, on one core and with no early stop, and prints `decoder=NAME mbit_per_s=RATE`.
#
# It needs Debian's g++, libns3-dev, libgsl-dev, libitpp-dev, python3-numpy, sqlite3 and time.
# shellcheck source=bench/common.sh
. "$(dirname "$0")/common.sh"
known=(2x2 4x4 bit-true threads turbo network duration events)
parts=() decoders=() status=0

while (($# > 0)); do
  if [ "$1" = --decoder ]; then
    [[ -f ${2:-} && -x $2 ]] || fail "--decoder needs the path of a program"
    decoders+=("$(realpath "$2")")
    shift
  elif [[ $1 != *" "* && " ${known[*]} " == *" $1 "* ]]; then
    parts+=("$1")
  else
    fail "$1 is not --decoder PROGRAM, nor one of: ${known[*]}"
  fi
  shift
done
((${#parts[@]} > 0)) || parts=("${known[@]}")
start "${NTISIM:-}"
programs=${ntisim%/*}/bench

row() {
  printf '%-56s %8s %8s %7s %8s  %s\n' "$@" | sed 's/ *$//'
}

# judge LABEL OURS OTHER FIGURE TARGET: a target is a comparison, such as ">= 2", or empty.
judge() {
  local verdict=
  if [ -n "$5" ]; then
    if holds "$4 $5"; then verdict=met; else verdict=MISSED status=1; fi
  fi
  row "$@" "$verdict"
}

# times_more LABEL OURS OTHER TARGET, and times_less for times that the other takes.
times_more() {
  judge "$1" "$2" "$3" "$(calculate %.2f "$2 / $3")" "$4"
}

times_less() {
  judge "$1" "$2" "$3" "$(calculate %.2f "$3 / $2")" "$4"
}

# against_ns3 LABEL CASE TARGET
against_ns3() {
  local ours_s peer_s
  peer_s=$(ns3_case1 | field cpu_per_sim_s)
  ours_s=$(cpu_per_sim_s "$2")
  times_less "Case 1, $1, and ns-3: CPU s a simulated s" "$ours_s" "$peer_s" "$3"
}

bench_2x2() {
  against_ns3 2x2 "$case1_2x2" ">= 100"
  local ours_mib
  ours_mib=$(once "$case1_2x2" | field peak_mib)
  judge "  MiB" "$ours_mib" "$(ns3_case1 | field peak_mib)" "$ours_mib" "<= 100"
}

bench_4x4() {
  against_ns3 "4x4 with SIC" "$case1_4x4" ">= 20"
}

bench_bit-true() {
  against_ns3 "bit-true" "$case1_bit_true" ">= 3"
}

# Every row that a run made, in full precision, but for the one that holds its timings.
result_rows() {
  sqlite3 "$1" "SELECT 'SELECT * FROM ' || tables.name || ';'
                FROM sqlite_schema AS tables, pragma_table_info(tables.name) AS columns
                WHERE tables.type = 'table' AND columns.name = 'drop_index' AND tables.name != 'all_runs'" |
    sqlite3 -quote "$1" | sort
}

bench_threads() {
  local walls
  walls=$(by_turns wall_s "$case1_2x2 --threads=2" "$case1_2x2 --threads=1")
  times_less "One drop on two threads, and on one: wall s" "${walls% *}" "${walls#* }" ">= 1.6"
  result_rows first.db >two.rows
  result_rows second.db >one.rows
  [ -s one.rows ] || fail "the run made no rows"
  judge "  rows, and those without a twin" "$(wc -l <two.rows)" "$(wc -l <one.rows)" \
    "$(comm -3 one.rows two.rows | wc -l)" "== 0"
}

best_rate() {
  field mbit_per_s <"$1" | sort -g | tail -n 1
}

bench_turbo() {
  local -A targets=([avx512]=">= 1.5" [avx2]=">= 1")
  local isas=() isa peer ours theirs name target
  for isa in avx512 avx2 baseline; do
    if has_isa "$isa"; then isas+=("$isa"); fi
  done
  build_peer itpp itpp/decoder.cc libitpp-dev -litpp
  local peers=(./itpp "${decoders[@]}")
  for _ in $(seq "${REPEATS:-3}"); do
    for isa in "${isas[@]}"; do NTISIM_ISA=$isa "$programs/decoder" >>"decoder.$isa"; done
    for peer in "${!peers[@]}"; do "${peers[peer]}" >>"decoder.$peer" || fail "${peers[peer]} failed"; done
  done
  for peer in "${!peers[@]}"; do
    name=$(field decoder <"decoder.$peer" | tail -n 1)
    theirs=$(best_rate "decoder.$peer")
    [[ $theirs =~ ^[0-9.]*[1-9][0-9.]*$ ]] || fail "${peers[peer]} printed the rate $theirs"
    for isa in "${isas[@]}"; do
      ours=$(best_rate "decoder.$isa")
      target=${targets[$isa]:-}
      ((peer > 0)) || target= # IT++ is not built for speed
      times_more "Turbo decoder on $isa, and $name: Mbit/s" "$ours" "$theirs" "$target"
    done
  done
  ours=$("$programs/turbo" aff3ct | field loss_db | tr -d - | sort -g | tail -n 1)
  judge "  dB from AFF3CT's published error rates" "" "" "$ours" "<= 0.1"
}

# A long run takes in the machine's changing load, so it is set against the mean of several short ones.
case1_mean() {
  if [ ! -s case1.out ]; then
    for _ in $(seq "${REPEATS:-3}"); do measure "$case1" case1.db; done >case1.out
  fi
  field "$1" <case1.out | awk '{ sum += $1 } END { printf "%.2f\n", sum / NR }'
}

# over_case1 LABEL CASE NAME UNIT TARGET: the case's figure is divided by UNIT.
over_case1() {
  local base ours
  base=$(case1_mean "$3")
  ours=$(once "$2" | field "$3")
  judge "$1" "$ours" "$base" "$(calculate %.2f "$ours / $base / ($4)")" "$5"
}

bench_network() {
  over_case1 "6510 UEs, and 570: CPU s, with the ratio for each UE" "$case1_larger" cpu_s "6510 / 570" "<= 1.5"
  over_case1 "  MiB" "$case1_larger" peak_mib "6510 / 570" "<= 1.5"
}

# The targets are ten times and the same, with 5% for the error of measurement.
bench_duration() {
  over_case1 "Ten times the duration, and Case 1: CPU s" "$case1_longer" cpu_s 1 "<= 10.5"
  over_case1 "  MiB" "$case1_longer" peak_mib 1 "<= 1.05"
}

# hold_ns3 DELAYS SCHEDULER LIMIT_S: prints nothing if the scheduler needs more CPU time than the limit.
hold_ns3() {
  local code=0
  { (ulimit -t "$3" && GLIBC_TUNABLES=$ns3_tunables exec ./ns3-events "$1" "$2") || code=$?; } 2>ns3-events.err
  ((code == 0 || code == 128 + 9)) || fail "ns-3's $2Scheduler failed: $(cat ns3-events.err)"
}

# Some of ns-3's schedulers would take hours, so each is stopped at twice the time of its PriorityQueue.
hold() {
  local ours theirs scheduler limit_s best best_name=PriorityQueue stopped=()
  ours=$("$programs/events" "$1")
  limit_s=$(GLIBC_TUNABLES=$ns3_tunables timed ./ns3-events "$1" PriorityQueue | field cpu_s)
  for scheduler in PriorityQueue Map Heap Calendar List; do
    theirs=$(hold_ns3 "$1" "$scheduler" "$(calculate %d "2 * $limit_s + 1")")
    [ -n "$theirs" ] || { stopped+=("$scheduler") && continue; }
    [ "$(field digest <<<"$theirs")" = "$(field digest <<<"$ours")" ] || fail "$scheduler ran events in another order"
    theirs=$(field ns_per_event <<<"$theirs")
    if holds "$theirs <= ${best:-$theirs}"; then best=$theirs best_name=$scheduler; fi
  done
  times_less "Events, $1, and ns-3's $best_name: ns" "$(field ns_per_event <<<"$ours")" "$best" "> 1"
  ((${#stopped[@]} == 0)) || echo "  stopped at twice the time of PriorityQueue: ${stopped[*]}"
}

bench_events() {
  build_peer ns3-events ns3/events.cc libns3-dev -lns3-core
  hold exponential
  hold subframes
}

name_processor
row "" ntisim other ratio target ""
for part in "${parts[@]}"; do "bench_$part"; done
((status == 0))
