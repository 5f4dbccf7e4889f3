"""What-ifs under SCOOP: `python -m scoop scripts/compare.py [arguments of lrp-deap compare]`.

SCOOP listens on all interfaces without authentication: use it on trusted networks only.
"""

import sys

from lrp_deap.cli.main import main
from lrp_deap.study import scoop_workers

scoop_workers.watch_launcher()  # every worker imports this file

if __name__ == "__main__":
    scoop_workers.leave(main(["compare", *sys.argv[1:]]))
