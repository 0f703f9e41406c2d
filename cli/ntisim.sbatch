#!/bin/sh
# A campaign as a Slurm job array. Give both jobs the same arguments, those of `ntisim run` without -o and --shard:
#
#     array=$(sbatch --parsable --array=1-100 ntisim.sbatch study.lua --set drops=50)
#     sbatch --dependency=afterany:"$array" ntisim.sbatch study.lua --set drops=50
#
# Each task of the array does one shard, into study.shards/. The second job merges them into study.db, does any run that
# is still missing, and writes the report. Submitting again resumes. `ntisim run --dry-run` tells the memory of a run.
#
#SBATCH --job-name=ntisim
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=1G
#SBATCH --time=04:00:00
#SBATCH --requeue
set -eu
ntisim=${NTISIM:-ntisim}
name=$(basename "${1:?usage: sbatch [--array=1-N] ntisim.sbatch SCENARIO [OPTION]...}" .lua)
set -- "$@" --jobs "${SLURM_CPUS_PER_TASK:-1}"

if [ -n "${SLURM_ARRAY_TASK_ID:-}" ]; then
  shard=$((SLURM_ARRAY_TASK_ID - ${SLURM_ARRAY_TASK_MIN:?} + 1))
  shards=$((${SLURM_ARRAY_TASK_MAX:?} - SLURM_ARRAY_TASK_MIN + 1))
  mkdir -p "$name.shards"
  exec "$ntisim" run "$@" --shard "$shard/$shards" -o "$name.shards/$shard-of-$shards.db"
fi

"$ntisim" merge "$name.db" "$name.shards"/*.db
"$ntisim" run "$@" -o "$name.db"
"$ntisim" report "$name.db"
