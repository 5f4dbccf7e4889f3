"""The mutation of the `complete` operators, under which every feasible plan can be reached.

The paper's operators never end a route early, keep a depot open without a route, or choose a
reload. They also change three vectors at once, which seldom improves a plan that is nearly best.
"""

import random

from lrp_deap.genetics import variation
from lrp_deap.genetics.individual import DayGenes, Genes, Individual

AGAIN_CHANCE = 0.4  # that one more small change follows
NO_LIMIT_CHANCE = 0.25


def mutate(individual: Individual) -> tuple[Individual]:
    """Make the paper's mutation, or a few small changes to one period, in place.

    Parameters
    ----------
    individual
        The individual to change.
    """
    changes, chances = list(_CHANCES), list(_CHANCES.values())
    if random.random() >= sum(chances):
        return variation.mutate(individual)
    genes = individual[random.randrange(len(individual))]
    while len(genes.customers) and len(genes.vehicles):
        random.choices(changes, chances)[0](genes)
        if random.random() >= AGAIN_CHANCE:
            return (individual,)
    _toggle_idle_depot(genes)
    return (individual,)


def _limit_stops(genes: Genes) -> None:
    """Short routes are drawn more often, as a vehicle is soon full."""
    limit = 1 + int(len(genes.customers) * random.random() ** 3)
    vehicle = random.randrange(len(genes.vehicles))
    genes.stop_limits[vehicle] = limit * (random.random() >= NO_LIMIT_CHANCE)


def _redraw_depot(genes: Genes) -> None:
    genes.depots[random.randrange(len(genes.depots))] = random.randint(0, len(genes.kept_open))


def _move_customer(genes: Genes) -> None:
    order = genes.customers.tolist()
    customer = order.pop(random.randrange(len(order)))
    order.insert(random.randint(0, len(order)), customer)
    genes.customers[:] = order


def _swap_customers(genes: Genes) -> None:
    one, other = random.choices(range(len(order := genes.customers)), k=2)
    order[one], order[other] = order[other], order[one]


def _toggle_idle_depot(genes: Genes) -> None:
    genes.kept_open[random.randrange(len(genes.kept_open))] ^= 1


def _toggle_reload(genes: Genes) -> None:
    if isinstance(genes, DayGenes):
        genes.reloads[random.randrange(len(genes.reloads))] ^= 1


# The paper's mutation has the rest.
_CHANCES = {
    _limit_stops: 0.25,
    _redraw_depot: 0.15,
    _move_customer: 0.12,
    _swap_customers: 0.12,
    _toggle_idle_depot: 0.03,
    _toggle_reload: 0.03,
}
