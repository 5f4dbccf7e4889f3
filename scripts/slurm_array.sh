#!/usr/bin/env bash
# A study as a job array and a merge that waits for it. The jobs share only FOLDER, and open no
# ports. Run it, not through sbatch, with the project's environment active:
#
#     scripts/slurm_array.sh SHARDS FOLDER [flags of lrp-deap study]
#     scripts/slurm_array.sh --compare SHARDS FOLDER [arguments of lrp-deap compare]
#
# A shard uses the cores that SLURM gives it. The flag --workers N asks for N.
# Set SBATCH_PARTITION, SBATCH_TIMELIMIT and so on as your cluster needs. The merge job fails
# unless every run is done. Run it again to resume.
set -euo pipefail
command=study
if [ "${1:-}" = --compare ]; then command=compare && shift; fi
shards="${1:?Give the number of shards.}"
out="${2:?Give the folder of the study.}"
shift 2

# sbatch reads no variable for the cores of a task.
cores=() before=
for word in "$@"; do
    [ "$before" != --workers ] || cores=("--cpus-per-task=$word")
    [[ $word != --workers=* ]] || cores=("--cpus-per-task=${word#*=}")
    before=$word
done

# Arguments reach the jobs as arguments, never as part of a script's text.
array=$(sbatch --parsable --job-name=lrp-shard --array="1-$shards" ${cores[@]+"${cores[@]}"} \
    /dev/stdin "$command" "$shards" "$out" "$@" <<'JOB'
#!/usr/bin/env bash
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
exec python -m lrp_deap "$1" --shard "$SLURM_ARRAY_TASK_ID/$2" \
    --workers "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}" --out "$3" "${@:4}"
JOB
)
array="${array%%;*}"

# "afterany", since a merge that waited for success would stay pending for ever after a failure.
# A comparison's merge tries the designs, so it needs the cores too.
[ "$command" = compare ] || cores=()
merge=$(sbatch --parsable --job-name=lrp-merge --dependency="afterany:$array" ${cores[@]+"${cores[@]}"} \
    /dev/stdin "$command" "$out" "$@" <<'JOB'
#!/usr/bin/env bash
exec python -m lrp_deap "$1" --merge --out "$2" "${@:3}"
JOB
)
echo "Array job $array, merge job ${merge%%;*}"
