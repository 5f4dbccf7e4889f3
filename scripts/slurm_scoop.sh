#!/usr/bin/env bash
#SBATCH --job-name=lrp-study
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=8
#SBATCH --time=02:00:00
#
# A study over several nodes, with one SCOOP worker for each task. From the project's folder, with
# its environment active:
#
#     sbatch [--nodes=N --ntasks-per-node=M] scripts/slurm_scoop.sh FOLDER [flags of lrp-deap study]
#     sbatch ... scripts/slurm_scoop.sh --compare FOLDER [arguments of lrp-deap compare]
#
# The nodes must share FOLDER and reach each other by ssh. SCOOP listens on all interfaces without
# authentication; on an untrusted network use slurm_array.sh. Submit it again to resume.
set -euo pipefail
command=study script=scripts/run_all.py
if [ "${1:-}" = --compare ]; then command=compare script=scripts/compare.py && shift; fi
out="${1:?Give the folder of the study.}"
shift

python -m scoop "$script" --out "$out" "$@"
# The launcher may exit 0 after its root was killed, so the folder has the last word.
python -m lrp_deap "$command" --status --out "$out"
