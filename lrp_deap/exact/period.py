"""The best ways to serve one period from each set of depots."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from lrp_deap.exact.labels import VALUES, WIDTH, Table, fill_paths, fill_sums, fill_table
from lrp_deap.model.limits import search_limit
from lrp_deap.model.objectives import depot_bill
from lrp_deap.model.parts import Depot
from lrp_deap.model.plan import Route
from lrp_deap.model.scenario import Scenario


class Goal(NamedTuple):
    """`values` turns cost, time and CO2 into a label's values, as a matrix to multiply by."""

    values: np.ndarray
    ranked: bool


def goal_of(weights: Sequence[float] | None) -> Goal:
    """Without weights, the front is sought. Ties go by the sum, so no best plan is dominated."""
    if weights is None:
        return Goal(np.eye(VALUES), False)
    return Goal(np.column_stack([weights, np.ones(VALUES), np.zeros(VALUES)]), True)


class Ways(NamedTuple):
    """A table of ways to serve sets of customers, and a function from a row to its routes."""

    table: Table
    routes: Callable[[int], list[Route]]


def depot_objectives(scenario: Scenario, depot: Depot, throughput: float) -> np.ndarray:
    cost, co2 = (sum(kinds.values()) for kinds in depot_bill(scenario, depot, throughput))
    return np.array([cost, 0.0, co2])


