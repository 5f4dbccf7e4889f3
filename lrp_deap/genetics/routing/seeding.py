"""Individuals to begin with, from a short search of the default solver."""

import numpy as np

from lrp_deap.genetics.effort import spend
from lrp_deap.genetics.individual import Individual, clone
from lrp_deap.genetics.routing.draft import Workshop
from lrp_deap.genetics.routing.mutation import mutate
from lrp_deap.model.feasibility import require_possible
from lrp_deap.search.budget import Budget
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.solver import Search, explaining_failure
from lrp_deap.search.threads import Threads

MOVES_PER_CUSTOMER, MOST_MOVES, LEAST_PER_CUSTOMER = 3000, 600_000, 20
MOST_TRIES = 30  # for each individual that is lacking


def seeds(workshop: Workshop, count: int, rng: np.random.Generator) -> list[Individual]:
    scenario = workshop.codec.scenario
    require_possible(scenario)
    horizon = Horizon(scenario, None)
    moves = max(
        min(MOVES_PER_CUSTOMER * horizon.size, MOST_MOVES), LEAST_PER_CUSTOMER * horizon.size
    )
    with explaining_failure(scenario):
        seed = int(rng.integers(2**63))
        budget = Budget(Threads(on_moves=spend), moves)
        plans = Search(horizon, seed).front(count, budget)
    found = {own.genes.tobytes(): own for own in map(workshop.codec.adapt, plans[:count])}
    individuals = list(found.values())
    for _ in range(MOST_TRIES * (count - len(found))):
        if len(individuals) < count:
            mutate(workshop, mutant := clone(individuals[rng.integers(len(individuals))]), rng)
            if found.setdefault(mutant.genes.tobytes(), mutant) is mutant:
                individuals.append(mutant)
    return individuals + [clone(individuals[k % len(found)]) for k in range(count - len(found))]
