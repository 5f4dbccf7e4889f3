"""The default front of networks with the whole bill: against a yardstick, and checked for holes."""

from statistics import mean

import numpy as np

import lrp_deap
from benchmarks.billed_networks import draw_billed_network
from benchmarks.depot_choice import Prices
from benchmarks.fleet_yardstick import fleet_yardstick
from benchmarks.measuring import Options, print_table
from lrp_deap import Plan

NETWORKS = 12
SINGLE_MOVES = 1_000_000  # of a solve at one price
# What the cheapest plan's CO2 and its waiting are worth, in multiples of its cost.
HOLE_PRICES = [(co2, 0) for co2 in (0, 0.05, 0.1, 0.2, 0.35, 0.55, 0.8, 1.2, 2)]
HOLE_PRICES += [(0, 0.15), (0.3, 0.4), (0.8, 1)]


def bill_shapes(options: Options) -> None:
    """Each `--seed` draws other networks."""
    first = options.seed * NETWORKS
    rows = options.map(measure, range(first, first + (options.networks or NETWORKS)))
    columns = ["Network", "Periods", "Depots", "Visits", "Shape", "Seconds", "A tonne", "Gap %"]
    print_table(
        "The default front with the whole bill, each network",
        [*columns, "Worst hole %", "At a tonne", "And an hour"],
        ([f"{cell:.2f}" if isinstance(cell, float) else cell for cell in row] for row in rows),
    )
    print_table(
        "The default front with the whole bill",
        ["Against", "Mean gap %", "Worst gap %"],
        (
            [name, *(f"{f([row[column] for row in rows]):.2f}" for f in (mean, max))]
            for name, column in (("the yardstick", 7), ("solves at a dozen prices, the worst", 8))
        ),
    )


def measure(seed: int) -> list:
    shape, scenario = draw_billed_network(seed)
    result = lrp_deap.solve(scenario, workers=1)
    ladder = [_prices(result.plans[0], *multiples) for multiples in HOLE_PRICES]
    prices = ladder[np.random.default_rng([seed, 4]).integers(len(ladder) - 3)]
    gap = prices.gap(result, prices.value(fleet_yardstick(scenario, *prices)))
    # At each price the front has to match the best plan of any of these solves.
    singles = [
        lrp_deap.solve(scenario, **own._asdict(), evaluations=SINGLE_MOVES, workers=1).plans[0]
        for own in ladder
    ]
    hole, at = max((own.gap(result, min(map(own.value, singles))), own) for own in ladder)
    return [
        seed,
        *shape,
        round(result.seconds),
        round(prices.carbon_price),
        gap,
        hole,
        round(at[0]),
        at[1],
    ]


def _prices(cheapest: Plan, for_co2: float, for_time: float) -> Prices:
    return Prices(
        1000 * for_co2 * cheapest.cost / cheapest.co2, for_time * cheapest.cost / cheapest.time
    )
