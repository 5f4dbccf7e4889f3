"""Customers whom no permitted vehicle can serve from any permitted depot, and why not."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace
from functools import cached_property
from itertools import product
from operator import attrgetter
from typing import NamedTuple

from lrp_deap.model.clock import clock_time
from lrp_deap.model.limits import exceeds
from lrp_deap.model.parts import Customer, Depot, Site
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle

Pair = tuple[Depot, Vehicle]
# All that decides which pairs can serve a customer, but for the size of its order.
_terms = attrgetter(
    *(
        f.name
        for f in fields(Customer)
        if f.compare and f.name not in ("period", "demand", "volume")
    )
)


class Visit(NamedTuple):
    """A trip to one customer alone, or a lower bound on any trip that includes it."""

    depot: Depot
    vehicle: Vehicle
    km: float
    there: float  # hours
    back: float


def depot_room(depot: Depot) -> float:
    return math.inf if depot.capacity is None else depot.capacity


def unservable(
    scenario: Scenario, period: str, customers: list[Customer], reached: dict[object, Pair]
) -> Iterator[str]:
    """`reached` has what served a customer on the same terms in another period."""
    when = f' in period "{period}"' if len(scenario.periods) > 1 else ""
    limited = scenario.has_clock or any(
        vehicle.max_hours or vehicle.max_km for vehicle in scenario.fleet
    )
    limited = limited or bool(scenario.distances or scenario.durations)
    pairs = _pairs(scenario)
    ways = _Ways(scenario, list(scenario.customers_in(period).values()))
    for customer in customers:
        terms = _terms(customer), scenario.service_minutes_of(customer) * limited
        if (known := reached.get(terms)) and _carries(customer, known):
            continue
        serving = (
            pair
            for pair in pairs
            if _permits(scenario, customer, pair)
            and _carries(customer, pair)
            and not (limited and _obstacle(scenario, customer, ways.direct(customer, *pair)))
        )
        if found := next(serving, None):
            reached[terms] = found
        elif cause := _beyond_radius(scenario, customer):
            yield f"{customer.place}: {cause}"
        else:
            permitted = [pair for pair in pairs if _permits(scenario, customer, pair)]
            if carrying := [pair for pair in permitted if _carries(customer, pair)]:
                bounds = [ways.shortest(customer, *pair) for pair in carrying]
                obstacles = [_obstacle(scenario, customer, visit) for visit in bounds]
                if all(obstacles):
                    nearest = max(filter(None, obstacles))
                    yield f'{customer.place}, period "{period}": {nearest.words}'
            elif not permitted and any(
                _permits(scenario, replace(customer, pickup=0), pair) for pair in pairs
            ):
                yield (
                    f'{customer.place}, column "pickup": no vehicle that may serve it returns to '
                    "its depot. Set returns to yes for one, or give the order a carrier_cost."
                )
            else:
                yield f"{customer.place}{_too_large(customer, permitted, when)}"


def serving_depots(scenario: Scenario, customer: Customer) -> set[str]:
    """Give the depots from which some vehicle may serve and can carry an order, given the time."""
    return {
        pair[0].id
        for pair in _pairs(scenario)
        if _permits(scenario, customer, pair) and _carries(customer, pair)
    }


def _pairs(scenario: Scenario) -> list[Pair]:
    pairs = product(scenario.usable_depots, scenario.running_fleet)
    return [(depot, vehicle) for depot, vehicle in pairs if vehicle.depot in (None, depot.id)]


def _permits(scenario: Scenario, customer: Customer, pair: Pair) -> bool:
    return scenario.may_serve(pair[0], customer) and customer.allows_vehicle(pair[1])


def _beyond_radius(scenario: Scenario, customer: Customer) -> str:
    depots = [depot for depot in scenario.usable_depots if customer.allows_depot(depot.id)]
    if not depots or any(scenario.is_within_radius(depot, customer) for depot in depots):
        return ""
    depot = min(depots, key=lambda d: scenario.leg(d, customer)[0] - (d.radius_km or 0))
    return (
        f"is beyond the radius_km of every depot that may serve it. It is "
        f'{scenario.leg(depot, customer)[0]:.4g} km from "{depot.id}", whose radius_km is '
        f"{depot.radius_km:g}. Raise that, or give the order a carrier_cost."
    )


def _carries(customer: Customer, pair: Pair) -> bool:
    depot, vehicle = pair
    return not (
        exceeds(max(customer.demand, customer.pickup), vehicle.capacity)
        or exceeds(customer.volume, vehicle.volume)
        or exceeds(customer.throughput, depot.capacity)
    )


def _too_large(customer: Customer, pairs: list[Pair], when: str) -> str:
    if not pairs:
        return (
            ": none of the vehicles that may serve it leaves from a depot that may serve it, or "
            "those that do have a count of 0."
        )
    vehicles = [vehicle for _, vehicle in pairs]
    best = max(vehicles, key=lambda vehicle: vehicle.share_carried(customer))
    one = "one vehicle" if best.id is None else "any permitted vehicle"
    for column, key in (("demand", "capacity"), ("pickup", "capacity"), ("volume", "volume")):
        if exceeds(size := getattr(customer, column), room := getattr(best, key)):
            return (
                f', column "{column}": {size:.10g}{when} is more than {one} carries ({room:.10g}). '
                f"Split the order or raise {best.key(key)}; the setting split_orders splits it."
            )
    largest = max(depot_room(depot) for depot, vehicle in pairs if vehicle is best)
    return (
        f', column "demand": {customer.throughput:.10g}{when} is more than any depot\'s capacity '
        f"({largest:.10g}). Raise a depot's capacity."
    )


class _Obstacle(NamedTuple):
    """The greatest one is that of the vehicle which comes nearest to serving the customer."""

    stage: int
    margin: float  # below 0
    words: str


def _obstacle(scenario: Scenario, customer: Customer, visit: Visit) -> _Obstacle | None:
    depot, vehicle = visit.depot, visit.vehicle
    service = scenario.service_minutes_of(customer) / 60
    if math.isinf(hours := visit.there + service + visit.back):
        words = "is unreachable from every depot, or has no way back."
        return _Obstacle(0, 0, f"{words} Add its roads to distances and durations.")
    if (limit := vehicle.max_km) and exceeds(visit.km, limit):
        words = (
            f"is beyond every permitted vehicle's range: the shortest visit is {visit.km:.4g} km"
        )
        return _Obstacle(1, limit - visit.km, f"{words}, and {vehicle.key('max_km')} is {limit:g}.")
    if (limit := vehicle.max_hours) and exceeds(hours, limit):
        words = f"the shortest visit takes {hours:.4g} h, {hours - limit:.4g} h more than"
        return _Obstacle(2, limit - hours, f"{words} {vehicle.key('max_hours')} ({limit:g}).")
    (opens, closes), (earliest, latest) = scenario.window(depot), scenario.window(customer)
    (starts, ends), leaves = vehicle.shift, max(opens, vehicle.shift[0])
    if exceeds(start := max(leaves + visit.there, earliest), latest):
        words = f"its window closes at {clock_time(60 * latest)}, before anyone can get there"
        soonest = f'The earliest is {clock_time(60 * start)}, from "{depot.id}".'
        soonest += f" It leaves at {vehicle.key('shift_start')}." * (starts > opens)
        return _Obstacle(3, latest - start, f"{words}. {soonest}")
    if exceeds(home := start + service + visit.back, ends):
        words = f"no shift can serve it: a route ends at {clock_time(60 * home)} at best, after"
        shift_end = f"{vehicle.key('shift_end')} ({clock_time(60 * ends)})"
        return _Obstacle(4, ends - home, f"{words} {shift_end}.")
    if vehicle.returns and exceeds(home, closes):
        words = f'a vehicle is home at {clock_time(60 * home)} at best, after "{depot.id}" closes'
        return _Obstacle(4, closes - home, f"{words} at {clock_time(60 * closes)}.")
    return None


class _Ways:
    """On roads, a way past other customers may be the quicker one, or the only one."""

    def __init__(self, scenario: Scenario, customers: list[Customer]) -> None:
        self._scenario, self._customers = scenario, customers

    def direct(self, customer: Customer, depot: Depot, vehicle: Vehicle) -> Visit:
        out, back = self._leg(depot, customer, vehicle), self._leg(customer, depot, vehicle)
        back = back if vehicle.returns else (0.0, 0.0)
        return Visit(depot, vehicle, out[0] + back[0], out[1], back[1])

    def shortest(self, customer: Customer, depot: Depot, vehicle: Vehicle) -> Visit:
        scenario, direct = self._scenario, self.direct(customer, depot, vehicle)
        if scenario.distances is scenario.durations is None and scenario.rounding == "none":
            return direct
        km_out, km_back, there, back = (ways[customer.id] for ways in self._detours)
        if not vehicle.returns:
            km_back = back = 0.0
        return direct._replace(km=km_out + km_back, there=there, back=back)

    @cached_property
    def _detours(self) -> tuple[dict[str, float], ...]:
        """From any depot and for the fastest type: the km there and back, and then the hours."""
        scenario = self._scenario
        fastest = min(
            scenario.fleet, key=lambda k: k.duration_factor if scenario.durations else -k.speed_kmh
        )

        def ways(column: int, outward: bool) -> dict[str, float]:
            def length(a: Site, b: Site) -> float:
                serving = 0.0
                if column and isinstance(a, Customer):
                    serving = scenario.service_minutes_of(a) / 60
                return self._leg(*((a, b) if outward else (b, a)), fastest)[column] + serving

            return _shortest_ways(scenario.usable_depots, self._customers, length)

        km = [dict.fromkeys((customer.id for customer in self._customers), 0.0)] * 2
        if any(vehicle.max_km for vehicle in scenario.fleet):
            km = [ways(0, True), ways(0, False)]
        return *km, ways(1, True), ways(1, False)

    def _leg(self, start: Site, end: Site, vehicle: Vehicle) -> tuple[float, float]:
        leg = self._scenario.leg(start, end, vehicle)
        return (math.inf, math.inf) if math.inf in leg else leg


def _shortest_ways(
    depots: Sequence[Site], customers: list[Customer], length: Callable[[Site, Site], float]
) -> dict[str, float]:
    """Dijkstra's algorithm from all depots at once."""
    ways = {stop.id: min(length(depot, stop) for depot in depots) for stop in customers}
    waiting = sorted(customers, key=lambda stop: -ways[stop.id])
    while waiting:
        nearest = waiting.pop()
        for stop in waiting:
            if ways[nearest.id] < ways[stop.id]:
                ways[stop.id] = min(ways[stop.id], ways[nearest.id] + length(nearest, stop))
        waiting.sort(key=lambda stop: -ways[stop.id])
    return ways
