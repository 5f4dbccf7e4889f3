"""The best paths through periods that each offer some states, by dynamic programming.

A *state* is a set of open depots. A path has one state in each period. Its value is that of its
states, plus the steps from each to the next. The choice of designs and the join both search so.
For them, a whole stage counts as one period.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import lean_kernel

_LEAST_WEIGHT = 1e-200  # keeps a forbidden step infinite where cost does not count


class _Steps(NamedTuple):
    costs: np.ndarray  # all matrices, flat
    firsts: np.ndarray  # where the matrix out of each period starts in `costs`
    columns: np.ndarray  # where each period's states start in a row of values, and where they end
    cost_weights: np.ndarray


class Trellis:
    """Finds best paths under several weightings at once.

    `values[t]` has a row for each weighting and a column for each state of period t. `steps[t]` has
    the money to go from each state of period t to each of the next; periods may share a matrix.
    """

    def __init__(
        self, values: Sequence[np.ndarray], steps: Sequence[np.ndarray], cost_weights: np.ndarray
    ) -> None:
        self._values, self._matrices = values, steps
        distinct = {id(matrix): matrix for matrix in steps}
        sizes = accumulate((matrix.size for matrix in distinct.values()), initial=0)
        firsts = dict(zip(distinct, sizes, strict=False))
        self._steps = _Steps(
            costs=np.concatenate([np.empty(0), *distinct.values()], axis=None),
            firsts=np.array([firsts[id(matrix)] for matrix in steps], np.int64),
            columns=np.cumsum([0, *(own.shape[1] for own in values)]),
            cost_weights=np.maximum(cost_weights, _LEAST_WEIGHT),
        )
        # The best path's value up to each state: first without that state's own, and then with it.
        own = np.ascontiguousarray(np.hstack(values))
        self._arriving = np.zeros(own.shape)
        _arrive(self._steps, own, self._arriving)
        self._so_far = self._arriving + own

    @cached_property
    def _reversed(self) -> "Trellis":
        turned = {id(matrix): matrix.T for matrix in self._matrices}
        steps = [turned[id(matrix)] for matrix in self._matrices[::-1]]
        return Trellis(self._values[::-1], steps, self._steps.cost_weights)

    def _of_period(self, values: np.ndarray, period: int) -> np.ndarray:
        return values[:, self._steps.columns[period] : self._steps.columns[period + 1]]

    def through(self, period: int) -> np.ndarray:
        """Give, by weighting and state, the value of the best path that has that state there."""
        back, last = self._reversed, len(self._values) - 1
        onward = back._of_period(back._arriving, last - period)
        return self._of_period(self._so_far, period) + onward

    def best_values(self) -> np.ndarray:
        """Give the value of each weighting's best path."""
        return self._of_period(self._so_far, len(self._values) - 1).min(axis=1)

    def best_paths(self) -> np.ndarray:
        """Give each weighting's best path, as a row with a state for each period."""
        last = len(self._values) - 1
        states = self._of_period(self._so_far, last).argmin(axis=1)
        return self._traced(np.arange(len(states)), np.full(len(states), last), states)

    def paths_through(self, periods: np.ndarray, states: np.ndarray) -> np.ndarray:
        """Give the first weighting's best path through each pair of a period and a state."""
        first, count = np.zeros(len(states), np.int64), len(self._values)
        before = self._traced(first, periods, states)
        after = self._reversed._traced(first, count - 1 - periods, states)[:, ::-1]
        return np.where(np.arange(count) <= periods[:, None], before, after)

    def _traced(self, rows: np.ndarray, periods: np.ndarray, states: np.ndarray) -> np.ndarray:
        """Give the best paths that lead to these states. Later periods are left undefined."""
        paths = np.repeat(states[:, None], len(self._values), axis=1)
        _trace(self._steps, self._so_far, rows, periods, paths, np.full(self._so_far.shape, -1))
        return paths


@lean_kernel
def _arrive(steps: _Steps, own: np.ndarray, arriving: np.ndarray) -> None:
    """Set the least value with which a path reaches each state after the first period."""
    for row in range(len(own)):
        for period in range(len(steps.firsts)):
            first, middle, end = steps.columns[period : period + 3]
            least, weight = arriving[row, middle:end], steps.cost_weights[row]
            for state in range(len(least)):
                least[state] = np.inf
            for before in range(middle - first):
                value = arriving[row, first + before] + own[row, first + before]
                costs = steps.costs[steps.firsts[period] + before * len(least) :]
                for state in range(len(least) if value < np.inf else 0):
                    least[state] = min(least[state], value + weight * costs[state])


@lean_kernel
def _trace(
    steps: _Steps,
    so_far: np.ndarray,
    rows: np.ndarray,
    periods: np.ndarray,
    paths: np.ndarray,
    known: np.ndarray,
) -> None:
    """Follow each path back from its period. `known` keeps each state's best predecessor."""
    for index in range(len(paths)):
        row = rows[index]
        for period in range(periods[index] - 1, -1, -1):
            first, middle, end = steps.columns[period : period + 3]
            state, least = paths[index, period + 1], np.inf
            for before in range(middle - first if known[row, middle + state] < 0 else 0):
                cost = steps.costs[steps.firsts[period] + before * (end - middle) + state]
                value = so_far[row, first + before] + steps.cost_weights[row] * cost
                if value < least or before == 0:
                    least, known[row, middle + state] = value, before
            paths[index, period] = known[row, middle + state]
