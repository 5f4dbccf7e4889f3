"""A study with a mutation and an objective of one's own.

Run it as `python examples/own_study.py FOLDER`, with or without `-m scoop`.
Every worker imports this file, so the functions stand at the top and the study under the guard.
"""

import random
import sys
from collections.abc import Callable
from typing import Any

from deap import base

import lrp_deap


def swap_two_customers(individual: Any) -> tuple[Any]:
    order = random.choice(individual).customers
    one, other = random.sample(range(len(order)), 2)
    order[one], order[other] = order[other], order[one]
    return (individual,)


def cost_and_longest_route(
    decode: Callable[..., lrp_deap.Plan], individual: Any
) -> tuple[float, int]:
    plan = decode(individual)
    return plan.cost, max(len(route.customers) for part in plan.periods for route in part.routes)


def my_toolbox(scenario: lrp_deap.Scenario) -> base.Toolbox:
    toolbox = lrp_deap.make_toolbox(scenario)
    toolbox.register("mutate", swap_two_customers)
    toolbox.register("evaluate", cost_and_longest_route, toolbox.decode)
    return toolbox


if __name__ == "__main__":
    status = lrp_deap.run_study(
        sys.argv[1] if len(sys.argv) > 1 else None,
        scenarios=["R-3-5-20/30/25"],
        algorithms=["nsga2-cc", "nsga2"],
        toolbox=my_toolbox,
        runs=3,
        generations=30,
    )
    print(status, lrp_deap.write_report(status.folder), sep="\n")
