#!/usr/bin/env bash
# Installs what the manual needs, and builds it as a site. A warning is an error.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/environment.sh
use_environment .venv-test ".[test,docs]"

sphinx-build --quiet --fail-on-warning --fresh-env docs build/site
echo "The manual is at build/site/index.html"
