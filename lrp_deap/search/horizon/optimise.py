"""The best plan for one weighting: propose depots, screen designs, race them, and refine one."""

from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.pool import Pool
from lrp_deap.search.depots.proposals import propose
from lrp_deap.search.depots.race import Race
from lrp_deap.search.depots.screening import SCREENING, Screening
from lrp_deap.search.depots.sets import has_choice, largest_depots
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import SHAKING, Job, PeriodSolution
from lrp_deap.search.period.period import NO_ROUTES
from lrp_deap.search.period.refining import Population, refine, refine_each
from lrp_deap.search.period.router import Router, run_jobs


class DepotShares(NamedTuple):
    """How the search for one weighting spends its budget. Each share is of what is then left."""

    proposing: float = 0.15
    screening: float = 0.2
    seeking: float = 0.3  # at most, for a feasible design if screening has met none
    least_screened: int = 3  # designs: if the budget allows fewer, the estimate alone decides
    # Screening and racing get their full shares only if the routes can do with less: from this many
    # moves for each customer squared. Below that the shares shrink, down to `least_part` of them.
    ample_moves: int = 60
    least_part: float = 0.45


SHARES = DepotShares()
OTHER_SETS = 12  # that one period's breeding may try


class LinkedPeriods(NamedTuple):
    """Periods whose depots are chosen together, each with a router and any solutions known."""

    indices: list[int]
    routers: list[Router]
    starts: list[list[PeriodSolution]]
    stages: list[range]  # as positions in those lists


def optimise(
    horizon: Horizon, linked: LinkedPeriods, budget: Budget, rng: np.random.Generator
) -> dict[int, PeriodSolution]:
    """The best solutions by the periods' indices. The routers' fronts get all that is found."""
    indices, routers, starts, stages = linked
    weighted = [router.weighted for router in routers]
    if not has_choice(weighted):
        return _route_from_largest(linked, budget, rng)
    pool = Pool(list(map(horizon.estimate, indices, weighted)), horizon.switching, stages)
    for own in filter(None, starts):
        pool.add(own[0].depots[None], budget)
    budget.within(SHARES.proposing, lambda part: propose(pool, part, rng))

    sizes = np.array([router.period.size for router in routers])
    comparing = float(
        np.clip(budget.left / (SHARES.ample_moves * sizes @ sizes), SHARES.least_part, 1)
    )
    screening = _screen(pool, linked, comparing * SHARES.screening, budget, rng)

    race = Race(pool, routers, screening.runs, screening.expected_values(budget))
    others = [pool.sets[rows[0]] for rows in race.leaders(OTHER_SETS, np.inf, budget)]
    finalists = race.run(comparing, budget, rng)
    if len(routers) == 1:
        members = [run for entry in race.entries(finalists) for run in race.populations[entry]]
        return {indices[0]: refine(Population(routers[0], members, others), budget, rng)[0]}
    race.advance(race.entries(finalists[:1]), 1.0, budget, rng)
    return {indices[period]: own[0] for (period, _), own in race.populations.items()}


def _screen(
    pool: Pool, linked: LinkedPeriods, share: float, budget: Budget, rng: np.random.Generator
) -> Screening:
    """Run the estimate's best design and, if the share allows, that of `starts` and others."""
    starts = linked.starts
    screening = Screening(pool, linked.routers, starts)
    designs = [pool.designs(pool.estimates, budget).rows[0]]
    one_design = SCREENING.least_moves * screening.size / max(budget.left, 1)
    if share < SHARES.least_screened * one_design:
        share = min(share, one_design)
    elif all(starts):
        used = np.array([own[0].depots for own in starts])
        rows = pool.rows(np.array([used[stage].any(axis=0) for stage in pool.stage_of]), budget)
        designs += [rows] if pool.allows(rows) else []
    budget.within(share, lambda part: screening.spend(designs, part, rng))
    budget.within(SHARES.seeking, lambda part: screening.seek_feasible(part, rng))
    return screening


def _route_from_largest(
    linked: LinkedPeriods, budget: Budget, rng: np.random.Generator
) -> dict[int, PeriodSolution]:
    busy = [
        parts
        for parts in zip(linked.indices, linked.routers, linked.starts, strict=True)
        if parts[1].period.size
    ]
    indices, routers, starts = zip(*busy, strict=True)
    depots = largest_depots(routers[0].period)
    jobs = [Job(own[0] if own else NO_ROUTES, depots, SHAKING, rng) for own in starts]
    size = sum(router.period.size for router in routers)
    moves = min(SCREENING.least_moves * size, SHARES.screening * budget.left) / len(jobs)
    firsts = run_jobs(routers, jobs, moves, budget)
    populations = [Population(router, [run]) for router, run in zip(routers, firsts, strict=True)]
    outcomes = refine_each(populations, 1.0, budget, rng)
    return {index: own[0] for index, own in zip(indices, outcomes, strict=True)}
