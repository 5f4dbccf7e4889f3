"""NSGA-II-cc (Chen and others, 2024): NSGA-II with survival by crowding clusters."""

from lrp_deap.algorithms.run import Run
from lrp_deap.genetics.individual import Individual


def nsga2_cc(run: Run) -> list[Individual]:
    toolbox, size = run.toolbox, run.settings.population
    population = run.first_population()
    for _ in run.generations():
        # Step 1 of the paper's Algorithm 1: breed children, from the winners of tournaments.
        children = run.breed(toolbox.select_parents(population, size))
        # 2. Each child joins its nearest parent, and each such cluster gets a centre and a radius.
        # 3 to 5. The centres on the first front survive, unless they lie within another's radius.
        survivors = toolbox.select(population + children, size)
        # 6. Fill up. `select` has offered the best of the rest behind the centres.
        population = list(survivors)
        if run.settings.refill != "best":
            centres = population[: getattr(survivors, "centres", size)]
            population = centres + run.evaluate(_newcomers(run, centres, size - len(centres)))
        run.report(population)
    return population


def _newcomers(run: Run, centres: list[Individual], count: int) -> list[Individual]:
    toolbox, settings = run.toolbox, run.settings
    if count == 0:
        return []
    if settings.refill == "random":
        return list(toolbox.population(n=count))
    return list(toolbox.refill(centres, count, settings.crossover_rate, settings.mutation_rate))
