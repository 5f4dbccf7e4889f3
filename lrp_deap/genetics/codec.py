"""Between a scenario's plans and its individuals."""

import math
import random
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, chain
from typing import Any

import numpy as np

from lrp_deap.costs.records import column_of, type_records
from lrp_deap.genetics.arrays import Tables, decoder_tables
from lrp_deap.genetics.days import days_for_toolbox
from lrp_deap.genetics.decoding import DECODED_ROUTE, VIOLATION, decode_rows
from lrp_deap.genetics.figures import Figures, figures_of
from lrp_deap.genetics.individual import (
    CUSTOMERS,
    INFEASIBLE,
    DayGenes,
    Genes,
    Individual,
    gene_matrix,
)
from lrp_deap.genetics.stops import follow_stops
from lrp_deap.genetics.validity import WRONG_LENGTH, invalid
from lrp_deap.model.dating import hours_waited, on_days
from lrp_deap.model.errors import InputError
from lrp_deap.model.plan import PeriodPlan, Plan, Route
from lrp_deap.model.rules import Form, form_of, is_rich
from lrp_deap.model.scenario import Scenario

_VERSION = 8  # of the decoder's tables
_NO_ROUTES = np.empty(0, DECODED_ROUTE)


class Codec:
    """Makes, evaluates, decodes and encodes the individuals of one scenario.

    Where that is `as_given` with delivery days to choose, `scenario` has one choice of them.
    """

    def __init__(self, as_given: Scenario) -> None:
        self.as_given, days = as_given, days_for_toolbox(as_given)
        self.scenario = scenario = on_days(as_given, days)
        self._hours_waited = hours_waited(as_given, days)
        self._customers = [list(scenario.customers_in(period)) for period in scenario.periods]
        self._depots = list(scenario.depots_by_id)
        # With a vehicle of each type for each customer, any plan can be encoded.
        types = type_records(scenario, max(map(len, self._customers)))
        self._types = np.repeat(np.arange(len(types)), types["count"])  # of each vehicle
        self._fleet = fleet = len(self._types)
        lengths: list[tuple[int, ...]] = [
            (fleet, fleet, len(ids), fleet, len(self._depots)) for ids in self._customers
        ]
        if form_of(scenario) is Form.DAY:
            lengths = [(*own, own[CUSTOMERS]) for own in lengths]
        ends = np.cumsum(lengths).reshape(len(lengths), -1)
        self.layout = np.column_stack([ends - lengths, ends[:, -1]])
        self._length = int(self.layout[-1, -1])
        self._tables = decoder_tables(scenario, self.layout, types, self._types)
        rich = is_rich(scenario) or scenario.fleet[0].cost_per_hour > 0
        self._starting = [fleet if rich else self._vehicles_needed(p) for p in scenario.periods]
        self._version = _VERSION

    def __getstate__(self) -> dict[str, Any]:
        """The tables go as a bare tuple, so that a pickle does not depend on their class."""
        return vars(self) | {"_tables": tuple(self._tables)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Kernels check no bounds, so tables that another version pickled are built afresh."""
        if state.get("_version") == _VERSION:
            vars(self).update(state, _tables=Tables(*state["_tables"]))
        else:
            vars(self).update(vars(Codec(state.get("as_given", state["scenario"]))))

    def individual(self) -> Individual:
        """A random individual. Each period draws its vehicles' depots from a random few."""
        individual = self._blank()
        for genes, starting in zip(individual, self._starting, strict=True):
            for order in (genes.vehicles, genes.customers):
                order[:] = random.sample(range(len(order)), len(order))
            if self.scenario.carrier:  # it gets what the vehicles with a depot leave
                starting = round(starting * random.random() ** 2)
            count = random.randint(1, len(self._depots))
            choices = [0, *random.sample(range(1, len(self._depots) + 1), count)]
            genes.depots[genes.vehicles[:starting]] = random.choices(choices, k=starting)
        return individual

    def evaluate(self, individual: Individual) -> tuple[float, float, float]:
        """Give the cost, time and CO2. An infeasible plan gets 1e60 or more in each.

        Parameters
        ----------
        individual
            An individual of this toolbox.
        """
        return _fitness(*self._decode(individual.genes[None])[1][0].tolist())

    def evaluate_all(self, individuals: Sequence[Individual]) -> list[tuple[float, float, float]]:
        """Give what `evaluate` gives for each individual, from one call of the decoder."""
        return [_fitness(*row) for row in self._decode(self._rows(individuals))[1].tolist()]

    def decode(self, individual: Individual) -> Plan:
        """Give an individual's plan, with its objectives.

        Parameters
        ----------
        individual
            An individual of this toolbox.
        """
        (genes,), (values,) = self._decode(individual.genes[None])
        decoded, (cost, time, co2, _) = Individual(genes, self.layout), values.tolist()
        parts, fleet = [], self.scenario.fleet
        for label, ids, genes in zip(self.scenario.periods, self._customers, decoded, strict=True):
            stops = [ids[customer] for customer in genes.customers.tolist()]
            vehicles = genes.vehicles[genes.vehicles >= 0]
            sizes = genes.stop_limits[vehicles].tolist()
            marks = genes.reloads[genes.customers] if isinstance(genes, DayGenes) else np.empty(0)
            reloads = np.flatnonzero(marks).tolist()
            routes = [
                Route(
                    self._depots[depot - 1],
                    stops[end - size : end],
                    fleet[vehicle_type].id,
                    [k - (end - size) for k in reloads if end - size < k < end],
                )
                for depot, vehicle_type, size, end in zip(
                    genes.depots[vehicles].tolist(),
                    self._types[vehicles],
                    sizes,
                    accumulate(sizes),
                    strict=True,
                )
            ]
            opened = [
                name for name, flag in zip(self._depots, genes.kept_open, strict=True) if flag
            ]
            parts.append(PeriodPlan(label, opened, routes, tuple(stops[sum(sizes) :])))
        return Plan(parts, cost=cost, time=time, co2=co2)

    def measure(self, individual: Individual) -> Figures:
        """Give the individual's objectives, and arrays of its routes' and stops' figures.

        Parameters
        ----------
        individual
            An individual of this toolbox.
        """
        (decoded, values, routes), tables = self.decode_routes(individual), self._tables
        (by_route, sites), hours = follow_stops(
            decoded, routes, self.layout, tables.periods, tables.sites, tables.travel, self._paces
        )
        return figures_of(values, routes, by_route, self._orders_by_site[sites], *hours)

    @cached_property
    def _paces(self) -> np.ndarray:
        fleet = self._tables.fleet
        return np.column_stack([fleet["pace"], column_of(fleet, "reload_hours", 0.0)])

    @cached_property
    def _orders_by_site(self) -> np.ndarray:
        """For each of the decoder's sites, its index in `as_given.customers`. Depots have -1."""
        # An order that waits keeps its own period, and any visit stands for a recurring customer.
        given, periods = self.as_given, zip(self.scenario.periods, self._customers, strict=True)
        rows = {(c.id, c.patterns or c.period): k for k, c in enumerate(given.customers)}
        orders = (given.customers_in(label)[name] for label, ids in periods for name in ids)
        return np.array(
            [-1] * len(self._depots) + [rows[c.id, c.patterns or c.period] for c in orders]
        )

    def decode_routes(self, individual: Individual) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Give the decoded genes, the objectives with the violation, and each `DECODED_ROUTE`."""
        most = sum(min(len(ids), self._fleet) for ids in self._customers)
        routes = np.zeros(most, DECODED_ROUTE)
        (decoded,), (values,) = self._decode(individual.genes[None], routes)
        return decoded, values, routes[: np.count_nonzero(routes["segment"]["stops"])]

    def values_of(self, individual: Individual) -> np.ndarray:
        """Give the objectives and the violation."""
        return self._decode(individual.genes[None])[1][0]

    @property
    def vehicle_types(self) -> np.ndarray:
        """Each vehicle's index in the scenario's fleet."""
        return self._types

    def encode(self, plan: Plan) -> Individual:
        """Make an individual that decodes to a plan.

        Parameters
        ----------
        plan
            A plan for this scenario. An infeasible one may decode to another plan.
        """
        parts = {part.period: part for part in plan.periods}
        for label, ids in zip(self.scenario.periods, self._customers, strict=True):
            routes = parts[label].routes if label in parts else ()
            carried = parts[label].by_carrier if label in parts else ()
            visits = sorted([*carried, *(stop for route in routes for stop in route.customers)])
            known = all(route.depot in self._depots and route.customers for route in routes)
            if not known or visits != sorted(ids) or -1 in self._vehicles_for(routes):
                raise InputError(
                    f'The plan cannot be encoded: in period "{label}" it must visit each customer '
                    "once, from the scenario's depots, with at most each vehicle.count routes."
                )
        return self.adapt(plan)

    def adapt(self, plan: Plan) -> Individual:
        """An individual as near as may be to a plan for other customers; new ones come last."""
        individual, parts = self._blank(), {part.period: part for part in plan.periods}
        for label, ids, genes in zip(
            self.scenario.periods, self._customers, individual, strict=True
        ):
            self._write(parts.get(label, PeriodPlan(label, (), ())), ids, genes)
        return individual

    def _vehicles_for(self, routes: Sequence[Route]) -> list[int]:
        """A vehicle of each route's type, or -1 if there is none left."""
        free = {
            vehicle_type: iter(np.flatnonzero(self._types == number).tolist())
            for number, vehicle_type in enumerate(self.scenario.fleet)
        }
        types = map(self.scenario.vehicle_of, routes)
        return [next(free[vehicle_type], -1) if vehicle_type else -1 for vehicle_type in types]

    def _write(self, part: PeriodPlan, ids: list[str], genes: Genes) -> None:
        unserved = {name: index for index, name in enumerate(ids)}
        order: list[int] = []
        routes = [route for route in part.routes if route.depot in self._depots]
        pairs = zip(self._vehicles_for(routes), routes, strict=True)
        driven = {vehicle: route for vehicle, route in pairs if vehicle >= 0}
        for vehicle, route in driven.items():
            trips = [[unserved.pop(c) for c in trip if c in unserved] for trip in route.trips]
            stops = list(chain.from_iterable(trips))
            if isinstance(genes, DayGenes):
                genes.reloads[[trip[0] for trip in trips[1:] if trip]] = 1
            genes.depots[vehicle] = self._depots.index(route.depot) + 1 if stops else 0
            genes.stop_limits[vehicle] = len(stops)
            order += stops
        genes.vehicles[:] = list(dict.fromkeys([*driven, *range(self._fleet)]))
        genes.customers[:] = [*order, *unserved.values()]
        idle = set(part.depots) - {route.depot for route in routes}
        genes.kept_open[:] = [name in idle for name in self._depots]

    def decode_all(self, individuals: Sequence[Individual]) -> np.ndarray:
        """Give a row for each individual of what the decoder makes of it (see `decode_rows`)."""
        return self._decode(self._rows(individuals))[0]

    def _rows(self, individuals: Sequence[Individual]) -> np.ndarray:
        if any(len(individual.genes) != self._length for individual in individuals):
            raise invalid(WRONG_LENGTH)
        return gene_matrix(individuals)

    def _decode(
        self, genes: np.ndarray, routes: np.ndarray = _NO_ROUTES
    ) -> tuple[np.ndarray, np.ndarray]:
        """Give the decoded genes and the values of each row."""
        decoded, values = genes.astype(np.int32), np.empty((len(genes), VIOLATION + 1))
        if fault := decode_rows(genes, decoded, values, routes, self._tables):
            raise invalid(fault)
        if self._hours_waited:
            values[:, 1] += self._hours_waited
        return decoded, values

    def _blank(self) -> Individual:
        return Individual(np.zeros(self._length, np.int32), self.layout)

    def _vehicles_needed(self, period: str) -> int:
        """How many vehicles a new individual draws a depot for: without a count, enough."""
        vehicle = self.scenario.fleet[0]
        if vehicle.count or vehicle.max_hours:
            return self._fleet
        demand = sum(customer.demand for customer in self.scenario.customers_in(period).values())
        return min(self._fleet, 1 + math.ceil(2 * demand / vehicle.capacity))


def _fitness(cost: float, time: float, co2: float, violation: float) -> tuple[float, float, float]:
    if violation == 0:
        return cost, time, co2
    penalty = INFEASIBLE * (1 + violation)
    return penalty, penalty, penalty
