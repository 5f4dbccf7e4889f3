"""Today's routes from an order history, with the order of stops and the type that it leaves out."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from lrp_deap.kernels.tours import shortest_order
from lrp_deap.model.driven import driven_route
from lrp_deap.model.history import todays_routes
from lrp_deap.model.limits import exceeds
from lrp_deap.model.notices import warn
from lrp_deap.model.objectives import drive
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.plan import Route
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle
from lrp_deap.progress import counted


def given_routes(today: Scenario) -> dict[str, list[Route]]:
    """Give, by period, the routes of the visits that have a `today_route`."""
    routes, repeated = defaultdict(list), list[Customer]()
    given = todays_routes(today.customers)
    taken: dict[str, Counter[str | None]] = defaultdict(Counter)  # each period's routes, by type
    # Routes whose type is known take their vehicles first.
    for key in counted(sorted(given, key=lambda key: not _named_types(given[key])), "Today"):
        (period, depot, _), stops = key, given[key]
        route = _route(today, today.depots_by_id[depot], stops, taken[period])
        routes[period].append(route)
        taken[period][route.vehicle] += 1
        firsts = {stop.road_id: stop for stop in stops[::-1]}
        repeated += [s for s in stops if s is not firsts[s.road_id] and s.today_stop is None]
    if repeated:
        warn(
            f"{repeated[0].place}: its route has another row for this customer. Each of the "
            f"{len(repeated):,} such rows is a stop of its own today, with its own service and "
            "waiting. Give them one today_stop if they were one visit."
        )
    return routes


def _named_types(stops: list[Customer]) -> set[str]:
    return {stop.today_vehicle for stop in stops if stop.today_vehicle}


def _route(
    today: Scenario, depot: Depot, stops: list[Customer], taken: Counter[str | None]
) -> Route:
    """Of the two directions of the shortest order, the better one is taken."""
    named = _named_types(stops)
    types = [k for k in today.vehicles if k.id in named] or today.running_fleet or today.fleet
    orders = {
        k.returns: _orders(today, depot, stops, k) for k in {k.returns: k for k in types}.values()
    }
    options = [(k, Route(depot.id, own, k.id)) for k in types for own in orders[k.returns]]
    if len(options) == 1:
        return options[0][1]
    return min(options, key=lambda option: _rank(today, stops, taken[option[0].id], *option))[1]


def _orders(
    today: Scenario, depot: Depot, stops: list[Customer], vehicle: Vehicle
) -> list[list[str]]:
    if stops[0].today_stop is not None or len(stops) == 1:
        return [[stop.id for stop in sorted(stops, key=lambda stop: stop.today_stop or 0)]]
    sites: Sequence[Depot | Customer] = [depot, *stops]
    there_and_back = ([end for other in sites for end in (site, other)] for site in sites)
    km = np.array([today.legs(path, vehicle)[0][::2] for path in there_and_back], float)
    km[:, 0] *= 1 if vehicle.returns else np.nan
    km = np.nan_to_num(km, posinf=np.inf)
    order = shortest_order(km)
    lengths = [km[[0, *own], [*own, 0]].sum() for own in (order, order[::-1])]
    directions = [order] if exceeds(lengths[1], lengths[0]) else [order, order[::-1]]
    return [[sites[row].id for row in own] for own in directions]


def _rank(
    today: Scenario, stops: list[Customer], taken: int, vehicle: Vehicle, route: Route
) -> tuple[float, ...]:
    """A type must carry the load, or come nearest to it, and be able to make the trip.

    `taken` of its vehicles are already out in this period. One that the firm would have to buy is
    dearer by its ownership for a period.
    """
    journey, period = drive(today, stops[0].period, route), stops[0].period
    loads = (max(journey.leg_loads), vehicle.capacity), (journey.volume, vehicle.volume)
    overload = max(load / (room or math.inf) * exceeds(load, room) for load, room in loads)
    is_barred = vehicle.depot not in (None, route.depot) or exceeds(journey.km, vehicle.max_km)
    is_barred |= not all(stop.allows_vehicle(vehicle) for stop in stops)
    is_barred |= exceeds(taken + 1, vehicle.count)
    cost = sum(journey.costs.values())
    if taken >= vehicle.owned:
        cost += vehicle.ownership_cost / sum(map(today.repeats_of, today.periods))
    faults = driven_route(today, period, route).violations
    return overload, is_barred, float(f"{cost:.10g}"), len(faults), journey.co2
