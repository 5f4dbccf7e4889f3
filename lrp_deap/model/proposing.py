"""Proposing sites for depots, among the customers' positions.

Nobody knows beforehand how many depots will pay. So the sites are those of the best network of one
depot, then of two, and so on, each by the weighted km to the customers (the p-median problem). A
network does with a site that is already proposed if that is nearly as good.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lrp_deap import repeatable
from lrp_deap.model.carrier import Carrier
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_DEPOTS
from lrp_deap.model.parts import Customer, Depot, Site
from lrp_deap.model.roads import RoadMatrix, positions, straight_matrix

MOST_POSITIONS = 700  # among which the sites are chosen; the others count as their nearest
VISIT_SHARE = 0.3  # of a customer's weight goes by its visits, and the rest by its throughput
NEARLY_AS_GOOD = 0.004  # as a share of a network's weighted km
GROWTH = 1.2  # of the number of depots from one network to the next, but at least 1
MOST_SWAPS = 40


class Market(NamedTuple):
    """What a scenario knows of its depots and its visits when it asks for sites."""

    depots: Sequence[Depot]
    customers: Sequence[Customer]
    repeats: Mapping[str, float]
    distances: RoadMatrix | None
    carrier: Carrier | None


def with_proposed_sites(market: Market) -> list[Depot]:
    """Give the depots, with each row of candidates as its sites."""
    if (count := sum(depot.candidates or 1 for depot in market.depots)) > MAX_DEPOTS:
        raise InputError(
            f"With their candidates, {count:,} depots are more than the limit of {MAX_DEPOTS}."
        )
    places, weights = _places(market)
    for row in market.depots:
        if (row.candidates or 0) > len(places):
            raise InputError(
                f"{row.place}, candidates: {row.candidates} are more than the customers' "
                f"{len(places)} positions. Give at most so many."
            )
    places, weights = _pooled(market, places, weights)
    fixed = [depot for depot in market.depots if depot.must_open and not depot.candidates]
    km = _km(market, [*places, *fixed], places)
    nearest_fixed = km[len(places) :].min(axis=0, initial=2 * km.max() + 1)
    costs = np.minimum(km[: len(places)], nearest_fixed) * weights
    sites = {
        row.id: [
            replace(
                row, id=f"{row.id}@{places[k].road_id}", at_customer=places[k].road_id,
                candidates=None,
                **{axis: getattr(places[k], axis) for axis in ("x", "y", "lat", "lon")},
            )
            for k in _choose(costs, row.candidates, _fewest(market, row))
        ]
        for row in market.depots
        if row.candidates
    }  # fmt: skip
    return [site for row in market.depots for site in sites.get(row.id, [row])]


def allowing_sites(orders: Sequence[Customer], depots: Sequence[Depot]) -> list[Customer]:
    """Let orders that name a row of candidates allow the sites that it has become."""
    sites: dict[str, list[Depot]] = {}
    for depot in depots:
        if depot.at_customer:
            sites.setdefault(depot.id.removesuffix(f"@{depot.at_customer}"), []).append(depot)
    return [_allowing(order, sites) for order in orders]


def _allowing(order: Customer, sites: dict[str, list[Depot]]) -> Customer:
    if not order.depots or sites.keys().isdisjoint(order.depots):
        return order
    names = (
        [site.id for site in sites[name]] if name in sites else [name] for name in order.depots
    )
    return replace(order, depots=[name for own in names for name in own])


def _places(market: Market) -> tuple[list[Customer], np.ndarray]:
    """Give one customer for each position, and that position's share of the work."""
    rows: dict[object, int] = {}
    by_id: dict[str, int] = {}
    places: list[Customer] = []
    sums = []
    for order in market.customers:
        if order.road_id not in by_id:
            key = order.position if order.has_position else order.road_id
            by_id[order.road_id] = rows.setdefault(key, len(rows))
        if (row := by_id[order.road_id]) == len(places):
            places.append(order)
            sums.append([0.0, 0.0])
        sums[row][0] += (repeats := market.repeats.get(order.period, 1.0))
        sums[row][1] += repeats * order.throughput
    shares = np.array(sums) / np.maximum(np.sum(sums, axis=0), 1e-300)
    return places, shares @ (VISIT_SHARE, 1 - VISIT_SHARE)


