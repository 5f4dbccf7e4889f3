"""Customers pooled into groups, so that the time to value a set of depots does not grow with them.

Customers belong together if they lie alike to the depots. A group means the same in all periods,
so that the estimates of several periods can be averaged. With a carrier, each group comes twice:
first with the orders that must be driven, and then with those that may go by carrier.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lrp_deap.costs.days import route_for_one
from lrp_deap.costs.limits import count_refusals, is_away, keeps_limits
from lrp_deap.costs.segments import Leg
from lrp_deap.kernels.compiling import lean_kernel
from lrp_deap.search.period.period import Period
from lrp_deap.search.threads import Threads

Paths = tuple[np.ndarray, np.ndarray]  # out and back, by customer and depot

MOST_GROUPS, LEAST_GROUPS = 128, 32
MOST_CELLS = 4_000_000  # of periods × types × depots × groups
SAMPLE = 2000  # customers that give the groups' centres
LEAST_SHORTCUT = 0.999  # a path past other customers counts if it is below this share of the old
MOST_REACHES = 64


class Groups(NamedTuple):
    """One period's groups. The matrices have a row for each depot. Travel is as in the network."""

    customers: np.ndarray
    demand: np.ndarray
    load: np.ndarray  # the part of that which fills the vehicles
    volume: np.ndarray
    carrier: np.ndarray  # its three objectives for each group of the second half, if there is one
    service_hours: np.ndarray  # this and the next four are means
    hop_km: np.ndarray  # the drive to a neighbour
    hop_travel: np.ndarray
    trip_km: np.ndarray  # the path out and back
    trip_travel: np.ndarray
    served: np.ndarray  # for each type: the share of the customers that it can serve from the depot
    out_of_reach: np.ndarray  # the share that no type can
    latency: np.ndarray  # for each type: the sum over the customers, if each were a route's first
    load_km: np.ndarray  # the sum of demand × km out
    reaches: np.ndarray  # rows of depot flags: one depot of each must be open, to serve someone
    reached: np.ndarray  # in a tied period, by customer, the depots that can serve it
    nearness: np.ndarray  # [d, e] is how many depots lie nearer to d than e does


def group_customers(periods: Sequence[Period], threads: Threads) -> list[Groups]:
    cells = MOST_CELLS // len(periods) // periods[0].depots // len(periods[0].fleet)
    busy = [period for period in periods if period.size]
    some = busy[:: int(len(busy) ** 0.5)]
    step = 1 + sum(period.size for period in some) // SAMPLE
    sample = np.vstack([np.add(*_paths(period, "km"))[::step] for period in some])
    centres = _centres(sample, int(np.clip(cells, LEAST_GROUPS, MOST_GROUPS)))
    nearness = _apart(centres.T, centres.T).argsort(kind="stable").argsort()
    has_carrier = any(period.optional.any() for period in periods)
    return threads.map(lambda period: _groups(period, centres, nearness, has_carrier), periods)


def _groups(period: Period, centres: np.ndarray, nearness: np.ndarray, has_carrier: bool) -> Groups:
    network, customers = period.network, period.customers
    sites = network.sites[customers]
    demand, service = sites["demand"], sites["service_hours"]
    km, travel = _paths(period, "km"), _paths(period, "travel")
    member = _apart(np.add(*km), centres).argmin(axis=1)[:, None] == np.arange(len(centres))
    carrier = np.empty((0, 3))
    if has_carrier:
        optional = member & period.optional[:, None]
        member, carrier = np.hstack([member & ~optional, optional]), optional.T @ sites["carrier"]
    counts = member.sum(axis=0)
    even = member / np.maximum(counts, 1)
    nearest = (period.to_neighbours(matrix, 3) for matrix in (network.km, network.travel))
    hop_km, hop_travel = (np.sort(legs, axis=1)[:, :2].sum(axis=1) for legs in nearest)
    reached, served, latency = np.zeros(km[0].shape, dtype=bool), [], []
    own, own_latency = np.empty_like(reached), np.empty(reached.shape)
    for vehicle in period.fleet:
        _visit_alone(network.sites, network.forbidden, vehicle, km, travel, own, own_latency)
        own &= demand[:, None] <= period.depot_capacities
        reached |= own
        served.append(own.T @ even)
        latency.append(own_latency.T @ member)
    # The paths may have missed the one that exists.
    reached[~reached.any(axis=1) & ~period.optional] = True
    return Groups(
        customers=counts,
        demand=demand @ member,
        load=period.loads @ member,
        carrier=carrier,
        volume=sites["volume"] @ member,
        service_hours=service @ even,
        hop_km=hop_km @ even,
        hop_travel=hop_travel @ even,
        trip_km=np.add(*km).T @ even,
        trip_travel=np.add(*travel).T @ even,
        served=np.array(served),
        out_of_reach=(~reached.T * 1.0) @ member / np.maximum(counts, 1),
        latency=np.array(latency),
        load_km=(km[0].T * demand) @ member,
        reaches=binding_reaches(reached[~period.optional]),
        reached=reached if period.is_tied else reached[:0].copy(),
        nearness=nearness,
    )


