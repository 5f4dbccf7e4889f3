"""A real year of orders, half of it, and other candidate sites: the front against a yardstick.

The yardstick owes nothing to the search over designs. It adds, drops and swaps depots, judged on
a sample of the days, and then routes all days at length for the best few sets.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np

import lrp_deap
from benchmarks.depot_choice import Prices
from benchmarks.gate_cases import YEAR
from benchmarks.measuring import Options, print_table
from lrp_deap import Depot, Plan, Scenario

CARBON_PRICES = (0, 1500, 2500)
JUDGED_DAYS, JUDGING_MOVES, ROUTING_MOVES = 36, 10, 100  # the moves are for each order
FINALISTS = 2


def real_year(options: Options) -> None:
    """Each `--seed` draws other sites."""
    year = lrp_deap.read_scenario(options.data / YEAR)
    cases = {
        "The second half": _only(year, year.periods[len(year.periods) // 2 :]),
        "Other sites": _with_other_sites(year, options.seed),
    }
    print_table(
        "The default front against the yardstick",
        ["Orders", "A tonne", "Depots", "The yardstick's depots", "Gap %"],
        ([name, *row] for name, case in cases.items() for row in _gaps(case, options.seed)),
    )


def _only(scenario: Scenario, periods: tuple[str, ...]) -> Scenario:
    customers = [order for label in periods for order in scenario.customers_in(label).values()]
    return replace(scenario, periods=periods, customers=customers)


def _with_other_sites(scenario: Scenario, seed: int) -> Scenario:
    """Draw 14 sites among the stores. Those far from the sites so far are the likeliest."""
    rng, stores = (
        np.random.default_rng(seed),
        list({c.road_id: c for c in scenario.customers}.values()),
    )
    positions, apart = np.array([(s.lat, s.lon) for s in stores]), np.ones(len(stores))
    depots = []
    for number in range(14):
        lat, lon = site = rng.choice(positions, p=apart / apart.sum())
        apart = np.minimum(apart, ((positions - site) ** 2).sum(axis=1))
        depots.append(Depot(f"site {number}", lat=lat, lon=lon, cost=rng.integers(300, 900)))
    return replace(scenario, depots=depots)


def _gaps(scenario: Scenario, seed: int) -> list[list]:
    result, rows = lrp_deap.solve(scenario, seed=seed), []
    sample = _only(scenario, _judged_days(scenario))

    @cache
    def judged(depots: frozenset[str]) -> Plan | None:
        return _routed(sample, depots, Prices(CARBON_PRICES[1], 0), JUDGING_MOVES)

    best, found = frozenset(scenario.depots_by_id), []
    for prices in (Prices(carbon, 0) for carbon in reversed(CARBON_PRICES)):
        ranked = _descent(best, frozenset(scenario.depots_by_id), judged, prices)
        routed = (_routed(scenario, depots, prices, ROUTING_MOVES) for depots in ranked)
        plans = [plan for _, plan in zip(range(FINALISTS), filter(None, routed), strict=False)]
        found += plans
        best, theirs = ranked[0], min(found, key=prices.value)
        counts = (
            len(own.periods[0].depots) for own in (min(result.plans, key=prices.value), theirs)
        )
        rows.append(
            [prices.carbon_price, *counts, f"{prices.gap(result, prices.value(theirs)):.2f}"]
        )
    return rows[::-1]


def _judged_days(scenario: Scenario) -> tuple[str, ...]:
    """Take evenly spaced days, in order of how far their orders lie from the middle of all."""
    middle = np.mean([(order.lat, order.lon) for order in scenario.customers], axis=0)

    def spread(day: str) -> float:
        positions = [(order.lat, order.lon) for order in scenario.customers_in(day).values()]
        return float(np.linalg.norm(positions - middle, axis=1).sum())

    parts = np.array_split(sorted(scenario.periods, key=spread), JUDGED_DAYS)
    return tuple(str(part[len(part) // 2]) for part in parts)


def _descent(
    best: frozenset, everyone: frozenset, judged: Callable[[frozenset], Plan | None], prices: Prices
) -> list[frozenset]:
    """Rank the last set and its neighbours. Swaps are tried once no single change gains."""

    def value(depots: frozenset) -> float:
        return prices.value(plan) if depots and (plan := judged(depots)) else np.inf

    while True:
        near = [best, *(best ^ {name} for name in sorted(everyone))]
        if min(near, key=value) == best:
            near += [
                best ^ {a, b}
                for a, b in combinations(sorted(everyone), 2)
                if (a in best) != (b in best)
            ]
        if (ranked := sorted(near, key=value))[0] == best:
            return ranked
        best = ranked[0]


def _routed(scenario: Scenario, depots: frozenset[str], prices: Prices, moves: int) -> Plan | None:
    own = [replace(depot, must_open=True) for depot in scenario.depots if depot.id in depots]
    try:
        result = lrp_deap.solve(
            replace(scenario, depots=own, keep_depots=False),
            carbon_price=prices.carbon_price,
            evaluations=moves * len(scenario.customers),
        )
    except lrp_deap.InfeasibleError:
        return None
    return result.plans[0]
