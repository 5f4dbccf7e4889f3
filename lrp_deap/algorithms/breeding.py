"""What a worker does for `memetic` under a user's objectives: breed and evaluate some children."""

import random
import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lrp_deap.algorithms.seeding import seed_numba, seeded
from lrp_deap.genetics.effort import Effort, counting
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.toolbox import Toolbox, codec_of
from lrp_deap.genetics.watching import require_individuals
from lrp_deap.model.errors import InputError

MATE_CHANCE, MUTATE_AFTER_CHANCE = 0.25, 0.3
MOST_TRIES = 3  # to get a child that differs from its parent
_drawing = threading.Lock()  # threads share `random`, so they must take turns to repeat


class Family(NamedTuple):
    """Without a `partner`, the parent itself is to be evaluated. Each has its own `seed`, so the
    outcome is the same on any worker."""

    parent: Individual
    partner: Individual | None
    seed: int


class Child(NamedTuple):
    individual: Individual
    values: Any  # what `evaluate` returned: numbers, or else a text that shows it
    moves: int


def breed(toolbox: Toolbox, families: Sequence[Family]) -> list[Child]:
    children, alone = [], threading.current_thread() is threading.main_thread()
    for family in families:
        with _drawing, seeded(family.seed), counting(Effort()) as effort:
            seed_numba(family.seed % 2**32)
            child = family.parent if family.partner is None else _vary(toolbox, *family[:2])
            values = _evaluate(toolbox, child) if alone else None
        children.append(Child(child, values if alone else _evaluate(toolbox, child), effort.moves))
    return children


def _vary(toolbox: Toolbox, parent: Individual, partner: Any) -> Individual:
    child, layout = toolbox.clone(parent), codec_of(toolbox).layout
    mated = random.random() < MATE_CHANCE
    if mated:
        outcome = toolbox.mate_routes(child, toolbox.clone(partner))
        require_individuals("mate_routes", outcome, 2, layout)
        child = outcome[0]
    for turn in range(MOST_TRIES):
        if child == parent or (turn == 0 and (not mated or random.random() < MUTATE_AFTER_CHANCE)):
            require_individuals("mutate_routes", outcome := toolbox.mutate_routes(child), 1, layout)
            child = outcome[0]
    del child.fitness.values
    return child


def _evaluate(toolbox: Toolbox, individual: Individual) -> Any:
    try:
        values = toolbox.evaluate(individual)
    except Exception as error:
        raise InputError(f"toolbox.evaluate raised {type(error).__name__}: {error}") from error
    try:
        row = np.array(values, dtype=float)
    except (TypeError, ValueError):
        return _Shown(repr(values)[:200])
    return tuple(row.tolist()) if row.ndim == 1 else _Shown(repr(values)[:200])


class _Shown(NamedTuple):
    """It stands in a message for something that may not be picklable."""

    text: str

    def __repr__(self) -> str:
        return self.text
