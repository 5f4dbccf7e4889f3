"""SPEA2 (Zitzler, Laumanns and Thiele, 2001): an archive, judged by strength and density."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from deap import tools

from lrp_deap.algorithms.run import Run
from lrp_deap.genetics.fitness import fitness_matrix, stand_ins
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.ranking import new_generator
from lrp_deap.genetics.rival_selections import value_range


def spea2(run: Run) -> list[Individual]:
    size, rng = run.settings.population, new_generator()
    archive, fitness = next_archive(run.first_population(), size)
    for _ in run.generations():
        one, other = rng.integers(len(archive), size=(2, size))
        parents = np.where(fitness[other] < fitness[one], other, one)
        archive, fitness = next_archive(archive + run.breed([archive[k] for k in parents]), size)
        run.report(archive)
    return archive


def next_archive(pool: Sequence[Individual], k: int) -> tuple[list[Individual], np.ndarray]:
    """Give the k survivors and their fitness. Distances are between scaled objectives."""
    values = fitness_matrix(pool)
    least, ranges = value_range(values)
    fitness = strength_fitness(scaled := (values - least) / ranges)
    rows = np.flatnonzero(fitness < 1)  # the non-dominated
    if len(rows) > k:
        rows = rows[_truncated(scaled[rows], k)]
    else:
        rows = np.argsort(fitness, kind="stable")[:k]
    return [pool[row] for row in rows.tolist()], fitness[rows]


def strength_fitness(values: np.ndarray) -> np.ndarray:
    """Add up the strengths of each row's dominators, and its density. Less is better.

    DEAP does not give this out, and its density leaves out the rows that come earlier.
    """
    covers, squares = np.ones((len(values),) * 2, bool), np.zeros((len(values),) * 2)
    for column in values.T:
        covers &= column[:, None] <= column
        squares += (column[:, None] - column) ** 2
    dominates = covers & ~covers.T
    raw = (dominates * dominates.sum(axis=1)[:, None]).sum(axis=0)
    neighbour = math.isqrt(len(values))  # each row's own distance, 0, comes before the first
    return raw + 1 / (np.sqrt(np.partition(squares, neighbour, axis=1)[:, neighbour]) + 2)


def _truncated(values: np.ndarray, k: int) -> list[int]:
    """Copies are nearest of all, so they go first. That often spares DEAP's slow truncation."""
    seen: Counter[bytes] = Counter()
    copies = []
    for row in values:
        copies.append(seen[row.tobytes()])
        seen[row.tobytes()] += 1
    rows = np.argsort(copies, kind="stable")
    if len(seen) <= k:
        return rows[:k].tolist()
    return [rows[own.row] for own in tools.selSPEA2(stand_ins(values[rows[: len(seen)]]), k)]
