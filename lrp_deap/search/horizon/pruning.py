"""Dropping the sets of depots and the fleets that are far from being part of a best plan."""

from typing import NamedTuple

import numpy as np

from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.horizon.states import least_where, most_promising


class Kept(NamedTuple):
    """How many are kept, once there are twice as many."""

    sets: int = 40  # in one period, of depots and vehicles in use
    fleets: int = 24


KEPT = Kept()


def drop_poor_designs(horizon: Horizon) -> None:
    fronts, graph = horizon.fronts, horizon.graph
    crowded = any(len(np.unique(front.set_hashes)) > 2 * KEPT.sets for front in fronts)
    if not crowded and len(graph.fleets) <= 2 * KEPT.fleets:
        return
    weights, branches = horizon.sample_weights(), graph.branches(fronts)
    trellises = [graph.trellis(branch, weights) for branch in branches]
    kept = most_promising(np.transpose([own.best_values() for own in trellises]), KEPT.fleets)
    if graph.ownership.is_choice:
        graph.fleets = np.array([branches[k].fleet for k in kept])
    for number, stage in enumerate(horizon.switching.stages if crowded else ()):
        best = {k: trellises[k].through(number) for k in kept}
        for index in stage:
            set_hashes = fronts[index].set_hashes
            if len(sets := np.unique(set_hashes)) <= KEPT.sets:
                continue
            # By weighting: the value of the best plan that runs a solution of each set.
            through = np.full((len(weights), len(sets)), np.inf)
            for k in kept:
                own = branches[k].by_period[index].values(weights)
                columns = sets.searchsorted(own.set_hashes)
                values = own.by_set + least_where(own.fits.T, best[k] - own.by_state)
                through[:, columns] = np.minimum(through[:, columns], values)
            promising = sets[most_promising(through, KEPT.sets)]
            fronts[index].keep(np.flatnonzero(np.isin(set_hashes, promising)))
