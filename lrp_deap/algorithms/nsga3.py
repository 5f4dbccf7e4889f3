"""NSGA-III (Deb and Jain, 2014): survival by rank, and then by niches around reference points."""

import math
from collections.abc import Sequence
from itertools import count

import numpy as np
from deap import tools

from lrp_deap.algorithms.run import Run
from lrp_deap.genetics.fitness import fitness_matrix, stand_ins
from lrp_deap.genetics.individual import INFEASIBLE, Individual
from lrp_deap.genetics.ranking import new_generator, select_nsga2

INNER_SCALE = 0.5  # of the second layer of reference points


def nsga3(run: Run) -> list[Individual]:
    size, rng = run.settings.population, new_generator()
    population = run.first_population()
    select = _Niching(reference_points(size, len(population[0].fitness.values)))
    for _ in run.generations():
        # Parents are drawn at random. Only a broken constraint decides a tournament.
        violations = np.maximum(fitness_matrix(population)[:, 0], INFEASIBLE / 2)
        one, other = rng.integers(len(population), size=(2, size))
        parents = np.where(violations[other] < violations[one], other, one)
        population = select(population + run.breed([population[k] for k in parents]), size)
        run.report(population)
    return population


def reference_points(size: int, objectives: int) -> np.ndarray:
    """Give Das and Dennis's finest lattice of at most `size` points, but at least its corners.

    One that is too coarse to have inner points gets a second, smaller layer.
    """

    def finest(room: int) -> int:
        return next(n for n in count() if math.comb(n + objectives, n + 1) > room)

    if objectives == 1:
        return np.ones((1, 1))
    outer = tools.uniform_reference_points(objectives, steps := max(1, finest(size)))
    if steps >= objectives or not (inner_steps := finest(size - len(outer))):
        return outer
    return np.vstack([outer, tools.uniform_reference_points(objectives, inner_steps, INNER_SCALE)])


class _Niching:
    """DEAP's selection, with a memory of the ideal point, the worst values and the extreme plans.

    DEAP takes the ideal point off intercepts that are already measured from it. So it is given
    values whose ideal point is 0, where that does no harm.
    """

    def __init__(self, points: np.ndarray) -> None:
        self._points, objectives = points, points.shape[1]
        self._ideal, self._worst = np.full(objectives, np.inf), np.full(objectives, -np.inf)
        self._extremes: np.ndarray | None = None

    def __call__(self, pool: Sequence[Individual], k: int) -> list[Individual]:
        values = fitness_matrix(pool)
        feasible = np.flatnonzero(values[:, 0] < INFEASIBLE)
        if len(feasible) <= k or values.shape[1] == 1:
            return select_nsga2(pool, k)
        values = values[feasible]
        ideal = self._ideal = np.minimum(self._ideal, values.min(axis=0))
        self._worst = np.maximum(self._worst, values.max(axis=0))
        chosen, memory = tools.selNSGA3(
            stand_ins(values - ideal), k, self._points, return_memory=True,
            best_point=np.zeros((1, len(ideal))), worst_point=(self._worst - ideal)[None],
            extreme_points=None if self._extremes is None else self._extremes - ideal,
        )  # fmt: skip
        self._extremes = memory.extreme_points + ideal
        return [pool[feasible[stand_in.row]] for stand_in in chosen]
