"""PICEA-g (Wang, Purshouse and Fleming, 2013): plans and goal vectors evolve together."""

import random

import numpy as np

from lrp_deap.algorithms.run import Run
from lrp_deap.genetics.fitness import fitness_matrix
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.ranking import new_generator
from lrp_deap.genetics.rival_selections import value_range

BEYOND_WORST = 1.2  # goals reach this many ranges from the ideal point


def picea_g(run: Run) -> list[Individual]:
    toolbox, size, rng = run.toolbox, run.settings.population, new_generator()

    def new_goals(pool: list[Individual]) -> np.ndarray:
        ideal, ranges = value_range(fitness_matrix(pool))
        return ideal + BEYOND_WORST * ranges * rng.random((size, len(ideal)))

    population = run.first_population()
    goals = new_goals(population)
    for _ in run.generations():
        pool = population + run.breed(random.sample(population, len(population)))
        population, goals = toolbox.select_picea_g(pool, np.vstack([goals, new_goals(pool)]), size)
        run.report(population)
    return population
