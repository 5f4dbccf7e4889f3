"""NSGA-II-cc's crowding clustering: which of the parents and children survive."""

import random
from collections.abc import Sequence

import numpy as np
from deap import base
from deap.algorithms import varAnd

from lrp_deap.genetics.fitness import fitness_matrix
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.ranking import best_first, ranks
from lrp_deap.kernels.compiling import kernel, shared_kernel


class Survivors(list[Individual]):
    """A selection whose first `centres` members are the kept cluster centres."""

    centres = 0


def select_clusters(pool: Sequence[Individual], k: int, apart: np.ndarray) -> Survivors:
    """The kept centres, then the best of the rest, k in all. The pool's first k are the parents.

    `apart` has the distances between all members of the pool.
    """
    k = min(k, len(pool))
    values, everyone = fitness_matrix(pool), np.arange(len(pool))
    order = best_first(values)
    clusters = np.append(everyone[:k], apart[k:, :k].argmin(axis=1))
    centres, radii = _centres(
        values, apart, order[np.argsort(clusters[order], kind="stable")], clusters, k
    )

    leading = np.flatnonzero(ranks(values[centres]) == 0).tolist()
    random.shuffle(leading)
    kept = _spread_out(centres[leading], radii[leading], apart)

    survivors = Survivors(pool[index] for index in kept.tolist())
    survivors.centres = len(kept)
    rest = order[np.isin(order, kept, invert=True)][: k - len(kept)]
    survivors += [pool[index] for index in rest.tolist()]
    return survivors


def refill(
    toolbox: base.Toolbox,
    centres: Sequence[Individual],
    count: int,
    crossover_rate: float,
    mutation_rate: float,
) -> list[Individual]:
    """Breed children from cluster centres that are paired at random.

    Parameters
    ----------
    centres
        The individuals that were kept.
    count
        How many children to make.
    crossover_rate, mutation_rate
        The chance that a pair is crossed, and that a child is mutated.
    """
    return varAnd(random.choices(centres, k=count), toolbox, crossover_rate, mutation_rate)


@kernel
def _centres(
    values: np.ndarray, apart: np.ndarray, members: np.ndarray, clusters: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Each cluster's centre and radius. `members` is by cluster and then best first.

    The centre is the non-dominated member nearest in sum to the other non-dominated ones.
    """
    centres, radii = np.zeros(count, np.int64), np.zeros(count)
    leads = np.ones(len(members), np.bool_)
    first = 0
    for cluster in range(count):
        end = first
        while end < len(members) and clusters[members[end]] == cluster:
            end += 1
        for member in members[first:end]:
            for other in members[first:end]:
                leads[member] &= not _dominates(values, other, member)
        least = np.inf
        for member in members[first:end]:
            summed = 0.0
            for other in members[first:end]:
                summed += leads[other] * apart[member, other]
            if leads[member] and summed < least - 1e-12:
                least, centres[cluster] = summed, member
        for member in members[first:end]:
            radii[cluster] = max(radii[cluster], apart[centres[cluster], member])
        first = end
    return centres, radii


@shared_kernel
def _dominates(values: np.ndarray, one: int, other: int) -> bool:
    better = False
    for column in range(values.shape[1]):
        if values[one, column] > values[other, column]:
            return False
        better |= values[one, column] < values[other, column]
    return better


@kernel
def _spread_out(centres: np.ndarray, radii: np.ndarray, apart: np.ndarray) -> np.ndarray:
    """Keep each centre that lies outside the radius of all kept before it."""
    kept = 0
    for index in range(len(centres)):
        centre, radius, outside = centres[index], radii[index], True
        for earlier in range(kept):
            outside &= apart[centres[earlier], centre] > radii[earlier]
            radius = min(radius, apart[centres[earlier], centre])
        if outside:
            centres[kept], radii[kept] = centre, radius
            kept += 1
    return centres[:kept]
