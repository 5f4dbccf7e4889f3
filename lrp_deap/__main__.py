"""`python -m lrp_deap` is the `lrp-deap` command."""

import sys

from lrp_deap.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
