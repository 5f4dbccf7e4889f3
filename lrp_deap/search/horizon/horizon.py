"""All periods of a scenario during a search: their fronts, and the weightings for them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.model.scenario import Scenario
from lrp_deap.search.depots.estimate import Estimate
from lrp_deap.search.depots.groups import group_customers
from lrp_deap.search.depots.switching import Switching
from lrp_deap.search.horizon.settled import without_settled_depots
from lrp_deap.search.horizon.states import StateGraph, most_promising
from lrp_deap.search.period.front import PeriodFront, ScoredSolutions
from lrp_deap.search.period.jobs import PeriodSolution
from lrp_deap.search.period.period import NO_ROUTES, prepare_periods
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.threads import Threads


class KeepLimits(NamedTuple):
    """What a search keeps of each period."""

    sets: int = 40  # of depots, where opening or closing costs keep them apart
    archive: int = 64  # solutions, in one run
    solutions: tuple[int, int] = (50, 1000)  # in its front, at least and at most
    sites: float = 1e6  # in all those solutions
    full_periods: int = 12  # with more periods, they share the sites of so many


KEPT = KeepLimits()
TIE_BREAK = 1e-9
LEAST_RANGE = 0.01  # of an objective, as a share of its least value
# Samples of the whole front: the three ends, and mixtures in quarters.
_SAMPLE_SHARES = np.array([(a, b, 4 - a - b) for a in range(5) for b in range(5 - a)]) / 4
# Prices that a planner might choose, and how likely that is. A price is given as what the cheapest
# plan's time and its CO2 are then worth, in multiples of its cost.
_LIKELY = {
    (0.3, 0.3): 1.0, (0.3, 0): 1.0, (0, 0.3): 1.0,
    (1, 1): 0.7, (1, 0.1): 0.7, (0.05, 1): 0.7,
    (4, 1): 0.4, (1, 4): 0.4,
}  # fmt: skip
LIKELY_PRICES = np.array([(1, *pair) for pair in _LIKELY])
LIKELIHOODS = np.array(list(_LIKELY.values()))


class Horizon:
    """`goal` is the only weighting sought, or None for the whole front."""

    def __init__(
        self, scenario: Scenario, goal: Sequence[float] | None, threads: Threads | None = None
    ) -> None:
        self.goal = None if goal is None else np.array(goal, dtype=float)
        self.ends = np.eye(3) if self.goal is None else self.goal[None]
        scenario, self._settled = without_settled_depots(scenario)
        self.threads = threads or Threads()
        self.periods = prepare_periods(scenario, self.threads)
        self.switching = Switching(scenario, np.array([p.network.running for p in self.periods]))
        self.graph = StateGraph(self.switching)
        self.busy = [index for index, period in enumerate(self.periods) if period.size]
        self.size = sum(period.size for period in self.periods)
        sites = min(1.0, KEPT.full_periods / len(self.periods)) * KEPT.sites
        self.fronts = [
            PeriodFront(period, int(np.clip(sites / (period.size + 1), *KEPT.solutions)))
            for period in self.periods
        ]
        for front in self.fronts:
            if not front.period.size:
                front.add(ScoredSolutions(np.zeros((1, 4)), [NO_ROUTES]))
        self.groups = group_customers(self.periods, self.threads)

    def linked_periods(self, weights: np.ndarray) -> list[list[int]]:
        """The periods whose depots must be chosen together: all of them, or each alone."""
        switching, period = self.switching, self.periods[0]
        limited = switching.keeps_depots and period.most_open < period.depots
        priced = switching.links_periods and weights[0]
        if limited or priced or (switching.keeps_depots and (switching.running @ weights).any()):
            return [list(range(len(self.periods)))]
        return [[index] for index in self.busy]

    def has_plan(self) -> bool:
        if not all(map(len, self.fronts)):
            return False
        return not self.switching.keeps_depots or bool(
            len(self.graph.period_states(self.fronts)[0].states)
        )

    def estimate(self, index: int, weighted: WeightedPeriod) -> Estimate:
        return Estimate(weighted, self.groups[index])

    def weighted(self, index: int, weights: np.ndarray) -> WeightedPeriod:
        # A search for cost alone is far quicker if it need not follow time and CO2.
        archive_size = KEPT.archive if self.goal is None and weights[1:].any() else 0
        return WeightedPeriod(
            self.periods[index], weights, self.switching.costs_per_period, archive_size
        )

    def solution(self, index: int, row: int, weighted: WeightedPeriod) -> PeriodSolution:
        """A member of a period's front, valued by `weighted`."""
        front = self.fronts[index]
        depots = front.depots[row]
        value = weighted.weights @ front.points[row]
        value += (weighted.depot_values - weighted.running) @ depots
        return PeriodSolution(
            front.scored.giant_tours[row], depots, value, True, weighted.scales.penalties
        )

    def weights(self, shares: np.ndarray) -> np.ndarray:
        """Weights under which each objective's range counts for its share."""
        ranges = np.zeros(3)
        for front in self.fronts:
            points = front.points
            own_range = np.ptp(points[points.argmin(axis=0)], axis=0)
            ranges += np.maximum(own_range, LEAST_RANGE * points.min(axis=0))
        return shares / np.where(ranges > 0, ranges, 1)

    def weights_at_prices(self, multiples: np.ndarray) -> np.ndarray:
        """Weights under which the cheapest plan's objectives count for these multiples."""
        cheapest = np.sum([f.points[f.points[:, 0].argmin()] for f in self.fronts], axis=0)
        cheapest += self._settled
        return np.where(cheapest > 0, multiples / np.where(cheapest > 0, cheapest, 1), 0)

    def sample_weights(self) -> np.ndarray:
        """Weightings that stand for the whole front."""
        weights = np.vstack([self.weights(_SAMPLE_SHARES), self.weights_at_prices(LIKELY_PRICES)])
        return weights + self.weights(np.full(3, TIE_BREAK))

    def least_values(self) -> list[float]:
        """The least cost, time and CO2 of any plan that the fronts make up."""
        if self.switching.links_periods:
            by_period = self.graph.period_states(self.fronts)
            least = self.graph.best_through(by_period, np.eye(3))[0].min(axis=1)
        else:
            least = np.sum([front.points.min(axis=0) for front in self.fronts], axis=0)
        return (least + self._settled).tolist()

    def drop_poor_sets(self) -> None:
        """Keep each period to the depot sets that come nearest to being part of a best plan."""
        crowded = [len(np.unique(front.set_hashes)) > 2 * KEPT.sets for front in self.fronts]
        if not any(crowded):
            return
        by_period, weights = self.graph.period_states(self.fronts), self.sample_weights()
        best_values = self.graph.best_through(by_period, weights)
        for front, own_states, values in zip(self.fronts, by_period, best_values, strict=True):
            set_hashes = front.set_hashes
            own = weights @ own_states.points.T
            # How good the best plan is that runs each solution.
            through = np.full(own.shape, np.inf)
            for fits, value in zip(own_states.fits, values.T, strict=True):
                runs = own[:, fits] - own[:, fits].min(axis=1, keepdims=True) + value[:, None]
                through[:, fits] = np.minimum(through[:, fits], runs)
            sets = np.unique(set_hashes)
            by_set = np.array([through[:, set_hashes == one].min(axis=1) for one in sets]).T
            front.keep(np.flatnonzero(np.isin(set_hashes, sets[most_promising(by_set, KEPT.sets)])))
