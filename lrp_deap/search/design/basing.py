"""What a set of depots costs in vehicles that stay at them, before any fleet is fitted."""

from collections.abc import Mapping

import numpy as np

from lrp_deap.costs.pricing import route_value
from lrp_deap.costs.records import daily_capacities
from lrp_deap.costs.segments import new_segment
from lrp_deap.kernels.compiling import uncompiled
from lrp_deap.search.design.design import Sample
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import PeriodSolution
from lrp_deap.search.period.weighted import WeightedPeriod

WITHOUT_VEHICLE = 3.0  # what a route counts for, in multiples of its value, if nothing can run it


def value_of_bases(
    horizon: Horizon,
    periods: Mapping[int, WeightedPeriod],
    solutions: Mapping[int, PeriodSolution],
    sample: Sample,
) -> float:
    """Give what the vehicles for one stage's solutions add beyond the shares that routes pay.

    Each depot needs as many as in its own busiest period. A vehicle that would seldom run is left
    to a type that is not based, if that is cheaper.
    """
    weighted = max(periods.values(), key=lambda own: own.period.size)
    period, types = weighted.period, horizon.ownership.one_year
    if not len(period.based):
        return 0.0
    used = [periods[k].period.vehicles_used(own.giant_tour) for k, own in solutions.items()]
    routes = np.array(used)[:, len(types) :].reshape(len(used), period.depots, -1)
    shares = np.array([sample[index] * horizon.share_of(index) for index in solutions])
    # From here on, values are for a route in every period of the horizon.
    owning = weighted.weights[0] * horizon.ownership.spread_over(1.0)
    running = _route_values(weighted) / horizon.share_of(horizon.periods.index(period))
    others, value = np.delete(np.arange(len(types)), period.based), 0.0
    for own, row in zip(np.moveaxis(routes, 2, 0), period.based, strict=True):
        runs = np.tensordot(shares, own[..., None] > np.arange(own.max()), 1)
        runs = -np.sort(-runs[runs > 0], kind="stable")  # each vehicle's share of the horizon
        further = np.maximum(1, daily_capacities(types)[row] / daily_capacities(types)[others])
        premium = max(
            0, np.min(further * running[others], initial=np.inf) - running[row] + owning[row]
        )
        if np.isinf(premium):
            costs, premium = (
                np.full(len(runs), owning[row] * shares.sum()),
                WITHOUT_VEHICLE * running[row],
            )
        else:
            costs = np.minimum(owning[row] * shares.sum(), premium * runs)
        costs[: types["owned"][row]] = 0
        costs[types["count"][row] :] = premium * runs[types["count"][row] :]
        value += costs.sum() - owning[row] * runs.sum()
    return value


def _route_values(weighted: WeightedPeriod) -> np.ndarray:
    """Give a typical route's value under each type, with its share of the ownership."""
    stops, (km, hours) = weighted.period.most_stops, weighted.period.typical_leg
    route = uncompiled(new_segment)(stops=stops, km=stops * km, duration=stops * hours)
    return uncompiled(route_value)(weighted.rates, route)
