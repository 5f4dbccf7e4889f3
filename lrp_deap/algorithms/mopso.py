"""MOPSO (Coello Coello and others, 2004), made discrete.

In place of a velocity, a particle is crossed with its own best and with a leader, then mutated.
"""

import numpy as np

from lrp_deap.algorithms.run import Run
from lrp_deap.genetics.fitness import fitness_matrix
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.ranking import best_first, new_generator
from lrp_deap.kernels.pareto import nondominated


def mopso(run: Run) -> list[Individual]:
    toolbox, size, rng = run.toolbox, run.settings.population, new_generator()
    swarm = bests = run.first_population()
    archive = _archive(swarm, size)
    for _ in run.generations():
        swarm = run.breed(swarm, bests, toolbox.select_leaders(archive, len(swarm)))
        # A particle's best gives way if it is beaten, and by a coin if neither beats the other.
        new, old = fitness_matrix(swarm), fitness_matrix(bests)
        moves = (new <= old).all(axis=1) | ((new < old).any(axis=1) & (rng.random(len(new)) < 0.5))
        bests = [now if move else best for now, best, move in zip(swarm, bests, moves, strict=True)]
        archive = _archive(archive + swarm, size)
        run.report(archive)
    return archive


def _archive(pool: list[Individual], size: int) -> list[Individual]:
    """The distinct non-dominated members; if they are too many, the least crowded."""
    values = fitness_matrix(pool)
    rows: np.ndarray = nondominated(values)
    if len(rows) > size:
        rows = rows[best_first(values[rows])[:size]]
    return [pool[row] for row in rows.tolist()]