@lean_kernel
def _visit_alone(
    sites: np.ndarray,
    forbidden: np.ndarray,
    vehicle: Any,
    km: Paths,
    travel: Paths,
    possible: np.ndarray,
    latency: np.ndarray,
) -> None:
    """Set, by customer and depot, whether a vehicle can serve the customer alone, and how soon."""
    customers, depots = possible.shape
    for row in range(customers):
        site = sites[depots + row]
        for depot in range(depots):
            there = Leg(km[0][row, depot], vehicle.pace * travel[0][row, depot])
            back = Leg(km[1][row, depot], vehicle.pace * travel[1][row, depot])
            route = route_for_one(sites[depot], vehicle, there, site, back, True)
            allowed = not (
                is_away(vehicle, depot) or count_refusals(forbidden, site, depot, vehicle)
            )
            possible[row, depot] = allowed and keeps_limits(vehicle, route)
            latency[row, depot] = route.latency


def binding_reaches(reached: np.ndarray) -> np.ndarray:
    """Of rows of depot flags, those that bind: a row that includes another is met with it."""
    counts = reached.sum(axis=1)
    rows = reached[np.argsort(counts, kind="stable")]
    rows = rows[~rows.all(axis=1)]
    hardest = rows[:0]
    while len(rows) and len(hardest) < MOST_REACHES:
        hardest = np.vstack([hardest, rows[0]])
        rows = rows[~rows[:, rows[0]].all(axis=1)]
    return hardest


def _paths(period: Period, name: str) -> Paths:
    """For each customer and depot, the `km` or the `travel` out and back."""
    network, depots = period.network, period.depots
    leaving, entering = getattr(network, name), getattr(network, f"{name}_in")
    out, back = (
        np.ascontiguousarray(m[period.locations[depots:], :depots]) for m in (entering, leaving)
    )
    if not network.rules["metric"]:
        _shorten(out, entering, network.neighbours, period.locations)
        _shorten(back, leaving, network.neighbours, period.locations)
    return out, back


@lean_kernel
def _shorten(
    paths: np.ndarray, legs: np.ndarray, neighbours: np.ndarray, locations: np.ndarray
) -> None:
    """Let the paths lead past other customers, where the direct road is longer or missing."""
    customers, depots = paths.shape
    changed, backwards = True, False
    while changed:
        changed, backwards = False, not backwards
        for turn in range(customers):
            customer = customers - 1 - turn if backwards else turn
            for near in neighbours[depots + customer]:
                leg = legs[locations[depots + customer], locations[near]]
                for depot in range(depots):
                    path = paths[near - depots, depot] + leg
                    if path < LEAST_SHORTCUT * paths[customer, depot]:
                        paths[customer, depot], changed = path, True


def _centres(points: np.ndarray, count: int) -> np.ndarray:
    """Choose points that each lie farthest from those before."""
    rows, apart = [0], _apart(points, points[:1])[:, 0]
    squares = (points**2).sum(axis=1)
    while len(rows) < count and apart.max() > 1e-12 * squares.max():
        rows.append(row := int(apart.argmax()))
        apart = np.minimum(apart, squares + squares[row] - 2 * points @ points[row])
    return points[rows]


def _apart(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The squared distance from each row of `one` to each of `other`."""
    return (one**2).sum(axis=1)[:, None] + (other**2).sum(axis=1) - 2 * one @ other.T
