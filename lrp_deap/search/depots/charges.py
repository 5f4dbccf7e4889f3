"""What the estimate charges for serving each group of customers from each depot."""

import numpy as np

from lrp_deap.kernels.fleet import NO_HOME
from lrp_deap.search.depots.groups import Groups
from lrp_deap.search.period.period import Period
from lrp_deap.search.period.weighted import WeightedPeriod

IDLE_DRIVING = 0.75  # the share of a trip out and back that passes no other stop
PARTLY_BARRED = 3.0  # added where a depot cannot serve some of a group, as a multiple of its charge
DEPOTS_IN_USE = 3  # a type with a home is taken to face so small a part of the work


def group_charges(weighted: WeightedPeriod, groups: Groups) -> np.ndarray:
    """By depot and group. The cheapest types serve what they can, as far as their counts go."""
    period = weighted.period
    if not period.size:
        return np.zeros_like(groups.trip_km)
    charges, routes = _by_type(weighted, groups)
    total = charges[0] if len(charges) == 1 else _mixed(period, groups, charges, routes)
    return total * (1 + PARTLY_BARRED * groups.out_of_reach**2)


def _by_type(weighted: WeightedPeriod, groups: Groups) -> tuple[np.ndarray, np.ndarray]:
    """The charges and the routes for each customer, by type, depot and group."""
    period, (cost, time, co2) = weighted.period, weighted.weights
    kind, customers = period.fleet[:, None, None], np.maximum(groups.customers, 1)
    per_km, per_hour = (
        cost * kind["cost_per_km"] + co2 * kind["co2_per_km"],
        cost * kind["cost_per_hour"],
    )
    trip_hours = kind["pace"] * groups.trip_travel
    stop_hours = groups.service_hours + kind["pace"] * groups.hop_travel
    trip = cost * kind["fixed_cost"] + per_km * groups.trip_km + per_hour * trip_hours
    shift = np.minimum(kind["max_hours"], _working_day(period, trip_hours))
    loads = np.clip(period.depot_capacities[:, None], 1e-9 * kind["capacity"], kind["capacity"])
    # The routes for each customer: what some limit needs, or what waiting makes pay.
    paying = np.sqrt(time * stop_hours / 2 / np.maximum(trip, 1e-200))
    needs = [
        groups.demand / customers / loads,
        groups.volume / customers / kind["volume"],
        1 / kind["max_stops"],
        stop_hours / np.maximum(shift - IDLE_DRIVING * trip_hours, 1e-200),
        groups.hop_km / np.maximum(kind["max_km"] - IDLE_DRIVING * groups.trip_km, 1e-200),
        np.minimum(paying, period.network.rules["vehicles"] / period.size),
    ]
    routes = np.clip(np.max(np.broadcast_arrays(*needs), axis=0), 1 / period.size, 1)
    each = routes * trip + time * stop_hours * (1 / routes - 1) / 2
    if len(kind) > 1:  # between customers too, one type costs more than another
        each += per_km * groups.hop_km + per_hour * stop_hours
    loaded = co2 * kind["co2_per_load_km"] * groups.load_km
    return groups.customers * each + time * groups.waiting + loaded, routes


def _working_day(period: Period, trip_hours: np.ndarray) -> np.ndarray | float:
    """The hours from a depot's opening until it closes, or until the last window is served."""
    if not period.rich:
        return np.inf
    depots, last = period.network.sites[: period.depots, None], period.network.sites["latest"]
    ends = np.minimum(depots["latest"], last[period.depots :].max() + trip_hours / 2)
    return ends - depots["earliest"]


def _mixed(period: Period, groups: Groups, charges: np.ndarray, routes: np.ndarray) -> np.ndarray:
    fleet = period.fleet
    needed = routes.min(axis=1) @ groups.customers  # if the type did all the work
    needed /= np.where(fleet["home"] == NO_HOME, 1, min(DEPOTS_IN_USE, period.depots))
    shares = np.minimum(groups.served, (fleet["count"] / needed)[:, None, None])
    order = np.argsort(charges, axis=0, kind="stable")
    covered = np.minimum(1, np.take_along_axis(shares, order, axis=0).cumsum(axis=0))
    total = (np.diff(covered, axis=0, prepend=0) * np.take_along_axis(charges, order, axis=0)).sum(
        axis=0
    )
    # What is left goes to the dearest type that serves any of the group.
    usable = (groups.served > 0) | ~groups.served.any(axis=0)
    return total + (1 - covered[-1]) * np.where(usable, charges, 0).max(axis=0)
