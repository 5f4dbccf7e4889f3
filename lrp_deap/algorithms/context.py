"""A run's bookkeeping: what it has spent, and how good its front was along the way."""

import logging
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from time import perf_counter as clock
from time import process_time as cpu_clock
from typing import NamedTuple

import numpy as np

from lrp_deap.algorithms.request import Request
from lrp_deap.genetics.effort import Effort
from lrp_deap.genetics.individual import Individual
from lrp_deap.model.plan import Plan
from lrp_deap.model.step import Step

MOMENTS = 30  # of a study's run, at which its front is kept
HISTORY_STEP = 1.05  # the factor by which the evaluations grow between two rows of the history


class Moment(NamedTuple):
    """`points` has a row for each plan: its cost, time and CO2, and any values of the user's."""

    evaluations: int
    cpu_seconds: float
    points: np.ndarray


@dataclass
class RunContext:
    """`population` is what the algorithm would return now, or a guess unless it `reports` that."""

    request: Request
    on_progress: Callable[[float], None] = lambda share: None
    on_step: Callable[[Step], None] | None = None
    called: set[str] = field(default_factory=set)
    evaluations: int = 0
    effort: Effort = field(default_factory=Effort)
    vouched_for: int = 0  # so many of the first plans found are our own solver's
    levels: dict[int, Plan] = field(default_factory=dict)  # the best for each limit on waiting
    followed_budget: bool = False
    population: Sequence[Individual] = ()
    reports: bool = False
    history: list[tuple[float, ...]] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    moments: list[Moment] = field(default_factory=list)
    began: float = field(default_factory=clock)
    cpu_began: float = field(default_factory=cpu_clock)
    paused_seconds: float = 0.0

    @property
    def seconds(self) -> float:
        return clock() - self.began - self.paused_seconds

    @property
    def cpu_seconds(self) -> float:
        return cpu_clock() - self.cpu_began + self.effort.cpu_seconds

    def note_step(self, step: Step) -> None:
        self.steps.append(step)
        logging.getLogger(__name__).debug("%s", step)

    def count(self, evaluations: int) -> None:
        self.evaluations += evaluations

    def guess_population(self, individuals: Sequence[Individual]) -> None:
        if not self.reports:
            self.population = individuals

    def drop_wrong_guesses(self, returned: Sequence[object]) -> None:
        """If the last guess is not what the algorithm has returned, none of them can be trusted."""
        guessed = set(map(id, self.population))
        if guessed and not self.reports and guessed != set(map(id, returned)):
            self.history, self.moments = [], []

    @property
    def history_is_due(self) -> bool:
        return not self.history or self.evaluations > HISTORY_STEP * self.history[-1][0]

    def record(self, least: Sequence[float]) -> None:
        if self.history and self.history[-1][0] == self.evaluations:
            self.history.pop()
        self.history.append((self.evaluations, round(self.seconds, 3), *least))

    def end_history(self, plans: Sequence[Plan], seconds: float) -> None:
        least = np.min([plan.fitness or plan.objectives for plan in plans], axis=0).tolist()
        self.history = [row for row in self.history if row[0] < self.evaluations]
        self.history.append((self.evaluations, round(seconds, 3), *least))

    def moment_is_due(self, share: float) -> bool:
        """Moments lie closer together early in the budget, when the front changes most."""
        return self.request.in_study and len(self.moments) <= MOMENTS * math.sqrt(share) < MOMENTS

    def keep_moment(self, points: Callable[[], np.ndarray]) -> None:
        with self._paused():
            self.moments.append(Moment(self.evaluations, self.cpu_seconds, points()))

    @contextmanager
    def _paused(self) -> Iterator[None]:
        began, cpu_began = clock(), cpu_clock()
        yield
        self.paused_seconds += clock() - began
        self.cpu_began += cpu_clock() - cpu_began
