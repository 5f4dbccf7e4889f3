"""A population's front in the middle of a run, without the work of making its plans."""

from collections.abc import Sequence

import numpy as np

from lrp_deap.algorithms.seeding import seeded
from lrp_deap.genetics.fitness import fitness_matrix
from lrp_deap.genetics.individual import INFEASIBLE, Individual
from lrp_deap.genetics.penalties import feasibility_tests
from lrp_deap.genetics.toolbox import Toolbox, codec_of
from lrp_deap.kernels.pareto import nondominated, thin


def feasible_members(population: Sequence[Individual]) -> tuple[list[Individual], np.ndarray]:
    """Give the evaluated individuals that keep all rules, and their values."""
    if not (valid := [individual for individual in population if individual.fitness.valid]):
        return [], np.empty((0, 1))
    rows = np.flatnonzero((values := fitness_matrix(valid))[:, 0] < INFEASIBLE)
    return [valid[row] for row in rows], values[rows]


def has_penalty(toolbox: Toolbox, individuals: Sequence[Individual]) -> np.ndarray:
    """Say of each whether one of DEAP's penalties applies, without disturbing the run's draws."""
    if not (tests := feasibility_tests(toolbox.evaluate)):
        return np.zeros(len(individuals), bool)
    with seeded(0):
        return np.array([not all(test(own) for test in tests) for own in individuals], bool)


def front_points(
    toolbox: Toolbox, population: Sequence[Individual], most: int, own_fitness: bool
) -> np.ndarray:
    """Give the points of a `Moment`."""
    members, values = feasible_members(population)
    rows = np.flatnonzero(~has_penalty(toolbox, members))
    rows = rows[nondominated(values[rows])]
    rows = rows[thin(values[rows], most)]
    if not (own_fitness and len(rows)):
        return values[rows]
    return np.hstack([codec_of(toolbox).evaluate_all([members[row] for row in rows]), values[rows]])
