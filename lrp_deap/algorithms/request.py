"""All that `solve` is asked to do beside its scenario, as one checked object."""

import os
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from lrp_deap.algorithms.settings import Settings
from lrp_deap.genetics.toolbox import Toolbox, users_operators
from lrp_deap.model.errors import InputError
from lrp_deap.model.fields import whole_number
from lrp_deap.model.plan import Plan


@dataclass(kw_only=True)
class Request:
    """`solve` describes each field. `settings` is the part that a result records and a user's own
    algorithm may read."""

    settings: Settings = field(default_factory=Settings)
    toolbox: Toolbox | None = None
    workers: int = 1
    open: Iterable[str] = ()
    close: Iterable[str] = ()
    start: Sequence[Plan] = ()
    baseline: Plan | None = None
    stop: threading.Event = field(default_factory=threading.Event)
    osrm: str | None = None
    callback: Callable[..., Any] | None = None
    today: bool = False
    compares: bool = True  # whether to compare with today, and to test the depots
    # A study's run records its progress, leaves out plans with a penalty, and may have no plan.
    in_study: bool = False

    def __post_init__(self) -> None:
        self.start = tuple(self.start)
        if not (self.callback is None or callable(self.callback)):
            raise InputError("callback must be a function of the run and its population.")
        if not all(isinstance(plan, Plan) for plan in self.start):
            raise InputError("start must be a list of plans, such as result.plans.")
        if not isinstance(self.baseline, Plan | None):
            raise InputError("baseline must be one plan, such as read_plans(file, scenario)[0].")
        if self.osrm is not None and self.toolbox is not None:
            raise InputError("A toolbox is bound to its scenario. Make it after fetch_roads.")

    @property
    def own_fitness(self) -> bool:
        """Whether a user's `evaluate` decides selection."""
        return self.toolbox is not None and "evaluate" in users_operators(self.toolbox)


def count_workers(workers: int | None) -> int:
    """Check a number of workers or, without one, count the cores that this process may use."""
    if workers is not None:
        return whole_number("workers", workers, 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
