"""Opening and closing costs, and stages: how depots link the periods.

A period's *state* is its set of open depots. It holds the depots in use, and may hold idle ones
that are cheaper to keep than to close and open again.
"""

from collections.abc import Sequence

import numpy as np

from lrp_deap.costs.pricing import switching_cost
from lrp_deap.costs.records import depot_records
from lrp_deap.kernels.compiling import uncompiled
from lrp_deap.model.scenario import Scenario


class Switching:
    """What the depots add to a whole plan.

    `running` is by period, depot and objective, and `stages` has the indices of each one's periods.
    """

    def __init__(
        self,
        scenario: Scenario,
        running: np.ndarray,
        stages: Sequence[range],
        is_tied: bool = False,
    ) -> None:
        self._depots, self.running = depot_records(scenario.depots), running
        self.opening, self.closing = self._cost(False, True), self._cost(True, False)
        self.at_start = self._depots["open_at_start"].copy()
        self.most_open = scenario.max_open_depots or len(self._depots)
        self.stages, self.has_stages = stages, len(stages) < len(running)
        # Whether the value of a period's solution depends on the depots that are open before it.
        self.links_periods = bool(
            self.opening.any() or self.closing.any() or self.has_stages or is_tied
        )
        self.costs_per_period = self.span_costs(self.at_start, None) / len(running)

    def _cost(self, was_open: np.ndarray | bool, is_open: np.ndarray | bool) -> np.ndarray:
        return uncompiled(switching_cost)(self._depots, was_open, is_open)

    def span_costs(self, before: np.ndarray, after: np.ndarray | None) -> np.ndarray:
        """Give how much more each depot costs to switch if it is open in a span than if it is not.

        `before` and `after` are the states beside the span. After the last period there is none.
        """
        costs = self._cost(before, True) - self._cost(before, False)
        if after is not None:
            costs += self._cost(True, after) - self._cost(False, after)
        return costs

    def between(self, before: np.ndarray, after: np.ndarray) -> np.ndarray:
        """Give the cost of going from each state in `before` to each in `after`."""
        return self._cost(before, True) @ after.T + self._cost(before, False) @ ~after.T

    def _running_totals(self, states: np.ndarray) -> np.ndarray:
        return np.tensordot(states, self.running, 2)

    def objectives(self, states: np.ndarray) -> np.ndarray:
        """Give what each plan's depots add to the objectives, from its state in each period."""
        before = np.roll(states, 1, axis=1)
        before[:, 0] = self.at_start
        totals = self._running_totals(states)
        totals[:, 0] += self._cost(before, states).sum(axis=(1, 2))
        return totals

    def cheapest_states(self, used: np.ndarray, states: np.ndarray) -> np.ndarray:
        """Find, for each plan and period, the cheapest open depots that include those `used`.

        Each depot is decided alone. A plan keeps its `states` if it would then have too many open,
        or be worse in another objective.
        """
        firsts = [stage.start for stage in self.stages]
        used = np.logical_or.reduceat(used, firsts, axis=1)
        running, (plans, stages, _) = np.add.reduceat(self.running[..., 0], firsts), used.shape
        # The least cost so far of each depot, if it is now shut and if it is now open.
        shut = np.tile(np.where(self.at_start, np.inf, 0.0), (plans, 1))
        is_open = np.tile(np.where(self.at_start, 0.0, np.inf), (plans, 1))
        stays_open, closes = np.empty((2, *used.shape), dtype=bool)
        for stage in range(stages):
            stays_open[:, stage] = is_open < shut + self.opening
            closes[:, stage] = is_open + self.closing < shut
            shut, is_open = (
                np.where(used[:, stage], np.inf, np.minimum(shut, is_open + self.closing)),
                np.minimum(is_open, shut + self.opening) + running[stage],
            )
        best, now = np.empty_like(used), is_open < shut
        for stage in reversed(range(stages)):
            best[:, stage] = now
            now = np.where(now, stays_open[:, stage], closes[:, stage])
        best = np.repeat(best, list(map(len, self.stages)), axis=1)
        better = (best.sum(axis=2) <= self.most_open).all(axis=1)
        better &= (self._running_totals(best) <= self._running_totals(states))[:, 1:].all(axis=1)
        return np.where(better[:, None, None], best, states)
