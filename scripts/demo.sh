#!/usr/bin/env bash
# Installs the project, then runs the quick study. Arguments go to `lrp-deap study`.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/environment.sh
use_environment .venv .

lrp-deap study --quick "$@"
