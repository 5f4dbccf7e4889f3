"""One period of a scenario, prepared for the search."""

from collections.abc import Iterator, Sequence
from copy import copy
from functools import cache, cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lrp_deap.costs.pricing import Tariff, period_tariffs
from lrp_deap.costs.records import NO_HOME, column_of, daily_capacities
from lrp_deap.kernels.locations import locations_by_period
from lrp_deap.model.design import needs_bases, tie_numbers
from lrp_deap.model.plan import PeriodPlan, Route
from lrp_deap.model.rules import Form, form_of, is_rich
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.period.networks import build_network, typical_type
from lrp_deap.search.period.roads import Roads, build_roads
from lrp_deap.search.routing.state import CARRIED, RELOAD_BIT, SITE_BITS, SITE_MASK
from lrp_deap.search.threads import Threads

NO_ROUTES = np.empty(0, np.int32)
LEG_NEIGHBOURS = 6  # a typical leg is the mean distance to so many near customers
SERVICE_SHARE = 0.1  # of the mean service time, which its hours include


UNTIED = -1


class StageTies(NamedTuple):
    numbers: dict[str, int]  # of the customers that keep one depot
    based: np.ndarray


class Period:
    """A period's network, the sizes that scale the search, and giant tours in terms of ids.

    `ties` has each visit's number among the customers that keep one depot, or `UNTIED`. `based`
    lists the vehicle types whose routes must be counted by depot.
    """

    def __init__(
        self, scenario: Scenario, label: str, roads: Roads, tariff: Tariff, stage: StageTies
    ) -> None:
        self.label, self.rich = label, is_rich(scenario)
        self.repeats = scenario.repeats_of(label)
        stops = sorted(scenario.customers_in(label).values(), key=roads.locations.row)
        self.network = network = build_network(scenario, stops, roads, tariff)
        self.fleet, self.typical_type = network.fleet, typical_type(network.fleet)
        self.typical_capacity = self.fleet["capacity"][self.typical_type]
        self.limits_time = network.rules["windows"] or np.isfinite(self.fleet["max_hours"]).any()
        self.locations = self.network.sites["location"].astype(np.int64)
        self.type_ids = [vehicle_type.id for vehicle_type in scenario.fleet]
        self.depots = len(scenario.depots)
        self.most_open = min(scenario.max_open_depots or self.depots, self.depots)
        self.ids = [site.id for site in (*scenario.depots, *stops)]
        self._id_array = np.array(self.ids, dtype=object)
        self.customers = np.arange(self.depots, len(self.ids), dtype=np.uint32)
        self.size = len(self.customers)
        self.ties = np.array([stage.numbers.get(stop.road_id, UNTIED) for stop in stops], np.int64)
        self.is_tied, self.based = bool((self.ties != UNTIED).any()), stage.based
        self.demand = float(self.network.sites["demand"].sum())
        orders = network.sites[self.depots :]
        self.is_day = form_of(scenario) is Form.DAY
        # By customer: whether its order may go by carrier, and its weight for a vehicle.
        self.optional = column_of(orders, "may_go_by_carrier", 0) > 0
        deliveries, pickups = (
            column_of(orders, "delivery", orders["demand"]),
            column_of(orders, "pickup", 0),
        )
        self.loads = deliveries if deliveries.sum() >= pickups.sum() else pickups
        self.vehicle_load = float(self.loads.sum()) if self.is_day else self.demand
        # What no carrier and no other period takes off the depots and the vehicles.
        movable, self.has_movable = scenario.days.numbers[label], bool(scenario.days.movable)
        avoidable = self.optional | np.array([stop.id in movable for stop in stops], bool)
        self.least_size = int((~avoidable).sum())
        self.least_demand = (
            self.demand - orders["demand"][avoidable].sum() if self.least_size else 0.0
        )
        self.least_load = float(self.loads[~avoidable].sum())
        self.depot_rooms = _rooms(network.depots, self.fleet, bool(pickups.any()))
        self.depot_capacities = _fillable(
            self.network.sites["demand"][self.depots :], self.depot_rooms
        )
        self.forced = network.depots["must_open"].copy()
        self.most_routes = int(network.rules["vehicles"])
        self.held: np.ndarray | None = None  # the vehicles that `with_fleet` has left it

    def with_fleet(self, vehicles: np.ndarray) -> "Period":
        """Give this period with at most so many `vehicles_used`. Its giant tours are ours."""
        own, types = copy(self), len(self.fleet)
        own.fleet, own.held = self.fleet.copy(), vehicles
        own.fleet["count"] = np.minimum(self.fleet["count"], vehicles[:types])
        own.network = self.network._replace(fleet=own.fleet)
        own.most_routes = min(self.most_routes, int(own.fleet["count"].sum()))
        bases = vehicles[types:].reshape(self.depots, len(self.based))
        return own.with_bases(self.based, bases) if len(self.based) else own

    def with_bases(self, types: np.ndarray, counts: np.ndarray) -> "Period":
        """Give this period with only so many vehicles of these types at each depot."""
        own, bases = copy(self), np.full((self.depots, len(self.fleet)), self.size)
        bases[:, types], rules = counts, np.array([self.network.rules])[0]
        rules["has_bases"] = True
        own.network = self.network._replace(bases=bases, rules=rules)
        return own

    @cached_property
    def most_stops(self) -> float:
        """How many average customers fit one vehicle."""
        return self.size * min(1.0, self.typical_capacity / (self.vehicle_load or 1e-300))

    @cached_property
    def typical_leg(self) -> tuple[float, float]:
        """The km and hours to a near customer, with a share of those from the nearest depot."""
        network, customers = self.network, self.customers
        home = network.km_in[self.locations[customers], : self.depots].min(axis=1).mean()
        km = self.to_neighbours(network.km, LEG_NEIGHBOURS).mean()
        km += home / 2 / self.most_stops
        service = network.sites["service_hours"][customers].mean()
        return km, km * network.rules["hours_per_km"] + SERVICE_SHARE * service

    def to_neighbours(self, matrix: np.ndarray, count: int) -> np.ndarray:
        """From each customer to the first `count` on its list, of which it is one itself."""
        near = self.network.neighbours[self.customers, :count]
        return matrix[self.locations[self.customers, None], self.locations[near]]

    def depots_used(self, giant_tours: np.ndarray) -> np.ndarray:
        """A giant tour's depots and those that must open, as flags; a row of them for each row."""
        used = np.tile(self.forced, (*giant_tours.shape[:-1], 1))
        starts = np.nonzero((giant_tours >= 0) & (giant_tours < self.depots))
        used[(*starts[:-1], giant_tours[starts])] = True
        return used

    def vehicles_used(self, giant_tours: np.ndarray) -> np.ndarray:
        """Count a giant tour's routes of each type, and then each depot's of the `based` types.

        There is a row of counts for each row.
        """
        lead = giant_tours.shape[:-1]
        used = np.zeros((*lead, self.depots if len(self.based) else 1, len(self.fleet)), np.int64)
        *rows, starts = np.nonzero((giant_tours >= 0) & (giant_tours < self.depots))
        types = np.maximum((giant_tours[(*rows, starts + 1)] >> SITE_BITS) - 1, 0)
        depots = giant_tours[(*rows, starts)] * (len(self.based) > 0)
        np.add.at(used, (*rows, depots, types), 1)
        if not len(self.based):
            return used[..., 0, :]
        return np.append(used.sum(axis=-2), used[..., self.based].reshape(*lead, -1), axis=-1)

    def homes(self, giant_tours: np.ndarray) -> np.ndarray:
        """Give each tied visit's depot, and `UNTIED` for the others and for those not driven.

        There is a row for each row.
        """
        homes = np.full((*giant_tours.shape[:-1], self.size), UNTIED, np.int16)
        is_stop = giant_tours >= self.depots
        starts = np.maximum.accumulate(~is_stop * np.arange(giant_tours.shape[-1]), axis=-1)
        *rows, stops = np.nonzero(is_stop)
        visits = (giant_tours[(*rows, stops)] & SITE_MASK) - self.depots
        homes[(*rows, visits)] = giant_tours[(*rows, starts[(*rows, stops)])]
        return np.where(self.ties == UNTIED, UNTIED, homes).astype(np.int16)

    def homes_under(self, territories: np.ndarray) -> np.ndarray:
        """Give the `homes` that some territories ask for; a row of them for each row."""
        return np.where(self.ties == UNTIED, UNTIED, territories[..., self.ties])

    def design_hashes(self, giant_tours: np.ndarray) -> np.ndarray:
        """Give each row a whole number, which is the same if its homes and its bases are."""
        counts = self.vehicles_used(giant_tours)[:, len(self.fleet) :]
        figures = np.hstack([self.homes(giant_tours), counts]) if self.is_tied else counts
        return figures @ _hash_factors(figures.shape[1]) % 2**40

    def depot_ids(self, flags: np.ndarray) -> list[str]:
        return [self.ids[depot] for depot in np.flatnonzero(flags)]

    def split(self, giant_tour: np.ndarray) -> list[np.ndarray]:
        """Each route as its depot and then its customers."""
        sites = giant_tour[giant_tour >= 0]
        starts = np.flatnonzero(sites < self.depots).tolist()
        return [sites[start:end] for start, end in pairwise([*starts, len(sites)])]

    def routes(self, giant_tour: np.ndarray) -> list[Route]:
        """A giant tour's routes, in the order of their depots and first customers."""
        sites = giant_tour[giant_tour >= 0]
        ids = tuple(self._id_array[sites & SITE_MASK])
        starts = np.flatnonzero(sites < self.depots)
        types = (sites[starts + 1] >> SITE_BITS) - 1
        reloads = np.flatnonzero(sites & RELOAD_BIT).tolist()
        bounds = np.column_stack([starts, np.append(starts, len(sites))[1:], types])
        return [
            Route(
                ids[start],
                ids[start + 1 : end],
                self.type_ids[vehicle_type],
                tuple(k - start - 1 for k in reloads if start + 1 < k < end),
            )
            for start, end, vehicle_type in bounds[
                np.lexsort([sites[starts + 1], sites[starts]])
            ].tolist()
        ]

    def by_carrier(self, giant_tour: np.ndarray) -> tuple[str, ...]:
        return tuple(self._id_array[np.sort(carried_sites(giant_tour))])

    def plan(self, giant_tour: np.ndarray, depots: Sequence[str]) -> PeriodPlan:
        return PeriodPlan(self.label, depots, self.routes(giant_tour), self.by_carrier(giant_tour))

    def giant_tour(self, routes: Sequence[Route], by_carrier: Sequence[str] = ()) -> np.ndarray:
        """The giant tour of some routes, less unknown or repeated customers and unknown depots."""
        depots = {depot_id: site for site, depot_id in enumerate(self.ids[: self.depots])}
        unserved = {self.ids[site]: site for site in self.customers.tolist()}
        sites = []
        for route in routes:
            if route.depot in depots and any(stop in unserved for stop in route.customers):
                sites.append(depots[route.depot])
                known = self.rich and route.vehicle in self.type_ids
                bits = (self.type_ids.index(route.vehicle) + 1) << SITE_BITS if known else 0
                for number, trip in enumerate(route.trips):
                    own = [unserved.pop(stop) + bits for stop in trip if stop in unserved]
                    sites += [site + RELOAD_BIT * (number > 0) for site in own[:1]] + own[1:]
        sites += [CARRIED - unserved.pop(name) for name in by_carrier if name in unserved]
        return np.array(sites, dtype=np.int32)


