"""The best routing of one period for one weighting: screen depot sets, race them, then breed."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from lrp_deap.search.breeding import evolve, restart
from lrp_deap.search.budget import Budget
from lrp_deap.search.depot_choice import screen_depots
from lrp_deap.search.jobs import LONG, Job, Routing
from lrp_deap.search.router import Router

SCREENING_SHARE = 0.17
# Each round of the race: the most sets, how far behind the best they may be, and the share of
# what is left that a full field gets.
ROUNDS = ((16, 0.08, 0.2), (6, 0.025, 0.35), (3, 0.012, 0.55))
FINAL_MARGIN = 0.005
LEAST_RACE = 100  # moves for each customer
MOST_MEMBERS = 12
FOUNDING_SHARE = 0.35
MOVES_PER_MEMBER = 3.5  # for each customer squared


def optimise(
    router: Router, starts: list[Routing], budget: Budget, rng: np.random.Generator
) -> Routing:
    screened = budget.within(SCREENING_SHARE, partial(screen_depots, router, starts, rng=rng))
    lineages = [[run] for run in screened]
    for most, margin, share in ROUNDS:
        affordable = int(share * budget.left / router.period.size / LEAST_RACE)
        lineages = _leaders(router, lineages, margin)[: max(2, min(most, affordable))]
        if len(lineages) > 1:
            lineages = _race(router, lineages, share * (len(lineages) / most) ** 0.5, budget, rng)
    members = [run for lineage in _leaders(router, lineages, FINAL_MARGIN)[:2] for run in lineage]
    return refine(router, members, budget, rng, [run.depots for run in screened[:12]])[0]


def refine(
    router: Router,
    known: list[Routing],
    budget: Budget,
    rng: np.random.Generator,
    other_sets: Sequence[np.ndarray] = (),
) -> list[Routing]:
    """Improve on some routings; return a few, best first. `other_sets` get an occasional try."""
    known = sorted(known, key=lambda run: run.rank)
    customers = router.period.size
    size = min(
        MOST_MEMBERS, int(budget.left / (MOVES_PER_MEMBER * customers * max(customers, 100)))
    )
    if size < 3:
        # Too little for a population: one long run on each thread does better.
        jobs = [Job(known[0], known[0].depots, LONG, rng) for _ in range(budget.width)]
        return sorted(known + router.run_sharing(jobs, 1.0, budget), key=lambda run: run.rank)[:3]
    starts = (known * size)[: max(size // 2, size - len(known))]
    jobs = [restart(router, start, rng) for start in starts]
    members = known + router.run_sharing(jobs, FOUNDING_SHARE, budget)
    return evolve(router, members, other_sets, budget, rng)


def _leaders(router: Router, lineages: list[list[Routing]], margin: float) -> list[list[Routing]]:
    """The lineages within `margin` of the best, as a share of its routes' value; best first."""
    lineages = sorted(lineages, key=lambda lineage: lineage[0].value)
    best = lineages[0][0]
    limit = best.value + margin * abs(best.value - router.depot_prices @ best.depots)
    leaders = [lineage for lineage in lineages if lineage[0].value <= limit]
    if not any(lineage[0].feasible for lineage in leaders):
        leaders[1:1] = [lineage for lineage in lineages if lineage[0].feasible][:1]
    return leaders


def _race(
    router: Router,
    lineages: list[list[Routing]],
    share: float,
    budget: Budget,
    rng: np.random.Generator,
) -> list[list[Routing]]:
    """Refine each lineage, which is the routings of one set of depots, on a thread of its own."""
    racers = [
        (router.twin(), lineage, stream)
        for lineage, stream in zip(lineages, rng.spawn(len(lineages)), strict=True)
    ]
    lineages = budget.share_out(share, lambda r, part: refine(r[0], r[1], part, r[2]), racers)
    for twin, _, _ in racers:
        router.absorb(twin)
    return lineages
