"""`--distribute evaluations`: a `toolbox.map` that evaluates batches on the workers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from time import process_time
from typing import Any, NamedTuple

from lrp_deap.algorithms.seeding import seeded
from lrp_deap.algorithms.sharing import Task, Work, safely
from lrp_deap.genetics.effort import spend
from lrp_deap.genetics.toolbox import Toolbox
from lrp_deap.study.entries import build_toolbox
from lrp_deap.study.folder import StudyFolder
from lrp_deap.study.runs import stored_scenario
from lrp_deap.study.worker import Job, MapMaker


@dataclass(frozen=True)
class Batch:
    """Individuals, and the names from which a worker builds its own copy of the toolbox.

    With `work`, the items are for that function of the toolbox, and not for its `evaluate`.
    """

    job: Job
    scenario: str
    toolbox: str | None
    items: Sequence[Any]
    work: Work | None = None


class Evaluated(NamedTuple):
    outcomes: list[Any]
    cpu_seconds: float


def evaluate_batch(batch: Batch) -> Evaluated:
    job = batch.job
    assert isinstance(job.folder, StudyFolder)
    toolbox, began = _toolbox(job.folder, job.token, batch.scenario, batch.toolbox), process_time()
    if batch.work:
        outcomes = [safely(batch.work, toolbox, item) for item in batch.items]
    else:
        outcomes = [toolbox.evaluate(individual) for individual in batch.items]
    return Evaluated(outcomes, process_time() - began)


def from_worker(evaluated: Evaluated) -> list[Any]:
    """Give the outcomes of a batch that another process has evaluated, and count its time."""
    spend(cpu_seconds=evaluated.cpu_seconds)
    return evaluated.outcomes


@lru_cache(maxsize=1)
def _toolbox(folder: StudyFolder, token: str, scenario: str, name: str | None) -> Toolbox:
    """The root evaluates a batch too, and building a toolbox must not disturb its run."""
    with seeded(0):
        return build_toolbox(name, stored_scenario(folder, scenario, token))


def map_maker(job: Job, workers: int, spread: Callable[[list[Batch]], list[list[Any]]]) -> MapMaker:
    """`spread` evaluates batches, one for each worker, and returns their values in order."""
    light = replace(job, runs=())

    def make_map(scenario: str, toolbox: str | None) -> Callable[..., Any]:
        def spread_map(function: Callable[..., Any], items: Sequence[Any]) -> list[Any]:
            items = list(items)
            work = function.work if isinstance(function, Task) else None
            if not work and getattr(function, "__name__", "") != "evaluate":
                return list(map(function, items))
            cuts = [len(items) * k // workers for k in range(workers + 1)]
            batches = [
                Batch(light, scenario, toolbox, items[start:end], work)
                for start, end in pairwise(cuts)
                if start < end
            ]
            return [values for batch in spread(batches) for values in batch]

        vars(spread_map)["workers"] = workers
        return spread_map

    return make_map
