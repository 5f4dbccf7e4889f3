"""The selections of PICEA-g, MOPSO and MOEA/D."""

from collections.abc import Sequence

import numpy as np

from lrp_deap.genetics.fitness import fitness_matrix
from lrp_deap.genetics.individual import INFEASIBLE, Individual
from lrp_deap.genetics.ranking import crowding, new_generator, ranks
from lrp_deap.kernels.compiling import lean_kernel

MOST_REPLACED = 2  # by one child in MOEA/D, which keeps the population varied


def value_range(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The least values and their ranges, of the feasible rows if there are any."""
    feasible = values[values[:, 0] < INFEASIBLE]
    values = feasible if len(feasible) else values
    least = values.min(axis=0)
    ranges = values.max(axis=0) - least
    return least, np.where(ranges > 0, ranges, np.maximum(1e-9, 0.01 * np.abs(least)))


def select_picea_g(
    pool: Sequence[Individual], goals: np.ndarray, k: int
) -> tuple[list[Individual], np.ndarray]:
    """The best k plans and the best half of the goals, each judged by the other.

    A plan scores 1/n for each goal that it meets, n being the plans that do. Non-dominated plans
    come first. A goal scores by being met, but by few.

    Parameters
    ----------
    pool
        The evaluated individuals to choose from.
    goals
        An array with a row of objective values for each goal.
    k
        How many to choose.
    """
    values = fitness_matrix(pool)
    meets = np.ones((len(values), len(goals)), dtype=bool)
    for own, wanted in zip(values.T, goals.T.copy(), strict=True):
        meets &= own[:, None] <= wanted
    counts = np.count_nonzero(meets, axis=0)
    scores = np.einsum("ij,j->i", meets, 1 / np.maximum(counts, 1))
    rank = ranks(values)
    order = np.lexsort((rank, -scores, rank > 0))
    alpha = np.where(counts == 0, 1, (counts - 1) / max(1, len(pool) - 1))
    best_goals = np.argsort(alpha, kind="stable")[: len(goals) // 2]
    return [pool[index] for index in order[:k].tolist()], goals[best_goals]


def select_leaders(archive: Sequence[Individual], k: int) -> list[Individual]:
    """Choose MOPSO's leaders, by binary tournaments that favour the archive's thin parts.

    Parameters
    ----------
    archive
        The non-dominated individuals so far.
    k
        How many to choose.
    """
    room = crowding(fitness_matrix(archive), np.zeros(len(archive), np.int64))
    one, other = new_generator().integers(len(archive), size=(2, k))
    return [archive[index] for index in np.where(room[one] >= room[other], one, other).tolist()]


class Subproblems(list):
    """MOEA/D's population, with the least values that the run has met."""

    ideal: np.ndarray


def select_moead(
    population: Sequence[Individual],
    children: Sequence[Individual],
    weights: np.ndarray,
    neighbours: np.ndarray,
) -> list[Individual]:
    """Child i takes the place of neighbours of subproblem i that it beats on their weights.

    The measure is Tchebycheff's. Objectives are scaled from the ideal point to the worst of both
    generations; that point is the best so far if the population is `Subproblems`.

    Parameters
    ----------
    population, children
        Each subproblem's individual, and its evaluated child.
    weights
        An array with a row of weights for each subproblem.
    neighbours
        For each subproblem, the indices of its neighbours.
    """
    pool = [*population, *children]
    values = fitness_matrix(pool)
    least, ranges = value_range(values)
    ideal = np.minimum(least, getattr(population, "ideal", least))
    least, ranges = ideal, ranges + (least - ideal)
    holders, rng = np.arange(len(population)), new_generator()
    turns = rng.permutation(min(len(children), len(population)))
    _replace((values - least) / ranges, weights, rng.permuted(neighbours, axis=1), turns, holders)
    return [pool[index] for index in holders.tolist()]


@lean_kernel
def _replace(
    values: np.ndarray,
    weights: np.ndarray,
    neighbours: np.ndarray,
    turns: np.ndarray,
    holders: np.ndarray,
) -> None:
    for turn in turns:
        child, replaced = len(holders) + turn, 0
        for problem in neighbours[turn]:
            new = old = 0.0
            for column in range(values.shape[1]):
                new = max(new, weights[problem, column] * values[child, column])
                old = max(old, weights[problem, column] * values[holders[problem], column])
            if new <= old and replaced < MOST_REPLACED:
                holders[problem] = child
                replaced += 1
