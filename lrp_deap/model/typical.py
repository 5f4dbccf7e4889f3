"""`typical_periods`: a few periods that stand for a whole stage.

They are chosen by the orders alone, so that cases with other depots or prices have the same ones.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from lrp_deap import repeatable
from lrp_deap.model.balancing import balanced_sample
from lrp_deap.model.parts import Customer
from lrp_deap.model.roads import RoadMatrix, positions, straight_matrix

LANDMARKS = 24  # customers that lie far apart, and stand in for depots
NETWORKS = 24  # sets of those
AREAS = (6, 24, 96, 384)  # into how many the customers are divided, to see how far routes spread
DECIMALS = 6


def typical(
    orders: Mapping[str, Sequence[Customer]],
    repeats: Mapping[str, float],
    count: int,
    roads: RoadMatrix | None,
) -> dict[str, float]:
    """Choose among a stage's periods, and give their repeats. The peak stands only for itself.

    `roads` are given if some customer has no position.
    """
    labels, times = list(orders), np.array([repeats.get(label, 1.0) for label in orders])
    features = _features(list(orders.values()), roads)
    peak = int(features[:, 0].round(DECIMALS).argmax())
    rest, chosen = np.delete(np.arange(len(labels)), peak), {}
    if count > 1:
        shares = balanced_sample(features[rest], times[rest], count - 1)
        scale = times[rest].sum() / sum(shares.values())
        chosen = {rest[k]: float(f"{scale * share:.{DECIMALS}g}") for k, share in shares.items()}
    chosen[peak] = float(times[peak])
    # Rounding keeps them alike on all machines, and one of them makes the sum exact.
    most = max(chosen.keys() - {peak} or {peak}, key=lambda k: (chosen[k], k))
    chosen[most] = float(f"{chosen[most] + times.sum() - sum(chosen.values()):.12g}")
    return {labels[k]: chosen[k] for k in sorted(chosen)}


def _features(periods: Sequence[Sequence[Customer]], roads: RoadMatrix | None) -> np.ndarray:
    """Describe each period by what its routes' length depends on. The first column is its demand.

    Those are the km of its goods and of its stops from various networks of depots, and the areas
    that its vehicles must reach.
    """
    sites = list({row.road_id: row for own in periods for row in own}.values())
    if not sites:
        return np.ones((len(periods), 1))
    columns = {site.road_id: column for column, site in enumerate(sites)}
    loads, stops = np.zeros((2, len(periods), len(sites)))
    for index, rows in enumerate(periods):
        for row in rows:
            loads[index, columns[row.road_id]] += row.order_chance * row.throughput
            stops[index, columns[row.road_id]] = row.order_chance
    km, rng = _km_from_far_apart(sites, roads), np.random.default_rng(0)
    landmarks = km[:LANDMARKS]
    sizes = (1 + number % min(6, len(landmarks)) for number in range(NETWORKS))
    homes = np.array([rng.permutation(landmarks)[:size].min(axis=0) for size in sizes]).T
    features = [loads.sum(axis=1), loads @ homes, stops @ homes[:, ::2]]
    features += [np.ones(len(periods)), stops.sum(axis=1)] * 4
    for count in AREAS:
        members = km[:count].argmin(axis=0)[:, None] == np.arange(min(count, len(km)))
        reached = np.minimum(stops @ members, 1)
        away = members.T @ homes[:, :4] / np.maximum(members.sum(axis=0), 1)[:, None]
        features += [reached.sum(axis=1), reached @ away]
    return np.column_stack(features)


def _km_from_far_apart(sites: Sequence[Customer], roads: RoadMatrix | None) -> np.ndarray:
    """Give the km to all sites from some of them, each the furthest from those before it."""
    places, rows, row = positions(sites), list[np.ndarray](), 0
    known = [roads.index.get(site.road_id, 0) for site in sites] if roads else []
    nearest = np.full(len(sites), np.inf)
    while len(rows) < AREAS[-1] and nearest[row] > 0:
        if roads:
            km = roads.values[known[row], known]
        else:
            is_geographic = sites[0].lat is not None
            (km,) = straight_matrix(places[row, None], places, is_geographic, repeatable.arcsin)
        km = np.where(np.isfinite(km), km, km[np.isfinite(km)].max(initial=0))
        km[row] = 0
        rows.append(km)
        row = int((nearest := np.minimum(nearest, km)).argmax())
    return np.array(rows)
