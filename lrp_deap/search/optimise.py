"""The best routing of one period for one weighting: screen depot sets, race them, then breed."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from lrp_deap.search.breeding import evolve, hot
from lrp_deap.search.budget import Budget
from lrp_deap.search.depot_choice import screen_depots
from lrp_deap.search.router import Job, P, Router, Routing

SCREENING_SHARE = P("sshare", 0.17)
# Each round of the race: the most sets, how far behind the best they may be, and the share of
# what is left that a full field gets.
ROUNDS = (
    (int(P("r1", 16)), P("m1", 0.08), P("s1", 0.2)),
    (int(P("r2", 6)), P("m2", 0.025), P("s2", 0.35)),
    (int(P("r3", 3)), P("m3", 0.012), P("s3", 0.55)),
)
FINAL_MARGIN = P("margin", 0.005)
LEAST_RACE = 100  # moves for each customer
MOST_MEMBERS = int(P("members", 12))
MOVES_PER_MEMBER = P("permember", 3.5)  # for each customer squared


def optimise(
    router: Router, starts: list[Routing], budget: Budget, rng: np.random.Generator
) -> Routing:
    screened = budget.within(SCREENING_SHARE, partial(screen_depots, router, starts, rng=rng))
    teams = [[run] for run in screened]
    for most, margin, share in ROUNDS:
        affordable = int(share * budget.left / router.period.size / LEAST_RACE)
        teams = _leaders(router, teams, margin)[: max(2, min(most, affordable))]
        if len(teams) > 1:
            teams = _race(router, teams, share * (len(teams) / most) ** 0.5, budget, rng)
    members = [run for team in _leaders(router, teams, FINAL_MARGIN)[:2] for run in team]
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
        jobs = [Job(known[0], known[0].depots, hot(), rng) for _ in range(budget.width)]
        return sorted(known + router.run_sharing(jobs, 1.0, budget), key=lambda run: run.rank)[:3]
    starts = (known * size)[: max(size // 2, size - len(known))]
    jobs = [Job(start, start.depots, hot(rng), rng) for start in starts]
    members = known + router.run_sharing(jobs, P("init", 0.35), budget)
    return evolve(router, members, other_sets, budget, rng)


def _leaders(router: Router, teams: list[list[Routing]], margin: float) -> list[list[Routing]]:
    """The teams within `margin` of the best, as a share of its routes' value; best first."""
    teams = sorted(teams, key=lambda team: team[0].value)
    best = teams[0][0]
    limit = best.value + margin * abs(best.value - router.depot_prices @ best.depots)
    leaders = [team for team in teams if team[0].value <= limit]
    if not any(team[0].feasible for team in leaders):
        leaders[1:1] = [team for team in teams if team[0].feasible][:1]
    return leaders


def _race(
    router: Router,
    teams: list[list[Routing]],
    share: float,
    budget: Budget,
    rng: np.random.Generator,
) -> list[list[Routing]]:
    """Refine each team, which is the routings of one set of depots, on a thread of its own."""
    racers = [
        (router.twin(), team, stream)
        for team, stream in zip(teams, rng.spawn(len(teams)), strict=True)
    ]
    teams = budget.share_out(share, lambda r, part: refine(r[0], r[1], part, r[2]), racers)
    for twin, _, _ in racers:
        router.front.add(twin.front.finds)
    return teams
