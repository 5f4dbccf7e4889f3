"""One search for own objectives on one and on two of SCOOP's workers.

SCOOP listens on all interfaces, so it runs in a network namespace of its own, which needs Linux.
"""

import hashlib
import subprocess
import sys
import time
from collections.abc import Callable
from statistics import median
from typing import Any

from scoop import futures

import lrp_deap
from benchmarks.measuring import Options, print_table

PAIRS = 3
# The milliseconds of work that `evaluate` does beside its own, and the search's `generations`.
CASES = ((0, 1000), (10, 300))


def scoop_search(options: Options) -> None:
    rows = []
    for milliseconds, generations in CASES:
        pairs = [[_run(n, milliseconds, generations) for n in (1, 2)] for _ in range(PAIRS)]
        ratios = [one[0] / two[0] for one, two in pairs]
        seconds = (median(pair[k][0] for pair in pairs) for k in (0, 1))
        same = len({digest for pair in pairs for _, digest in pair}) == 1
        figures = (*seconds, median(ratios), min(ratios), max(ratios))
        rows.append([milliseconds, *(f"{figure:.2f}" for figure in figures), same])
    columns = [
        "Further ms to evaluate",
        "One worker s",
        "Two workers s",
        "Speed-up",
        "Least",
        "Most",
    ]
    print_table("One search under SCOOP", [*columns, "The same front"], rows)


def _run(workers: int, milliseconds: int, generations: int) -> tuple[float, str]:
    alone = ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    launcher = [sys.executable, "-m", "scoop", "-n", workers, "--pythonpath", sys.path[0]]
    words = map(str, [*alone, *launcher, __file__, milliseconds, generations])
    seconds, digest = subprocess.run([*words], capture_output=True, text=True).stdout.split()
    return float(seconds), digest


def cost_and_longest_route(
    measure: Callable[..., Any], ms: float, individual: Any
) -> tuple[float, float]:
    done = time.process_time() + ms / 1000
    while time.process_time() < done:
        pass
    plan = measure(individual)
    return plan.cost, plan.hours.max()


if __name__ == "__main__":
    scenario = lrp_deap.read_scenario("R-3-5-20/30/25")
    toolbox = lrp_deap.make_toolbox(scenario)
    toolbox.register("evaluate", cost_and_longest_route, toolbox.measure, float(sys.argv[1]))
    toolbox.register("map", futures.map)
    result = lrp_deap.solve(scenario, toolbox=toolbox, generations=int(sys.argv[2]), workers=1)
    values = repr([plan.fitness for plan in result.plans])
    print(result.seconds, hashlib.sha256(values.encode()).hexdigest())
