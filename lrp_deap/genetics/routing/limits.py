"""Limits that a search may set itself beside the scenario's, and how near a plan comes to them."""

from collections.abc import Mapping
from copy import copy

import numpy as np

from lrp_deap.costs.records import has_windows
from lrp_deap.model.limits import search_limit
from lrp_deap.search.period.period import Period

# Each is named after its field in a vehicle type's record or, for the last three, what it limits.
_OF_SEGMENT = {"max_hours": "duration", "max_km": "km", "max_stops": "stops", "capacity": "load"}
KINDS = (*_OF_SEGMENT, "last_start", "routes", "throughput")
WHOLE = ("max_stops", "routes")

Levels = Mapping[str, float]


def strains(routes: np.ndarray, kind: str) -> np.ndarray:
    """Give, for each of the decoder's routes, the figure that this kind of limit holds down."""
    if kind in _OF_SEGMENT:
        return routes["segment"][_OF_SEGMENT[kind]]
    if kind == "last_start":
        return routes["last_start"]
    if kind == "routes":
        return np.bincount(routes["period"])[routes["period"]]
    depots = routes["period"] * (routes["depot"].max(initial=0) + 1) + routes["depot"]
    return np.bincount(depots, routes["segment"]["load"])[depots]


def peaks(routes: np.ndarray, kind: str, periods: int) -> np.ndarray:
    """Give the highest of those figures in each period."""
    highest = np.zeros(periods)
    np.maximum.at(highest, routes["period"], strains(routes, kind))
    return highest


def limited(period: Period, levels: Levels) -> Period:
    """Give the period under these further limits. That on routes is left to the job."""
    if not levels.keys() - {"routes"}:
        return period
    own, network = copy(period), period.network
    own.fleet = period.fleet.copy()
    for kind in levels.keys() & _OF_SEGMENT.keys():
        own.fleet[kind] = np.minimum(own.fleet[kind], search_limit(levels[kind]))
    own.network = network = network._replace(fleet=own.fleet)
    if "throughput" in levels:
        depots = network.depots.copy()
        depots["capacity"] = np.minimum(depots["capacity"], search_limit(levels["throughput"]))
        own.network = network = network._replace(depots=depots)
    if "last_start" in levels:
        sites, rules = network.sites.copy(), network.rules.copy()
        orders = sites[period.depots :]
        latest = np.minimum(orders["latest"], search_limit(levels["last_start"]))
        orders["latest"] = np.maximum(latest, orders["earliest"])
        rules["windows"] = has_windows(sites)
        own.network = network._replace(sites=sites, rules=rules)
    own.rich |= not levels.keys().isdisjoint(("max_km", "max_stops", "last_start"))
    own.limits_time |= not levels.keys().isdisjoint(("max_hours", "last_start"))
    return own


def with_needed_depots(period: Period, depots: np.ndarray, levels: Levels) -> np.ndarray:
    """Open further depots, if some customers are too far from these or their orders too many."""
    network, depots = period.network, depots.copy()
    if levels.keys() & {"max_hours", "max_km", "last_start"}:
        shares = _shares_of_limits(period, levels)
        while 0 < depots.sum() < period.most_open:
            stranded = np.flatnonzero((shares[:, depots].min(axis=1) > 1) & ~period.optional)
            if not len(stranded) or not (helps := (shares[stranded] <= 1).sum(axis=0)).any():
                break
            depots[helps.argmax()] = True
    rooms = np.minimum(network.depots["capacity"], levels.get("throughput", np.inf))
    while (
        depots.sum() < period.most_open
        and depots.any()
        and rooms[depots].sum() < period.least_demand
    ):
        km = network.km_in[period.locations[period.customers], : period.depots]
        left = np.minimum(km, km[:, depots].min(axis=1, keepdims=True)).sum(axis=0)
        depots[np.where(depots, np.inf, left).argmin()] = True
    return depots


def _shares_of_limits(period: Period, levels: Levels) -> np.ndarray:
    """Give how much of the limits a route to each customer alone would take, from each depot."""
    network, rows = period.network, period.locations[period.customers]
    cells, pace = (rows, slice(period.depots)), period.fleet["pace"].min()
    out, back = pace * network.travel_in[cells], pace * network.travel[cells]
    figures = {
        "max_hours": out + back + network.sites["service_hours"][period.depots :, None],
        "max_km": network.km_in[cells] + network.km[cells],
        "last_start": out + network.sites["earliest"][: period.depots],
    }
    return np.max(
        [figures[k] / max(search_limit(levels[k]), 1e-12) for k in figures if k in levels], axis=0
    )
