"""An ablation and a sweep, in one study and on one scale.

Run it as `python examples/ablation.py [FOLDER [EVALUATIONS]]`, with or without `-m scoop`. Every
worker imports this file, so the functions stand at the top and the study under the guard.
"""

import random
import sys
from typing import Any

from deap import base, tools

import lrp_deap


def partially_matched(one: Any, other: Any) -> tuple[Any, Any]:
    period = random.randrange(len(one))
    a, b = one[period].customers, other[period].customers
    a[:], b[:] = tools.cxPartialyMatched(a.tolist(), b.tolist())
    return one, other


def with_own_crossover(scenario: lrp_deap.Scenario) -> base.Toolbox:
    toolbox = lrp_deap.make_toolbox(scenario)
    toolbox.register("mate", partially_matched)
    return toolbox


if __name__ == "__main__":
    status = lrp_deap.run_study(
        sys.argv[1] if len(sys.argv) > 1 else None,
        scenarios=["R-3-5-20/30/25"],
        algorithms=[
            lrp_deap.Variant("nsga2", label="stock"),
            lrp_deap.Variant("nsga2", label="pmx", toolbox=with_own_crossover),
        ],
        vary={"population": [20, 100]},
        operators="complete",
        evaluations=int(sys.argv[2]) if len(sys.argv) > 2 else 20_000,
        runs=6,
    )
    print(status, lrp_deap.write_report(status.folder), sep="\n")
