#!/usr/bin/env bash
# Submits a catalogue as a Slurm array of shards, and a job that merges them into OUT/all.
#   slurm.sh FOLDER OUT SHARDS [flags of measure]
# Choose the partition and the time with SBATCH_PARTITION and SBATCH_TIMELIMIT, the cores with CORES.
set -euo pipefail
if (($# < 3)) || [[ ! $3 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: slurm.sh FOLDER OUT SHARDS [flags of measure]" >&2
  exit 2
fi
folder=$1 out=$2 count=$3
shift 3

# sbatch takes arguments only for a script that it is given by name, hence /dev/stdin.
array=$(sbatch --parsable --job-name=aimbat --array="1-$count" --cpus-per-task="${CORES:-4}" \
  /dev/stdin "$folder" "$out" "$count" "$@" <<'JOB'
#!/usr/bin/env bash
exec aimbat batch "$1" --shard "$SLURM_ARRAY_TASK_ID/$3" --out "$2/shard-$SLURM_ARRAY_TASK_ID" \
  --jobs "$SLURM_CPUS_PER_TASK" "${@:4}"
JOB
)

shards=()
for k in $(seq "$count"); do shards+=("$out/shard-$k"); done
# afterany: a failed event makes its shard exit 1, and the rest is still wanted.
sbatch --job-name=aimbat-merge --dependency="afterany:${array%%;*}" \
  /dev/stdin "${shards[@]}" --out "$out/all" <<'JOB'
#!/usr/bin/env bash
exec aimbat merge "$@"
JOB
