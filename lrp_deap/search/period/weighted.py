"""A period under one weighting of the objectives: what its routes and depots are worth."""

import math
from copy import copy
from typing import NamedTuple

import numpy as np

from lrp_deap.costs.pricing import SEQUENCE_TERMS, route_value, weighted_rates
from lrp_deap.costs.segments import new_segment
from lrp_deap.kernels.compiling import uncompiled
from lrp_deap.search.period.jobs import PeriodSolution
from lrp_deap.search.period.period import UNTIED, Period
from lrp_deap.search.routing.state import NO_TOLLS

STOP_LEGS = 1.5  # what serving one more customer costs, in typical legs: the first penalties' size
WINDOW_LEGS = 2.0  # windows lead routes past near customers, so a leg is as much longer
BARRING_TOLL = 1e4  # stops


class Scales(NamedTuple):
    """The sizes that a search measures itself by, so that none of its settings depends on units."""

    leg_value: float  # of a typical leg: the unit of temperature
    penalties: tuple[float, ...]  # to start with, for a unit of each of `routing.state.EXCESSES`
    stop_value: float = 0.0  # of one more customer: the unit of tolls


class WeightedPeriod:
    """A period with `weights` on cost, time and CO2. It never changes, so threads may share it.

    `switching_costs` are the period's share of what opening and closing each depot costs. With
    `archive_size`, a run also keeps that many of the non-dominated solutions that it meets.
    `route_charges` are money by vehicle type, which the search adds to each route.
    """

    def __init__(
        self,
        period: Period,
        weights: np.ndarray,
        switching_costs: np.ndarray | float = 0.0,
        archive_size: int = 0,
        route_charges: np.ndarray | float = 0.0,
    ) -> None:
        self.period, self.weights, self.archive_size = period, weights, archive_size
        self.route_charges = route_charges
        network, depots = period.network, period.network.depots
        self.rates = weighted_rates(network.rates, weights)
        self.rates["route"] += weights[0] * route_charges
        # What every depot charges for a unit decides nothing. Left out, it blunts no bound.
        per_unit = network.per_unit @ weights
        shared = 0.0 if network.rules["has_carrier"] or period.has_movable else per_unit.min()
        self.per_unit, self._unavoidable = per_unit - shared, shared * period.demand
        self.carrier_values = np.full(len(network.sites) * period.is_day, np.inf)
        if network.rules["has_carrier"]:
            optional = period.customers[period.optional]
            bills = network.rules["repeats"] * network.sites["carrier"][optional]
            self.carrier_values[optional] = bills @ weights
        self.running = network.running @ weights
        self.depot_values = np.maximum(self.running + weights[0] * switching_costs, 0)
        switching = weights[0] * (depots["opening_cost"] + depots["closing_cost"])
        self.dearest_depot = (self.running + switching).max()
        # If depots add nothing and all may open, there is none to choose.
        self.uses_any_depot = self.dearest_depot == 0 and period.most_open == period.depots
        by_sequence = any(self.rates[term].any() for term in SEQUENCE_TERMS)
        # The fast path ranks detours by their value, so it cannot keep a range if km are free.
        free_range = (np.isfinite(period.fleet["max_km"]) & (self.rates["km"] == 0)).any()
        timed = period.limits_time or period.is_day
        self.km_alone = not (by_sequence or free_range or timed or archive_size)
        self.scales = _scales(period, self.rates) if period.size else Scales(0.0, ())
        self.tolls = NO_TOLLS
        self.homes: np.ndarray | None = None  # that its solutions must have

    def with_tolls(self, tolls: np.ndarray) -> "WeightedPeriod":
        """Give this period with a toll of 0 or more for each customer and depot."""
        own = copy(self)
        own.tolls = np.zeros((len(self.period.ids), self.period.depots), np.float32)
        own.tolls[self.period.depots :], own.archive_size = tolls, 0
        return own

    def leaning_to(self, territories: np.ndarray, toll: float | np.ndarray) -> "WeightedPeriod":
        """Give this period with a toll on each visit from another depot than its customer's."""
        if not self.period.is_tied:
            return self
        homes = self.period.homes_under(territories)[:, None]
        return self.with_tolls(
            toll * ((homes != np.arange(self.period.depots)) & (homes != UNTIED))
        )

    def tied_to(self, territories: np.ndarray | None) -> "WeightedPeriod":
        """Give this period with each tied customer served from its depot alone."""
        if territories is None or not self.period.is_tied:
            return self
        own = self.leaning_to(territories, self.barring_toll)
        own.homes, own.archive_size = self.period.homes_under(territories), self.archive_size
        return own

    @property
    def barring_toll(self) -> float:
        """Sums of one power of two are exact, so the kernels can tell when none is paid."""
        return 2.0 ** math.frexp(BARRING_TOLL * self.scales.stop_value)[1]

    def strays(self, homes: np.ndarray) -> np.ndarray:
        """Flag the visits whose `homes` are not those that it is tied to."""
        if self.homes is None:
            return np.zeros(homes.shape, bool)
        return (homes != self.homes) & (homes != UNTIED) & (self.homes != UNTIED)

    @property
    def route_legs(self) -> float:
        """The fixed value of a typical route, in typical legs."""
        return self.rates["route"][self.period.typical_type] / self.scales.leg_value

    def routes_value(self, solution: PeriodSolution) -> float:
        """Give a solution's value without its tolls, and what its depots add by being open."""
        value = solution.value - self.depot_values @ solution.depots
        if self.tolls.size and self.homes is None:
            driven = (homes := self.period.homes(solution.giant_tour)) != UNTIED
            value -= self.tolls[self.period.customers[driven], homes[driven]].sum(dtype=float)
        return value

    def routes_point(self, solution: PeriodSolution, point: np.ndarray) -> np.ndarray:
        """Give its objectives likewise, from those with its depots, and add the `route_charges`."""
        charges = self.charges_for(self.period.vehicles_used(solution.giant_tour))
        return point - solution.depots @ self.period.network.running + (charges, 0, 0)

    def charges_for(self, vehicles: np.ndarray) -> float:
        return np.sum(self.route_charges * vehicles[: len(self.rates)])

    def value_of(self, point: np.ndarray, depots: np.ndarray) -> float:
        """Give the value that a run reports for a solution with these objectives and depots."""
        return (
            self.weights @ point + (self.depot_values - self.running) @ depots - self._unavoidable
        )


def _scales(period: Period, all_rates: np.ndarray) -> Scales:
    rules, demand = period.network.rules, period.demand / period.size
    most_stops, (km, hours) = period.most_stops, period.typical_leg
    # On average, half of a route's customers are still on board.
    on_board = min(most_stops, max(period.size / max(period.most_routes, 1), 1)) / 2
    typical_leg = uncompiled(new_segment)(
        km=km, duration=hours, latency=on_board * hours, load_km=on_board * demand * km
    )
    rates = all_rates[period.typical_type]
    leg = uncompiled(route_value)(rates, typical_leg, 0) or rates["route"] / most_stops or 1.0
    one_stop = STOP_LEGS * leg + rates["route"] / most_stops
    for_load = one_stop / (demand or 1.0)
    leg *= WINDOW_LEGS if rules["customer_windows"] else 1
    return Scales(leg, (for_load, one_stop / (hours or 1.0), for_load), one_stop)
