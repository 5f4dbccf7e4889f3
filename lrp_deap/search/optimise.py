"""The best plan for one weighting: propose depots, screen schedules, race them, and refine one."""

from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.pool import Pool
from lrp_deap.search.depots.proposals import propose
from lrp_deap.search.depots.race import Race
from lrp_deap.search.depots.screening import LEAST_MOVES, Screening
from lrp_deap.search.horizon import Horizon
from lrp_deap.search.jobs import SHAKING, Job, Routing
from lrp_deap.search.period import NO_TOUR
from lrp_deap.search.refining import Lineage, refine
from lrp_deap.search.router import Router

# Each share is of what is then left.
PROPOSING_SHARE, SCREENING_SHARE = 0.15, 0.2
SEEKING_SHARE = 0.3  # at most, for a feasible schedule if screening has met none
LEAST_SCREENED = 3  # schedules: if the budget allows fewer, the estimate alone decides
# Comparing depots gets its full shares only if the routes can do with less: from this many moves
# for each customer squared. Below that the shares shrink, down to the given part of them.
AMPLE_MOVES, LEAST_COMPARING = 60, 0.45
OTHER_SETS = 12  # that one period's breeding may try


class Stretch(NamedTuple):
    """Periods whose depots are chosen together, each with a router and any routings known."""

    indices: list[int]
    routers: list[Router]
    starts: list[list[Routing]]


def optimise(
    horizon: Horizon, stretch: Stretch, budget: Budget, rng: np.random.Generator
) -> dict[int, Routing]:
    """The best routings by the periods' indices. The routers' fronts get all that is found."""
    indices, routers, starts = stretch
    if routers[0].uses_any_depot:
        return {indices[0]: _from_any_depot(routers[0], starts[0], budget, rng)}
    pool = Pool(list(map(horizon.estimate, indices, routers)), horizon.switching)
    known = [own[0].depots for own in starts if own]
    if known:
        pool.add(np.array(known), budget)
    budget.within(PROPOSING_SHARE, lambda part: propose(pool, part, rng))

    sizes = np.array([router.period.size for router in routers])
    comparing = float(np.clip(budget.left / (AMPLE_MOVES * sizes @ sizes), LEAST_COMPARING, 1))
    first_runs = LEAST_MOVES * sizes.sum() / max(budget.left, 1)  # one schedule's, as a share
    schedules, screening = (
        list(pool.schedules(pool.estimates, budget).rows[:1]),
        Screening(pool, starts),
    )
    if (share := comparing * SCREENING_SHARE) < LEAST_SCREENED * first_runs:
        share = min(share, first_runs)
    elif len(known) == len(starts):
        rows = pool.rows(np.array(known), budget)
        schedules += [rows] * pool.holds(rows)
    budget.within(share, lambda part: screening.spend(schedules, part, rng))
    budget.within(SEEKING_SHARE, lambda part: screening.seek_feasible(part, rng))

    race = Race(pool, screening.runs, screening.believed_values(budget))
    others = [pool.sets[rows[0]] for rows in race.leaders(OTHER_SETS, np.inf, budget)]
    finalists = race.run(comparing, budget, rng)
    if len(routers) == 1:
        members = [run for entry in race.entries(finalists) for run in race.lineages[entry]]
        return {indices[0]: refine(Lineage(routers[0], members, others), budget, rng)[0]}
    race.advance(race.entries(finalists[:1]), 1.0, budget, rng)
    return {indices[period]: own[0] for (period, _), own in race.lineages.items()}


def _from_any_depot(
    router: Router, starts: list[Routing], budget: Budget, rng: np.random.Generator
) -> Routing:
    job = Job(starts[0] if starts else NO_TOUR, np.ones(router.period.depots, bool), SHAKING, rng)
    first = router.run_each([job], min(20 * router.period.size, 0.2 * budget.left), budget)
    return refine(Lineage(router, first), budget, rng)[0]
