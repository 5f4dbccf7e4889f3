#!/usr/bin/env bash
# Installs the lowest versions that setup.cfg declares, and solves with them. Needs Python 3.11.
set -euo pipefail
cd "$(dirname "$0")/.."
"${PYTHON:-python3}" -m venv .venv-lowest
export PATH="$PWD/.venv-lowest/bin:$PATH"
sed -n '/^install_requires/,/^$/{/;/d;/^ /s/>=/==/;s/,<.*//;/^ /p;}' setup.cfg >.venv-lowest/lowest.txt
python -m pip install --quiet --no-compile --requirement .venv-lowest/lowest.txt
lrp-deap() { python -m lrp_deap "$@"; }

out="$(mktemp -d)"
trap 'rm -r "$out"' EXIT
lrp-deap init "$out/mine"
for scenario in "$out/mine/scenario.toml" scenarios/yorkshire-electric.xlsx; do
    lrp-deap solve "$scenario" --generations 20 --out "$out/result" --force --quiet
    lrp-deap pick "$out/result" --best-buy --force
    lrp-deap check "$scenario" "$out/result" >/dev/null
done
lrp-deap study --scenarios R-1-2-3 --runs 3 --generations 3 --workers 1 --out "$out/study" --quiet
python -c "import lrp_deap; lrp_deap.fetch_roads"
