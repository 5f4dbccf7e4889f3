"""MOEA/D (Zhang and Li, 2007): one subproblem for each weight vector, helped by its neighbours."""

import math
from itertools import combinations, count

import numpy as np

from lrp_deap.algorithms.run import Run
from lrp_deap.genetics.fitness import fitness_matrix
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.ranking import new_generator
from lrp_deap.genetics.rival_selections import Subproblems
from lrp_deap.kernels.pareto import nondominated, thin

NEIGHBOURS = 20
MOST_ARCHIVED = 4000  # only many objectives come near it


def moead(run: Run) -> list[Individual]:
    toolbox, rng = run.toolbox, new_generator()
    population = run.first_population()
    weights = spread_weights(len(population), len(population[0].fitness.values))
    neighbours = np.array(
        [
            np.argsort(((weights - row) ** 2).sum(axis=1), kind="stable")[:NEIGHBOURS]
            for row in weights
        ]
    )
    archive, values = _archived([], np.empty((0, weights.shape[1])), population)
    for _ in run.generations():
        picks = rng.permuted(neighbours, axis=1)[:, :2].T.tolist()
        children = run.breed(*([population[index] for index in side] for side in picks))
        archive, values = _archived(archive, values, children)
        population = Subproblems(population)
        population.ideal = values.min(axis=0)
        population = toolbox.select_moead(population, children, weights, neighbours)
        run.report(archive)
    return archive


def _archived(
    archive: list[Individual], values: np.ndarray, newcomers: list[Individual]
) -> tuple[list[Individual], np.ndarray]:
    """The authors' external population: all that were never dominated, with their values."""
    pool, values = archive + newcomers, np.vstack([values, fitness_matrix(newcomers)])
    rows = nondominated(values)
    if len(rows) > MOST_ARCHIVED:
        rows = rows[thin(values[rows], MOST_ARCHIVED // 2)]
    return [pool[row] for row in rows.tolist()], values[rows]


def spread_weights(size: int, objectives: int) -> np.ndarray:
    """`size` weight vectors from the smallest simplex lattice that has as many, far apart."""
    if objectives == 1:
        return np.ones((size, 1))
    steps = next(n for n in count(1) if math.comb(n + objectives - 1, n) >= size)
    places = steps + objectives - 1
    cuts = np.array([(-1, *bars, places) for bars in combinations(range(places), objectives - 1)])
    lattice = (np.diff(cuts) - 1) / steps
    chosen, apart = [], np.full(len(lattice), np.inf)
    for _ in range(size):
        chosen.append(apart.argmax())
        apart = np.minimum(apart, ((lattice - lattice[chosen[-1]]) ** 2).sum(axis=1))
    return np.maximum(lattice[np.sort(chosen)], 1e-3)