def _pooled(
    market: Market, places: list[Customer], weights: np.ndarray
) -> tuple[list[Customer], np.ndarray]:
    if len(places) <= MOST_POSITIONS:
        return places, weights
    turns = np.random.default_rng(0).exponential(size=len(places)) / weights
    kept = [places[k] for k in np.sort(np.argsort(turns, kind="stable")[:MOST_POSITIONS])]
    parts = (places[k : k + MOST_POSITIONS] for k in range(0, len(places), MOST_POSITIONS))
    nearest = np.concatenate([_km(market, kept, part).argmin(axis=0) for part in parts])
    return kept, np.bincount(nearest, weights, len(kept))


def _km(market: Market, sites: Sequence[Site], places: Sequence[Site]) -> np.ndarray:
    """Give the km out and back from each site to each place. A missing road counts as long."""
    if (roads := market.distances) is None:
        return 2 * straight_matrix(
            positions(sites), positions(places), places[0].lat is not None, repeatable.arcsin
        )
    rows, columns = ([roads.index[site.road_id] for site in own] for own in (sites, places))
    km = roads.values[np.ix_(rows, columns)] + roads.values[np.ix_(columns, rows)].T
    km[np.equal.outer(rows, columns)] = 0
    return np.where(np.isfinite(km), km, km[np.isfinite(km)].max(initial=1))


def _fewest(market: Market, row: Depot) -> int:
    """Give the number of depots to begin with: smaller networks could not ship the demand."""
    if not row.capacity or sum(bool(depot.candidates) for depot in market.depots) > 1:
        return 1
    totals: dict[str, float] = defaultdict(float)
    for order in market.customers:
        is_driven = market.carrier is None or market.carrier.price(order) is None
        totals[order.period] += order.throughput * is_driven
    listed = sum(d.capacity or math.inf for d in market.depots if not d.candidates)
    return max(1, math.ceil(max(0.0, max(totals.values()) - listed) / row.capacity))


def _choose(costs: np.ndarray, count: int, fewest: int) -> list[int]:
    """Choose rows of `costs`, which has what each site would cost each customer."""
    chosen: dict[int, None] = {}
    for network in _networks(costs, min(fewest, count), count):
        for position, site in enumerate(network):
            others = costs[network[:position] + network[position + 1 :]].min(axis=0, initial=np.inf)
            values = np.minimum(costs[[site, *chosen]], others).sum(axis=1)
            if chosen and values[1:].min() <= (1 + NEARLY_AS_GOOD) * values[0]:
                network[position] = list(chosen)[int(values[1:].argmin())]
        new = [site for site in dict.fromkeys(network) if site not in chosen]
        while new and len(chosen) < count:
            new.remove(best := _best_added(costs, list(chosen), new))
            chosen[best] = None
        if len(chosen) == count:
            break
    while len(chosen) < count:
        chosen[
            _best_added(costs, list(chosen), [k for k in range(len(costs)) if k not in chosen])
        ] = None
    return list(chosen)


def _best_added(costs: np.ndarray, network: list[int], among: Sequence[int]) -> int:
    served = costs[network].min(axis=0, initial=np.inf)
    return among[int(np.minimum(costs[list(among)], served).sum(axis=1).argmin())]


def _networks(costs: np.ndarray, size: int, most: int) -> Iterator[list[int]]:
    """Give good networks of growing size, each from the last by adding and then swapping sites."""
    network: list[int] = []
    while size <= most:
        while len(network) < size:
            network.append(_best_added(costs, network, range(len(costs))))
        for _ in range(MOST_SWAPS * (size > 1)):
            own = costs[network]
            first, second = np.sort(own, axis=0)[:2]
            kept = np.minimum(costs, first)
            served_by = own.argmin(axis=0)[:, None] == np.arange(size)
            values = kept.sum(axis=1)[:, None] + (np.minimum(costs, second) - kept) @ served_by
            # Rounding keeps the choice among equal sites from depending on the processor.
            site, position = divmod(int((values / (first.sum() or 1)).round(9).argmin()), size)
            if values[site, position] >= first.sum() * (1 - 1e-6):
                break
            network[position] = site
        yield list(network)
        size = max(size + 1, int(GROWTH * size))