def carried_sites(giant_tour: np.ndarray) -> np.ndarray:
    """List the sites of a giant tour's orders that go by carrier."""
    return CARRIED - giant_tour[giant_tour <= CARRIED]


def prepare_periods(scenario: Scenario, threads: Threads | None = None) -> list[Period]:
    threads, locations = threads or Threads(), locations_by_period(scenario)
    distinct = list(dict.fromkeys(locations))
    roads = dict(zip(distinct, threads.map(partial(build_roads, scenario), distinct), strict=True))
    own_roads, tariffs = [roads[own] for own in locations], period_tariffs(scenario)
    parts = list(zip(scenario.periods, own_roads, tariffs, _stage_ties(scenario), strict=True))
    return threads.map(lambda own: Period(scenario, *own), parts)


def _stage_ties(scenario: Scenario) -> Iterator[StageTies]:
    based = np.flatnonzero([needs_bases(scenario, vehicle) for vehicle in scenario.fleet])
    by_period = [
        based if len(stage) > 1 else based[:0] for stage in scenario.stage_spans for _ in stage
    ]
    return map(StageTies, tie_numbers(scenario), by_period)


@cache
def _hash_factors(count: int) -> np.ndarray:
    return np.random.default_rng(0).integers(2**40, size=count)


def _rooms(depots: np.ndarray, fleet: np.ndarray, has_pickups: bool) -> np.ndarray:
    """Give each depot's capacity, or what the routes that may leave it carry if that is less."""
    rooms, carried = depots["capacity"], daily_capacities(fleet) * (2 if has_pickups else 1)
    leaves = (fleet["home"] == NO_HOME) | (fleet["home"] == np.arange(len(depots))[:, None])
    if not leaves.all():
        rooms = np.minimum(rooms, leaves @ (fleet["count"] * carried))
    return np.minimum(rooms, depots["max_routes"] * np.where(leaves, carried, 1e-300).max(axis=1))


def _fillable(demands: np.ndarray, capacities: np.ndarray) -> np.ndarray:
    """The depots' capacities, less what whole orders are sure to leave empty."""
    orders = np.sort(demands)
    most_orders = np.searchsorted(orders.cumsum(), capacities, side="right")
    fillable = np.append(0, orders[::-1].cumsum())[most_orders]
    if orders.any() and not (orders % 1).any():
        unit = np.gcd.reduce(orders.astype(np.int64))
        fillable = np.minimum(fillable, np.floor(capacities / unit) * unit)
    fillable = np.minimum(capacities, fillable * (1 + 1e-10))
    return np.where(most_orders < len(orders), fillable, capacities)
