"""One period of a scenario, prepared for the search."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from lrp_deap.costs.pricing import Tariff, period_tariffs
from lrp_deap.costs.records import NO_HOME, column_of, daily_capacities
from lrp_deap.kernels.locations import locations_by_period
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


class Period:
    """A period's network, the sizes that scale the search, and giant tours in terms of ids."""

    def __init__(self, scenario: Scenario, label: str, roads: Roads, tariff: Tariff) -> None:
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
        # What no carrier takes off the depots and the vehicles.
        self.least_size = int((~self.optional).sum())
        self.least_demand = (
            self.demand - orders["demand"][self.optional].sum() if self.least_size else 0.0
        )
        self.least_load = float(self.loads[~self.optional].sum())
        self.depot_rooms = _rooms(network.depots, self.fleet, bool(pickups.any()))
        self.depot_capacities = _fillable(
            self.network.sites["demand"][self.depots :], self.depot_rooms
        )
        self.forced = network.depots["must_open"].copy()
        self.most_routes = int(network.rules["vehicles"])

    def with_fleet(self, fleet: np.ndarray) -> "Period":
        """Give this period with at most so many vehicles of each type. Its giant tours are ours."""
        own = copy(self)
        own.fleet = self.fleet.copy()
        own.fleet["count"] = np.minimum(self.fleet["count"], fleet)
        own.network = self.network._replace(fleet=own.fleet)
        own.most_routes = min(self.most_routes, int(own.fleet["count"].sum()))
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
        """Count a giant tour's routes of each vehicle type; a row of counts for each row."""
        used = np.zeros((*giant_tours.shape[:-1], len(self.fleet)), np.int64)
        *rows, starts = np.nonzero((giant_tours >= 0) & (giant_tours < self.depots))
        types = np.maximum((giant_tours[(*rows, starts + 1)] >> SITE_BITS) - 1, 0)
        np.add.at(used, (*rows, types), 1)
        return used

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
    parts = list(zip(scenario.periods, own_roads, tariffs, strict=True))
    return threads.map(lambda own: Period(scenario, *own), parts)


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
