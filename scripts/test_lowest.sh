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
lrp-deap solve "$out/mine/scenario.toml" --generations 20 --out "$out/result" --quiet
lrp-deap pick "$out/result" --best-buy
lrp-deap check "$out/mine/scenario.xlsx" "$out/result" >/dev/null
lrp-deap init "$out/draft" --from scenarios/order-export/orders.csv >/dev/null
lrp-deap study --scenarios R-1-2-3 --runs 3 --generations 3 --workers 1 --out "$out/study" --quiet
python - <<'END'
import narwhals.stable.v2

import lrp_deap
from lrp_deap.files.scenarios.postcodes.spelling import country_code

assert lrp_deap.fetch_roads and country_code("Schweiz") == "CH"
END
