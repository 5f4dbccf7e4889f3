"""The best routing of one period for one weighting: screen depot sets, race them, then breed."""

from collections.abc import Sequence

import numpy as np

from lrp_deap.search.breeding import HOT, evolve
from lrp_deap.search.budget import Budget
from lrp_deap.search.depot_choice import screen_depots
from lrp_deap.search.router import Job, P, Router, Routing

SCREENING_SHARE = P("sshare", 0.25)
RACING_SHARE = P("rshare", 0.25)
MOST_RACERS = int(P("racers", 12))
MOST_MEMBERS = int(P("members", 12))


def optimise(
    router: Router, starts: list[Routing], budget: Budget, rng: np.random.Generator
) -> Routing:
    field = budget.within(SCREENING_SHARE, lambda part: screen_depots(router, starts, part, rng))
    finalists = _race(router, field, budget, rng)
    return refine(router, finalists, budget, rng, [run.depots for run in field[:MOST_RACERS]])


def refine(
    router: Router,
    field: list[Routing],
    budget: Budget,
    rng: np.random.Generator,
    other_sets: Sequence[np.ndarray] = (),
) -> Routing:
    """Improve on `field`, which is sorted best first. Now and then, `other_sets` get a try."""
    size = min(MOST_MEMBERS, int(budget.left / router.period.size / P("permember", 800)))
    if size < 4:
        # Too little for a population: one long run on each thread does better.
        jobs = [Job(field[0], field[0].depots, HOT, rng) for _ in range(budget.width)]
        return min(field + router.run_sharing(jobs, 1.0, budget), key=lambda run: run.rank)
    jobs = [
        Job(start, start.depots, HOT, rng) for start in (field * size)[: size - len(field)]
    ]
    return evolve(router, field + router.run_sharing(jobs, P("init", 0.35), budget), other_sets, budget, rng)


def _race(
    router: Router, field: list[Routing], budget: Budget, rng: np.random.Generator
) -> list[Routing]:
    """Give the best sets longer and longer runs, and drop the worse half after each."""
    affordable = RACING_SHARE * budget.left / router.period.size / 100
    field = field[: int(np.clip(affordable, 2, MOST_RACERS))]
    for margin in (P('m1', 0.06), P('m2', 0.02)):
        routes_value = abs(field[0].value - router.depot_prices @ field[0].depots)
        field = [run for run in field if run.value <= field[0].value + margin * routes_value]
        if len(field) == 1:
            break
        jobs = [Job(run, run.depots, HOT, rng) for run in field]
        share = RACING_SHARE / 2 * min(1.0, len(field) / 4)
        outcomes = router.run_sharing(jobs, share, budget)
        field = [min(pair, key=lambda run: run.rank) for pair in zip(field, outcomes, strict=True)]
        field = sorted(field, key=lambda run: run.value)[: max(2, len(field) // 2)]
    routes_value = abs(field[0].value - router.depot_prices @ field[0].depots)
    return [run for run in field if run.value <= field[0].value + P("margin", 0.01) * routes_value]
