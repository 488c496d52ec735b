#!/usr/bin/env bash
# Measures a catalogue in shards with GNU parallel, and merges them into OUT/all.
#   parallel.sh FOLDER OUT SHARDS [flags of measure]
# Options for parallel, such as --sshlogin, go in the variable PARALLEL.
set -uo pipefail
if (($# < 3)) || [[ ! $3 =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: parallel.sh FOLDER OUT SHARDS [flags of measure]" >&2
  exit 2
fi
folder=$1 out=$2 count=$3
shift 3

# The usual {} could stand in a folder's name, so the shard's number is spelt @K@.
seq "$count" | parallel --quote --line-buffer -I @K@ \
  aimbat batch "$folder" --shard "@K@/$count" --out "$out/shard-@K@" --jobs 1 "$@"
status=$?

# A failed event makes its shard exit 1. The merge still runs, and names it again.
shards=()
for k in $(seq "$count"); do shards+=("$out/shard-$k"); done
aimbat merge "${shards[@]}" --out "$out/all" && ((status == 0))
