"""A period under one weighting of the objectives: what routes, depots and broken limits cost."""

from typing import NamedTuple

import numpy as np

from lrp_deap.search.period.period import Period

STOP_LEGS = 1.5  # what serving one more customer costs, in typical legs: the first penalties' size
WINDOW_LEGS = 2.0  # windows lead routes past near customers, so a leg is as much longer


class Scales(NamedTuple):
    """The sizes that a search measures itself by, so that none of its settings depends on units."""

    leg_value: float  # of a typical leg: the unit of temperature
    penalties: tuple[float, ...]  # to start with, for a unit of each of `routing.state.LIMITS`


class WeightedPeriod:
    """`weights` are on cost, time and CO2. It never changes, so threads may share it.

    `depot_costs` replaces the depots' own, to allow for opening and closing. With `archive_size`,
    a run also keeps that many of the non-dominated routings that it passes through.
    """

    def __init__(
        self,
        period: Period,
        weights: np.ndarray,
        depot_costs: np.ndarray | None = None,
        archive_size: int = 0,
    ) -> None:
        self.period, self.weights, self.archive_size = period, weights, archive_size
        rules = period.network.rules
        cost, time, co2 = weights
        self.depot_prices = cost * (period.depot_costs if depot_costs is None else depot_costs)
        # If depots cost nothing and all may open, there is none to choose.
        self.uses_any_depot = cost * period.dearest_depot == 0 and period.most_open == period.depots
        self.prices = {  # for a typical vehicle
            "route": cost * rules["fixed_cost"],
            "km": cost * rules["cost_per_km"] + co2 * rules["co2_per_km"],
            "waiting": time,
            "load_km": co2 * rules["co2_per_load_km"],
        }
        limited = rules["max_hours"] < np.inf and not period.rich
        self.tracks_arrivals = bool(time or co2 or archive_size or limited)
        self.scales = _scales(period, self.prices, cost) if period.size else Scales(0.0, ())


def _scales(period: Period, prices: dict[str, float], cost: float) -> Scales:
    rules, demand = period.network.rules, period.demand / period.size
    most_stops, (km, hours) = period.most_stops, period.typical_leg
    # On average, half of a route's customers are still on board.
    on_board = min(most_stops, max(period.size / rules["vehicles"], 1)) / 2
    leg = km * prices["km"] + on_board * (
        km * demand * prices["load_km"] + hours * prices["waiting"]
    )
    leg += cost * period.fleet["cost_per_hour"].mean() * hours
    leg = leg or prices["route"] / most_stops or 1.0
    one_stop = STOP_LEGS * leg + prices["route"] / most_stops
    for_load = one_stop / (demand or 1.0)
    leg *= WINDOW_LEGS if rules["windows"] else 1
    return Scales(leg, (for_load, one_stop / (hours or 1.0), for_load))
