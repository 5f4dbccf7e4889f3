"""How well the depots are chosen: the default front's best plan at a price, against a yardstick."""

from collections.abc import Callable
from itertools import repeat
from statistics import mean, median
from typing import NamedTuple

import numpy as np

import lrp_deap
from benchmarks.instances import records
from benchmarks.measuring import Options, print_table
from benchmarks.networks import Shape, draw_network
from benchmarks.rich_networks import draw_rich_network
from benchmarks.yardstick import yardstick
from lrp_deap import Plan, Result, Scenario

Draw = Callable[[int], tuple[Shape, Scenario]]

NETWORKS, RICH_NETWORKS = 50, 30
SEEDS = 3
PRICED_SECONDS = 30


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


def _shapes(options: Options, draw: Draw, count: int) -> None:
    first = options.seed * NETWORKS
    rows = options.map(_against_yardstick, repeat(draw), range(first, first + count))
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


def draw_prices(seed: int) -> Prices:
    """None, one or both, from slight to dominant."""
    rng = np.random.default_rng([seed, 1])
    prices = np.array([200, 1]) * 40 ** rng.random(2) * (rng.random(2) < 0.45)
    return Prices(*prices.round().tolist())


def _against_yardstick(draw: Draw, seed: int) -> list:
    (shape, scenario), prices = draw(seed), draw_prices(seed)
    plan, exact = yardstick(scenario, *prices)
    result = lrp_deap.solve(scenario, workers=1)
    measured = ("yes" if exact else "no", f"{result.seconds:.0f}")
    gap = prices.gap(result, prices.value(plan))
    return [seed, *shape[:3], str(shape), *map(int, prices), *measured, gap]


def uneven(options: Options) -> None:
    """The stored networks with depots of three sizes, at each price that has a best-known value."""
    rows = records(options.data / "depots/networks", "uneven-")
    names = list(dict.fromkeys(row["file"] for row in rows))
    known = [[row for row in rows if row["file"] == name] for name in names]
    gaps = {
        f"Front, seed {seed}": options.map(_front_gaps, repeat(options), repeat(seed), known)
        for seed in range(options.seed, options.seed + SEEDS)
    }
    priced = options.map(_priced_gap, repeat(options), [row for own in known for row in own])
    gaps[f"Price given, {PRICED_SECONDS} s"] = np.reshape(priced, (len(names), -1)).tolist()
    table = [
        [name, *(" / ".join(f"{gap:.2f}" for gap in own[index]) for own in gaps.values())]
        for index, name in enumerate(names)
    ]
    table += [[f.__name__, *(f"{f(own):.2f}" for own in gaps.values())] for f in (np.mean, np.max)]
    print_table("Uneven depots: the gap % at each price", ["Network", *gaps], table)


def _prices(row: dict[str, str]) -> Prices:
    return Prices(*(float(row[name]) for name in Prices._fields))


def _front_gaps(options: Options, seed: int, rows: list[dict[str, str]]) -> list[float]:
    scenario = lrp_deap.read_scenario(options.data / "depots/networks" / rows[0]["file"])
    result = lrp_deap.solve(scenario, seed=seed, workers=1)
    return [_prices(row).gap(result, float(row["value"])) for row in rows]


def _priced_gap(options: Options, row: dict[str, str]) -> float:
    scenario = lrp_deap.read_scenario(options.data / "depots/networks" / row["file"])
    result = lrp_deap.solve(
        scenario, **_prices(row)._asdict(), seconds=PRICED_SECONDS, seed=options.seed, workers=1
    )
    return _prices(row).gap(result, float(row["value"]))