class Period:
    """Its labels are for one time that the period happens, and leave out what open depots add."""

    def __init__(
        self, scenario: Scenario, label: str, goal: Goal, check_stop: Callable[[], None]
    ) -> None:
        self._scenario, self._goal, self._check_stop = scenario, goal, check_stop
        self._orders = orders = list(scenario.customers_in(label).values())
        self._vehicle = vehicle = scenario.running_fleet[0]
        self._sets = range(2 ** len(orders))
        self._members = (np.array(self._sets)[:, None] >> np.arange(len(orders))) & 1
        self._loads = (self._members * [order.demand for order in orders]).sum(axis=1, dtype=float)
        self._most_routes = search_limit(vehicle.count)
        limits = [self._most_routes, *(search_limit(d.max_routes) for d in scenario.depots)]
        self._counts_routes = bool(vehicle.ownership_cost) or min(limits) < len(orders)
        self._from_depots = cache(self._join_depots)

    def ways_from(self, depots: Sequence[Depot]) -> Ways:
        """Serve all customers from some or all of these depots.

        Splitting every set between two tables is what takes time. So that is done only within
        each half of the scenario's depots, and the halves are joined for the whole set alone.
        """
        usable = self._scenario.usable_depots
        first_half = usable[: len(usable) // 2]
        left = self._from_depots(tuple(depot for depot in depots if depot in first_half))
        right = self._from_depots(tuple(depot for depot in depots if depot not in first_half))
        return self._sums(left, right, self._sets[-1:])

    def _join_depots(self, depots: tuple[Depot, ...]) -> Ways:
        if not depots:
            starts = np.minimum(np.arange(len(self._sets) + 1), 1)  # only the empty set has a way
            return Ways(Table(starts, np.zeros((1, WIDTH)), np.zeros((1, 2), int)), lambda _: [])
        if len(depots) > 1:
            others, last = self._from_depots(depots[:-1]), self._from_depots(depots[-1:])
            return self._sums(others, last, self._sets)
        shippable = self._loads <= search_limit(depots[0].capacity)
        routes, most = self._single_routes(depots[0], shippable), depots[0].max_routes
        return self._sums(routes, None, self._sets, shippable, most)

    def _sums(
        self,
        left: Ways,
        right: Ways | None,
        sets: range,
        fits: np.ndarray | None = None,
        most_routes: int | None = None,
    ) -> Ways:
        """Without `right`, each set is split into any number of parts from `left`."""
        table = fill_table(
            fill_sums, sets, self._check_stop, left.table, (right or left).table, right is None,
            np.ones(len(self._sets), bool) if fits is None else fits,
            min(self._most_routes, search_limit(most_routes)), self._goal.ranked,
        )  # fmt: skip

        def routes(row: int) -> list[Route]:
            if row < table.starts[1]:  # the empty set
                return []
            one, other = table.parts[row].tolist()
            return left.routes(one) + (right.routes(other) if right else routes(other))

        return Ways(table, routes)

    def _single_routes(self, depot: Depot, shippable: np.ndarray) -> Ways:
        vehicle, sites = self._vehicle, len(self._orders) + 1
        # A missing road is infinitely long, and so breaks even these largest limits.
        limits = np.minimum([search_limit(vehicle.max_km), search_limit(vehicle.max_hours)], 1e300)
        paths = fill_table(
            fill_paths, range(len(self._sets) * sites), self._check_stop, self._steps(depot),
            self._loads, shippable & self._fits_a_route(depot), limits, self._goal.ranked,
        )  # fmt: skip
        states = np.repeat(np.arange(len(self._sets) * sites), np.diff(paths.starts))
        rows = np.flatnonzero((states % sites == sites - 1) & (states >= sites))
        sets, labels = states[rows] // sites, paths.labels[rows]
        per_unit = np.subtract(*(depot_objectives(self._scenario, depot, n) for n in (1, 0)))
        fixed = np.outer(self._loads[sets], per_unit) + np.array([vehicle.fixed_cost, 0, 0])
        labels[:, :VALUES] += fixed @ self._goal.values
        labels[:, VALUES:] = self._counts_routes, 0
        parts = paths.parts

        def stops(row: int) -> Iterator[str]:
            while parts[row, 1] >= 0:
                yield self._orders[parts[row, 0]].id
                row = parts[row, 1]

        return Ways(
            Table(sets.searchsorted(np.arange(len(self._sets) + 1)), labels, parts[rows]),
            lambda row: [Route(depot.id, tuple(stops(rows[row])), vehicle.id)],
        )

    def _fits_a_route(self, depot: Depot) -> np.ndarray:
        vehicle, orders = self._vehicle, self._orders
        refused = [
            not (self._scenario.may_serve(depot, o) and o.allows_vehicle(vehicle))
            or vehicle.depot not in (None, depot.id)
            for o in orders
        ]
        amounts = [
            ([order.demand for order in orders], vehicle.capacity),
            ([order.volume for order in orders], vehicle.volume),
            ([1] * len(orders), vehicle.max_stops),
            (refused, 0),
        ]
        within = [(self._members * own).sum(axis=1) <= search_limit(most) for own, most in amounts]
        return np.all(within, axis=0)

    def _steps(self, depot: Depot) -> np.ndarray:
        """Give what `fill_paths` needs to know of each leg. A resource without a limit stays 0."""
        vehicle, sites = self._vehicle, [*self._orders, depot]
        services = [self._scenario.service_minutes_of(order) / 60 for order in self._orders]
        steps = np.zeros((len(sites), len(sites), WIDTH, 3))
        for a, b in np.ndindex(len(sites), len(sites)):
            km, drive = self._scenario.leg(sites[a], sites[b], vehicle) if a != b else (0.0, 0.0)
            if np.isinf(km + drive):
                steps[a, b, VALUES:, 0] = np.inf
                continue
            is_customer = b < len(services)
            hours = drive + (services[b] if is_customer else 0)
            cost = vehicle.cost_per_empty_km * km + vehicle.cost_per_hour * hours
            cost += vehicle.cost_per_stop * is_customer
            once = (cost, drive * is_customer, vehicle.co2_per_empty_km * km)
            for_load = (vehicle.cost_per_load_km * km, 0, vehicle.co2_per_load_km * km)
            rates = np.array([once, for_load, (0, hours, 0)])
            steps[a, b, :VALUES] = (rates @ self._goal.values).T
            steps[a, b, VALUES:, 0] = km * bool(vehicle.max_km), hours * bool(vehicle.max_hours)
        return steps
