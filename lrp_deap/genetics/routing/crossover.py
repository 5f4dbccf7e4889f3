"""The crossover: whole periods change sides, or some neighbouring routes of one period."""

import numpy as np

from lrp_deap.genetics.decoding import VIOLATION
from lrp_deap.genetics.individual import VEHICLES, Individual
from lrp_deap.genetics.routing.draft import Draft, Workshop
from lrp_deap.genetics.routing.recipes import next_recipe, recipe_of
from lrp_deap.genetics.routing.rerouting import Rerouter
from lrp_deap.search.period.breeding import with_donors_routes
from lrp_deap.search.period.jobs import WARM

PERIODS_CHANCE = 0.8
REPAIR_EFFORT = 0.3


def cross(workshop: Workshop, one: Individual, other: Individual, rng: np.random.Generator) -> None:
    drafts = Draft(workshop, one), Draft(workshop, other)
    bounds = workshop.codec.layout[:, [VEHICLES, -1]]
    unlike = np.logical_or.reduceat(one.genes != other.genes, bounds[:, 0])
    if not (periods := [index for index in workshop.horizon.busy if unlike[index]]):
        return
    groups = _groups(workshop, drafts, periods)
    if len(groups) > 1 and rng.random() < PERIODS_CHANCE:
        for group in rng.permutation(len(groups))[: rng.integers(1, len(groups))].tolist():
            span = slice(bounds[groups[group][0], 0], bounds[groups[group][-1], 1])
            drafts[0].changed.genes[span] = other.genes[span]
            drafts[1].changed.genes[span] = one.genes[span]
    else:
        index = periods[rng.integers(len(periods))]
        _exchange_routes(drafts, index, rng)
    for draft in drafts:
        draft.commit()


def _groups(workshop: Workshop, drafts: tuple[Draft, Draft], periods: list[int]) -> list[range]:
    """Give what can change sides alone: a period, or its whole stage if the designs differ."""
    ties = workshop.horizon.ties
    one, other = (ties.of_tours({k: own.giant_tour(k) for k in ties.periods}) for own in drafts)
    unlike = set(ties.stage_of[one != other].tolist())
    groups = (
        range(k, k + 1)
        if np.array_equal(drafts[0].open_depots(k), drafts[1].open_depots(k))
        and workshop.horizon.stage_of[k] not in unlike
        else workshop.stage_of[k]
        for k in periods
    )
    return list(dict.fromkeys(groups))


def _exchange_routes(drafts: tuple[Draft, Draft], index: int, rng: np.random.Generator) -> None:
    period = drafts[0].workshop.horizon.periods[index]
    centre, tours = rng.choice(period.customers), [draft.giant_tour(index) for draft in drafts]
    for draft, own, donor in zip(drafts, tours, tours[::-1], strict=True):
        recipe = recipe_of(draft.individual) or next_recipe(None, draft.values[:VIOLATION], rng)
        start = with_donors_routes(period, own, donor, centre, rng)
        rerouter = Rerouter(draft, recipe if draft.feasible else recipe._replace(limits=()), rng)
        rerouter.run(index, draft.open_depots(index), WARM, REPAIR_EFFORT, start)
