#!/usr/bin/env bash
# What a campaign costs beside its runs. Each timing is the least of REPEATS (3); the first needs two idle cores.
# It needs GNU time.
#
#     bench/campaign.sh [jobs] [trace] [writer] [memory]        # by default all four, in about four minutes
# shellcheck source=bench/common.sh
. "$(dirname "$0")/common.sh"
start "${NTISIM:-}"

bench_jobs() {
  by_turns wall_s "case1 drops=4" "case1 drops=4 --jobs=2" |
    awk '{ printf "4 drops of Case 1: %.1f s with one job, %.1f s with two: %.2f times as fast\n", $1, $2, $1 / $2 }'
}

bench_trace() {
  by_turns cpu_s case1 "case1 trace.tb=true" |
    awk '{ printf "Case 1: %.2f CPU s, and %.2f with every block traced: %.0f%% more\n", $1, $2, 100 * ($2 / $1 - 1) }'
  echo "  $(value second.db "SELECT count(*) FROM all_tb_trace") rows, $(($(stat -c %s second.db) >> 20)) MiB"
}

# The finish function asks the system what the writer has used itself. With 32 jobs it works as it does on a cluster.
bench_writer() {
  cat >writer.lua <<'LUA'
local ntisim = require "ntisim"
ntisim.system { drops = 200, warmup_s = 0, duration_s = 0.001,
  channel = { fading = "none" }, phy = { interferers = 0 } }
ntisim.finish(function()
  print(("The writer: %.1f ms of CPU for each of 200 runs with 570 UEs"):format(5 * os.clock()))
end)
LUA
  rm -f a.db
  "$ntisim" run writer.lua -o a.db --quiet --jobs 32
  echo "  $(($(stat -c %s a.db) / 200 >> 10)) KiB a run"
  echo "  merging: $(calculate %.1f "5 * $(timed "$ntisim" merge merged.db a.db | field cpu_s)") ms a run"
}

bench_memory() {
  cat >memory.lua <<'LUA'
local ntisim = require "ntisim"
local function peak() os.execute "awk '/VmHWM/ { printf \"%d \", $2 / 1024 }' /proc/$PPID/status" end
ntisim.system { warmup_s = 0, duration_s = 0.03,
  setup = function(sim) sim:at(sim:param "duration_s" - 0.001, peak) end }
ntisim.finish(peak)
LUA
  echo "MiB: estimated, a worker's peak, the writer's"
  local settings setting options
  for settings in "" "layout.rings=3" "ue.per_cell=30" "enb.antennas=4 ue.antennas=4" "channel.fading=etu" \
    "channel.fading=38.901 channel.path_loss=38.901-uma" \
    "phy.model=bit-true" "trace.tb=true duration_s=0.3" "trace.tb=true duration_s=3"; do
    options=()
    for setting in $settings; do options+=(--set "$setting"); done
    rm -f a.db
    "$ntisim" run memory.lua -o a.db --jobs 1 --dry-run "${options[@]}" | awk 'END { printf "  %d ", $NF }'
    echo "$("$ntisim" run memory.lua -o a.db --jobs 1 --quiet "${options[@]}") ${settings:-Case 1}"
  done
}

(($# > 0)) || set -- jobs trace writer memory
for part; do "bench_$part"; done
