"""How well the depots are chosen: the default front's best plan at a price, against a yardstick."""

from collections.abc import Callable
from itertools import repeat
from statistics import mean, median
from typing import NamedTuple

import lrp_deap
from benchmarks.day_networks import draw_day_network
from benchmarks.gate_cases import draw_prices
from benchmarks.measuring import Options, print_table
from benchmarks.networks import Shape, draw_network
from benchmarks.rich_networks import draw_rich_network
from benchmarks.yardstick import yardstick
from lrp_deap import Plan, Result, Scenario

Draw = Callable[[int], tuple[Shape, Scenario]]

NETWORKS, RICH_NETWORKS, DAY_NETWORKS = 50, 30, 8


class Prices(NamedTuple):
    carbon_price: float
    hour_price: float

    def value(self, plan: Plan) -> float:
        return plan.cost + self.carbon_price * plan.co2 / 1000 + self.hour_price * plan.time

    def gap(self, result: Result, value: float) -> float:
        return 100 * (min(map(self.value, result.plans)) / value - 1)


def shapes(options: Options) -> None:
    """Each `--seed` draws other networks."""
    _shapes(options, draw_network, NETWORKS)


def rich_shapes(options: Options) -> None:
    _shapes(options, draw_rich_network, RICH_NETWORKS)


def day_shapes(options: Options) -> None:
    _shapes(options, draw_day_network, DAY_NETWORKS)


def _shapes(options: Options, draw: Draw, count: int) -> None:
    first = options.seed * NETWORKS
    rows = options.map(
        _against_yardstick, repeat(draw), range(first, first + (options.networks or count))
    )
    columns = ["Network", "Periods", "Depots", "Customers", "Shape", "A tonne", "An hour"]
    rows.sort(key=lambda row: -row[-1])
    print_table(
        "The default front against the yardstick, each network",
        [*columns, "Exact", "Seconds", "Gap %"],
        ([*row[:-1], f"{row[-1]:.2f}"] for row in rows),
    )
    exact = [row for row in rows if row[-3] == "yes"]
    print_table(
        "The default front against the yardstick",
        ["Networks", "Count", "Mean gap %", "Median gap %", "Worst gap %"],
        (
            [name, len(own), *(f"{f([row[-1] for row in own]):.2f}" for f in (mean, median, max))]
            for name, own in (("all", rows), ("where the model was exact", exact))
            if own
        ),
    )


def _against_yardstick(draw: Draw, seed: int) -> list:
    (shape, scenario), prices = draw(seed), Prices(**draw_prices(seed))
    plan, exact = yardstick(scenario, *prices)
    result = lrp_deap.solve(scenario, workers=1)
    measured = ("yes" if exact else "no", f"{result.seconds:.0f}")
    gap = prices.gap(result, prices.value(plan))
    return [seed, *shape[:3], str(shape), *map(int, prices), *measured, gap]
