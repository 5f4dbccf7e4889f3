"""NSGA-II's order, by non-dominated rank and then crowding distance, and its two selections."""

import random
from collections.abc import Sequence

import moocore
import numpy as np

from lrp_deap.genetics.fitness import fitness_matrix
from lrp_deap.genetics.individual import Individual
from lrp_deap.kernels.compiling import lean_kernel


def new_generator() -> np.random.Generator:
    """A numpy generator that follows from `random`, so that `random.seed` repeats everything."""
    return np.random.Generator(np.random.SFC64(random.getrandbits(64)))


def ranks(values: np.ndarray) -> np.ndarray:
    """0 for the non-dominated rows, 1 for those that only they dominate, and so on."""
    if values.shape[1] == 1:
        return np.unique(values[:, 0], return_inverse=True)[1]
    rank = moocore.pareto_rank(values).astype(np.int64)
    return rank - rank.min()


def crowding(values: np.ndarray, rank: np.ndarray) -> np.ndarray:
    """Each row's crowding distance within its rank."""
    distances = np.zeros(len(values))
    _crowd(
        values,
        rank,
        np.argsort(values.T, axis=1, kind="stable"),
        np.empty((3, len(values))),
        distances,
    )
    return distances


@lean_kernel
def _crowd(
    values: np.ndarray, rank: np.ndarray, orders: np.ndarray, scratch: np.ndarray, out: np.ndarray
) -> None:
    lowest, highest, last = scratch[0], scratch[1], scratch[2]  # for each rank
    for column in range(values.shape[1]):
        for row in orders[column, ::-1]:
            lowest[rank[row]], last[rank[row]] = values[row, column], -1
        for row in orders[column]:
            highest[rank[row]] = values[row, column]
        for row in orders[column]:
            front, before = rank[row], int(last[rank[row]])
            if before < 0:
                out[row] = np.inf
            elif highest[front] > lowest[front]:
                gap = (values[row, column] - values[before, column]) / (
                    highest[front] - lowest[front]
                )
                out[row] += gap
                out[before] += gap
            last[front] = row
        for row in range(len(values)):
            if last[rank[row]] == row:
                out[row] = np.inf


def best_first(values: np.ndarray) -> np.ndarray:
    rank = ranks(values)
    return np.lexsort((-crowding(values, rank), rank))


def select_nsga2(pool: Sequence[Individual], k: int) -> list[Individual]:
    """Choose the best by rank and crowding distance.

    Parameters
    ----------
    pool
        The evaluated individuals to choose from.
    k
        How many to choose.
    """
    return [pool[index] for index in best_first(fitness_matrix(pool))[:k].tolist()]


def select_parents(pool: Sequence[Individual], k: int) -> list[Individual]:
    """Choose the winners of binary tournaments on rank and crowding distance.

    Parameters
    ----------
    pool
        The evaluated individuals to choose from.
    k
        How many to choose. It may exceed the pool.
    """
    order = best_first(fitness_matrix(pool))
    winners = new_generator().integers(len(pool), size=(2, k)).min(axis=0)
    return [pool[index] for index in order[winners].tolist()]
