"""The record of a search's steps, each with its time and its gain."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter as clock

import numpy as np

from lrp_deap.model.step import Step
from lrp_deap.search.budget import Budget
from lrp_deap.search.horizon.horizon import Horizon


class Log:
    """Hands each step to any `on_step`. A front's gain is the mean over weightings all along it."""

    def __init__(self, on_step: Callable[[Step], None] | None = None) -> None:
        self._on_step = on_step
        self._weights: np.ndarray | None = None
        self._values: np.ndarray | None = None

    @contextmanager
    def step(self, name: str, budget: Budget, judged: Horizon | None = None) -> Iterator[list[str]]:
        """Time a block, which may add sentences to the list. Its gain is that of `judged`."""
        began, spent, notes = clock(), budget.made, list[str]()
        yield notes
        if self._on_step:
            gain = self._gain(judged) if judged else None
            seconds, moves = round(clock() - began, 3), budget.made - spent
            self._on_step(Step(name, seconds, moves, gain, " ".join(notes)))

    def _gain(self, horizon: Horizon) -> float | None:
        self._weights = horizon.sample_weights() if self._weights is None else self._weights
        before, self._values = self._values, horizon.best_values(self._weights)
        if before is None:
            return None
        return round(100 * float(np.mean((before - self._values) / np.maximum(before, 1e-300))), 3)
