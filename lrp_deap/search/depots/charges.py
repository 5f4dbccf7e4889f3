"""What the estimate charges for serving each group of customers from each depot."""

import numpy as np

from lrp_deap.costs.pricing import route_value
from lrp_deap.costs.records import column_of
from lrp_deap.costs.segments import new_segment
from lrp_deap.kernels.compiling import uncompiled
from lrp_deap.search.depots.groups import Groups
from lrp_deap.search.period.period import Period
from lrp_deap.search.period.weighted import WeightedPeriod

STEM_SHARE = 0.75  # the share of a trip out and back that passes no other stop
PARTLY_OUT_OF_REACH = 3.0  # times its charge, added where a depot cannot serve some of a group


def group_charges(weighted: WeightedPeriod, groups: Groups) -> np.ndarray:
    """Give the charges by depot and group. The cheapest types serve as far as their counts go."""
    period = weighted.period
    if not period.size:
        return np.zeros_like(groups.trip_km)
    charges, routes = _by_type(weighted, groups)
    total = charges[0] if len(charges) == 1 else _mixed(period, groups, charges, routes)
    at_depot, prices = weighted.per_unit[:, None] * groups.demand, carrier_charges(weighted, groups)
    strained = total * (1 + PARTLY_OUT_OF_REACH * groups.out_of_reach**2) + at_depot
    # The carrier takes those of its orders that a depot cannot reach.
    far = groups.out_of_reach * np.isfinite(prices)
    shared = (1 - far) * (total + at_depot) + far * np.nan_to_num(prices)
    return np.where(np.isfinite(prices), shared, strained)


def carrier_charges(weighted: WeightedPeriod, groups: Groups) -> np.ndarray:
    """Give the carrier's charge for each group. It is infinite for those that must be driven."""
    own = weighted.period.network.rules["repeats"] * groups.carrier @ weighted.weights
    return np.append(np.full(len(groups.demand) - len(own), np.inf), own)


def _by_type(weighted: WeightedPeriod, groups: Groups) -> tuple[np.ndarray, np.ndarray]:
    """Give the charges, and the routes for each customer, by type, depot and group."""
    period, rates = weighted.period, weighted.rates[:, None, None]
    value, segment = uncompiled(route_value), uncompiled(new_segment)
    pace = period.fleet["pace"][:, None, None]
    trip_hours, stop_hours = (
        pace * groups.trip_travel,
        groups.service_hours + pace * groups.hop_travel,
    )
    driven = _driven_share(period)
    trip = value(rates, segment(km=driven * groups.trip_km, duration=driven * trip_hours))
    # More routes shorten the queue on each. This many balance that against the trips.
    paying = np.sqrt(rates["latency"] * stop_hours / 2 / np.maximum(trip, 1e-200))
    paying = np.minimum(paying, period.most_routes / period.size)
    trips, needed = _routes_needed(period, groups, trip_hours, stop_hours)
    routes = np.clip(np.maximum(needed, paying), 1 / period.size, 1)
    queueing = groups.customers * stop_hours * (1 / routes - 1) / 2
    # Serving the customers costs the same from every depot, so it matters only among types, and
    # against a carrier.
    compares = len(rates) > 1 or len(groups.carrier) > 0
    served = groups.customers * compares
    # A route's further trips each drive out and back again, and delay all that follow them.
    further = groups.customers * np.maximum(np.minimum(trips, 1) - routes, 0)
    reload_hours = trip_hours + column_of(period.fleet, "reload_hours", 0)[:, None, None]
    rest = segment(
        stops=served,
        load=groups.demand * compares,
        km=served * groups.hop_km + further * groups.trip_km,
        duration=served * stop_hours + further * reload_hours,
        load_km=groups.load_km,
        latency=groups.latency + queueing + further * reload_hours / routes / 2,
    )
    return groups.customers * routes * trip + value(rates, rest, 0), routes


def _routes_needed(
    period: Period, groups: Groups, trip_hours: np.ndarray, stop_hours: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Give the share of a trip that each customer fills, and of a route by the tightest limit."""
    vehicle, customers = period.fleet[:, None, None], np.maximum(groups.customers, 1)
    capacity, driven = vehicle["capacity"], _driven_share(period)
    loads = np.clip(period.depot_capacities[:, None], 1e-9 * capacity, capacity)
    trips = np.maximum(
        groups.load / customers / loads, groups.volume / customers / vehicle["volume"]
    )
    most_trips, reload = column_of(vehicle, "max_trips", 1), column_of(vehicle, "reload_hours", 0)
    hours = np.minimum(vehicle["max_hours"], _working_day(period, trip_hours))
    stem_hours, stem_km = STEM_SHARE * trip_hours, STEM_SHARE * groups.trip_km
    reloads = trips * (most_trips > 1)
    needs = [
        trips / most_trips,
        1 / vehicle["max_stops"],
        stop_hours / np.maximum(hours - driven * stem_hours, 1e-200),
        groups.hop_km / np.maximum(vehicle["max_km"] - driven * stem_km, 1e-200),
        (stop_hours + reloads * (stem_hours + reload)) / np.maximum(hours + reload, 1e-200),
        (groups.hop_km + reloads * stem_km) / vehicle["max_km"],
    ]
    return trips, np.max(np.broadcast_arrays(*needs), axis=0)


def _driven_share(period: Period) -> np.ndarray:
    """Give the share of the way out and back that each type drives on its last trip."""
    return np.where(column_of(period.fleet, "returns", True), 1.0, 0.5)[:, None, None]


def _working_day(period: Period, trip_hours: np.ndarray) -> np.ndarray:
    """Give the hours in a shift for which a depot is open, and windows are left to serve."""
    depots, last = period.network.sites[: period.depots, None], period.network.sites["latest"]
    ends = np.minimum(depots["latest"], last[period.depots :].max() + trip_hours / 2)
    vehicle = period.fleet[:, None, None]
    ends = np.minimum(ends, column_of(vehicle, "shift_end", np.inf))
    return ends - np.maximum(depots["earliest"], column_of(vehicle, "shift_start", 0))


def _mixed(period: Period, groups: Groups, charges: np.ndarray, routes: np.ndarray) -> np.ndarray:
    fleet = period.fleet
    needed = routes.min(axis=1) @ groups.customers  # if the type did all the work
    shares = np.minimum(groups.served, (fleet["count"] / needed)[:, None, None])
    order = np.argsort(charges, axis=0, kind="stable")
    covered = np.minimum(1, np.take_along_axis(shares, order, axis=0).cumsum(axis=0))
    total = (np.diff(covered, axis=0, prepend=0) * np.take_along_axis(charges, order, axis=0)).sum(
        axis=0
    )
    # What is left goes to the dearest type that serves any of the group.
    usable = (groups.served > 0) | ~groups.served.any(axis=0)
    return total + (1 - covered[-1]) * np.where(usable, charges, 0).max(axis=0)
