"""SMS-EMOA (Beume, Naujoks and Emmerich, 2007): one child at a time, judged by hypervolume."""

import random

import moocore
import numpy as np

from lrp_deap.algorithms.run import Run
from lrp_deap.genetics.fitness import fitness_matrix
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.ranking import ranks

REFERENCE = 2.0  # in each objective, where the worst front runs from 0 to 1


def sms_emoa(run: Run) -> list[Individual]:
    population = run.first_population()
    values = fitness_matrix(population)
    for _ in run.generations():
        for _ in range(run.settings.population):
            parent, partner = random.sample(population, 2)
            (child,) = run.breed([parent], [partner])
            pool = np.vstack([values, fitness_matrix([child])])
            if (row := least_useful(pool)) < len(population):
                population[row], values[row] = child, pool[-1]
        run.report(population)
    return population


def least_useful(values: np.ndarray) -> int:
    """Find the row of the worst front that adds least hypervolume to it."""
    rank = ranks(values)
    worst = np.flatnonzero(rank == rank.max())
    if len(worst) == 1 or not (ranges := np.ptp(front := values[worst], axis=0)).any():
        return int(worst[0])
    scaled = (front - front.min(axis=0)) / np.where(ranges > 0, ranges, 1)
    shares = moocore.hv_contributions(scaled, ref=[REFERENCE] * len(ranges))
    if len(ranges) == 2:  # the paper then always keeps the two ends, of which copies add nothing
        shares[(scaled == 0).any(axis=1) & (shares > 0)] = np.inf
    return int(worst[shares.argmin()])
