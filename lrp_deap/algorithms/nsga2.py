"""NSGA-II (Deb and others, 2002): survival by non-dominated rank and crowding distance."""

from lrp_deap.algorithms.run import Run
from lrp_deap.genetics.individual import Individual


def nsga2(run: Run) -> list[Individual]:
    toolbox, size = run.toolbox, run.settings.population
    population = run.first_population()
    for _ in run.generations():
        children = run.breed(toolbox.select_parents(population, size))
        population = toolbox.select_nsga2(population + children, size)
        run.report(population)
    return population
