"""Dropping the depots, territories and fleets that are far from being part of a best plan."""

import numpy as np

from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.horizon.states import least_where, most_promising

KEPT = 32  # sets of depots in one period, territories, and fleets, once there are twice as many


def has_too_many_designs(horizon: Horizon) -> bool:
    """Say whether there are too many territories or fleets to join, even if all are wanted."""
    return max(map(len, [horizon.graph.fleets, *horizon.graph.territories.values()])) > 6 * KEPT


def drop_poor_designs(horizon: Horizon) -> None:
    fronts, graph = horizon.fronts, horizon.graph
    crowded = any(len(np.unique(front.set_hashes)) > 2 * KEPT for front in fronts)
    crowded |= any(len(own) > 2 * KEPT for own in graph.territories.values())
    if not crowded and len(graph.fleets) <= 2 * KEPT:
        return
    weights, branches = horizon.sample_weights(), graph.branches(fronts)
    trellises = [graph.trellis(branch, weights) for branch in branches]
    kept = most_promising(np.transpose([own.best_values() for own in trellises]), KEPT)
    if graph.ownership.is_choice:
        graph.fleets = np.array([branches[k].fleet for k in kept])
    for number, stage in enumerate(horizon.switching.stages if crowded else ()):
        best = {k: trellises[k].through(number) for k in kept}
        if len(territories := graph.territories.get(number, ())) > KEPT:
            through = np.full((len(territories), len(weights)), np.inf)
            for k in kept:
                np.minimum.at(through, branches[k].by_period[stage.start].territories, best[k].T)
            graph.territories[number] = graph.territories[number][most_promising(through.T, KEPT)]
        for index in stage:
            set_hashes = fronts[index].set_hashes
            if len(sets := np.unique(set_hashes)) <= KEPT:
                continue
            # By weighting: the value of the best plan that runs a solution of each set.
            through = np.full((len(weights), len(sets)), np.inf)
            for k in kept:
                own = branches[k].by_period[index].values(weights)
                columns = sets.searchsorted(own.set_hashes)
                values = own.by_set + least_where(own.fits.T, best[k] - own.by_state)
                through[:, columns] = np.minimum(through[:, columns], values)
            promising = sets[most_promising(through, KEPT)]
            fronts[index].keep(np.flatnonzero(np.isin(set_hashes, promising)))
