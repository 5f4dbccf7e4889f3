#!/usr/bin/env bash
# Installs what the checks need, then runs them. Arguments go to pytest.
set -euo pipefail
[ -z "${LRP_DATA:-}" ] || LRP_DATA="$(cd "$LRP_DATA" && pwd)"
[ -z "${LRP_OSRM:-}" ] || LRP_OSRM="$(cd "$LRP_OSRM" && pwd)"
cd "$(dirname "$0")/.."
source scripts/environment.sh
use_environment .venv-test ".[test,docs]"

ruff check .
ruff format --check .
mypy
lint-imports
pytest --numprocesses auto --maxprocesses 4 --dist worksteal "$@"
