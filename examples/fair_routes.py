"""A fair plan for drivers: the cost against the longest working day.

Run it as `python examples/fair_routes.py [FOLDER [SECONDS]]`. With `-m scoop` before the file's
name, SCOOP's workers share the search. Each imports this file, so the objective stands at the top
and the search under the guard.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import scoop
from matplotlib.figure import Figure
from scoop import futures

import lrp_deap


def cost_and_longest_day(measure: Callable[..., Any], individual: Any) -> tuple[float, float]:
    plan = measure(individual)
    return plan.cost, plan.hours.max()


def draw(result: lrp_deap.Result, path: Path) -> None:
    """The front, and the routes of its cheapest and its fairest plan."""
    figure = Figure((13, 4.3), layout="constrained")
    front, *maps = figure.subplots(1, 3)
    front.plot(*zip(*(plan.fitness for plan in result.plans), strict=True), "o")
    front.set(xlabel="Cost", ylabel="The longest route (h)")
    period = result.scenario.periods[1]
    for ax, name, plan in zip(
        maps, ("cheapest", "fairest"), (result.plans[0], result.plans[-1]), strict=True
    ):
        lrp_deap.plot_routes(result.scenario, plan, period, ax=ax)
        ax.set_title(f"The {name} plan in period {period}")
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "fair-routes")
    scenario = lrp_deap.read_scenario("R-3-5-20/30/25")
    toolbox = lrp_deap.make_toolbox(scenario)
    toolbox.register("evaluate", cost_and_longest_day, toolbox.measure)
    if scoop.IS_RUNNING:
        toolbox.register("map", futures.map)

    seconds = float(sys.argv[2]) if len(sys.argv) > 2 else 15
    result = lrp_deap.solve(scenario, toolbox=toolbox, seconds=seconds, plans=30)
    for number, plan in enumerate(result.plans, 1):
        print(f"plan {number}: cost {plan.cost:,.0f}, the longest route {plan.fitness[1]:.2f} h")
    draw(result, result.save(folder, force=True) / "fair.png")
    print(f"The plans and fair.png are in {folder}")
