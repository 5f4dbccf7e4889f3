"""Dropping the sets of depots and the fleets that are far from being part of a best plan."""

from typing import NamedTuple

import numpy as np

from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.horizon.states import PeriodStates, most_promising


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
            each = [_best_with(branches[k].by_period[index], best[k], weights) for k in kept]
            through, set_hashes = np.min(each, axis=0), fronts[index].set_hashes
            sets = np.unique(set_hashes)
            by_set = np.array([through[:, set_hashes == one].min(axis=1) for one in sets]).T
            promising = sets[most_promising(by_set, KEPT.sets)]
            fronts[index].keep(np.flatnonzero(np.isin(set_hashes, promising)))


def _best_with(own_states: PeriodStates, best: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Give, by weighting, the value of the best plan that runs each of a period's solutions.

    `best` has that of the best plan through each state.
    """
    own = weights @ own_states.points.T
    through = np.full(own.shape, np.inf)
    for fits, value in zip(own_states.fits, best.T, strict=True):
        runs = own[:, fits] - own[:, fits].min(axis=1, keepdims=True) + value[:, None]
        through[:, fits] = np.minimum(through[:, fits], runs)
    return through
