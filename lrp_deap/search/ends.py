"""The searches for one objective alone: the ends of the front."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import NamedTuple

import numpy as np

from lrp_deap.model.plan import PeriodPlan
from lrp_deap.search import depot_sets
from lrp_deap.search.budget import Budget
from lrp_deap.search.horizon import Horizon
from lrp_deap.search.jobs import WARM, Job, Routing
from lrp_deap.search.optimise import optimise, refine
from lrp_deap.search.period import Period
from lrp_deap.search.router import Router

ENDS = np.eye(3)
EFFORTS = (0.6, 0.2, 0.2)  # for cost, time and CO2: choosing depots for cost is the hardest
COMMON_ROUNDS = ((16, 0.35), (6, 0.5), (3, 1.0))  # the most sets, and the share of what is left
LEAST_COMMON_MOVES = 8  # for each customer


class NoRoutingError(Exception):
    """A period has no feasible routing. `closest` is the best attempt at that period."""

    def __init__(self, period: Period, routing: Routing) -> None:
        depots = period.depot_ids(routing.depots)
        self.closest = PeriodPlan(period.label, depots, period.routes(routing.tour))


class _Search(NamedTuple):
    period: int
    router: Router
    known: list[Routing]
    rng: np.random.Generator


def find_ends(
    horizon: Horizon, share: float, budget: Budget, rng: np.random.Generator
) -> dict[int, Router]:
    """Optimise each period for each objective. Afterwards every period has a feasible routing.

    Returns each period's router for the first objective, which knows the depot sets that it tried.
    """
    searches = []
    for end in horizon.ends:
        for index in horizon.busy:
            router = horizon.router(index, ENDS[end])
            rows = np.argsort(horizon.fronts[index].points[:, end])[:1]
            known = [horizon.routing(index, row, router) for row in rows]
            searches.append(_Search(index, router, known, *rng.spawn(1)))
    outcomes = _spend(horizon, searches, share, budget, chooses_depots=True)
    for search, routing in zip(searches, outcomes, strict=True):
        if not len(horizon.fronts[search.period]):
            _try_again(horizon, search.period, routing, budget, rng)
    return {search.period: search.router for search in searches[: len(horizon.busy)]}


def race_common_sets(
    horizon: Horizon, routers: dict[int, Router], budget: Budget, rng: np.random.Generator
) -> None:
    """Race the depot sets that are cheapest over all periods, by giving each a run in every one.

    Keeping one set saves opening and closing, which no period's own search can see; and luck with
    one period's short runs evens out over many.
    """
    for most, share in COMMON_ROUNDS:
        searches = []
        affordable = max(2, int(share * budget.left / horizon.size / LEAST_COMMON_MOVES))
        for depots in _cheapest_throughout(list(routers.values()))[: min(most, affordable)]:
            for index, router in routers.items():
                if depot_sets.allowed(router.period, depots):
                    start = min(
                        router.best_by_set.values(),
                        key=lambda r: ((r.depots != depots).sum(), r.value),
                    )
                    if not np.array_equal(start.depots, depots):
                        start = replace(start, depots=depots, value=np.inf, feasible=False)
                    searches.append(_Search(index, router.twin(), [start], *rng.spawn(1)))
        _spend(horizon, searches, share, budget, chooses_depots=False)
        for search in searches:
            routers[search.period].absorb(search.router)


def _cheapest_throughout(routers: list[Router]) -> list[np.ndarray]:
    """The sets tried, by how far they are behind each period's best on average where they were."""
    behind: dict[bytes, list[float]] = defaultdict(list)
    for router in routers:
        least = min(routing.value for routing in router.best_by_set.values())
        for key, routing in router.best_by_set.items():
            behind[key].append(min(routing.value / (least or 1.0), 1.08))  # one bad run says little
    return [
        np.frombuffer(key, dtype=bool).copy()
        for key in sorted(behind, key=lambda key: fmean(behind[key]))
    ]


def polish_ends(horizon: Horizon, budget: Budget, rng: np.random.Generator) -> None:
    """Spend what is left on the routes of each objective's best plan."""
    best, searches = horizon.switching.best_routings(horizon.fronts, ENDS), []
    for end in horizon.ends:
        for index in horizon.busy:
            router = horizon.router(index, ENDS[end])
            known = [horizon.routing(index, best[end, index], router)]
            searches.append(_Search(index, router, known, *rng.spawn(1)))
    _spend(horizon, searches, 1.0, budget, chooses_depots=False)


def _spend(
    horizon: Horizon,
    searches: Sequence[_Search],
    share: float,
    budget: Budget,
    chooses_depots: bool,
) -> list[Routing]:
    def carry_out(search: _Search, part: Budget) -> Routing:
        _, router, known, rng = search
        if known and part.left == 0 and not chooses_depots:
            return known[0]
        return (
            optimise(router, known, part, rng)
            if chooses_depots
            else refine(router, known, part, rng)[0]
        )

    sizes = [s.router.period.size * float(s.router.weights @ EFFORTS) for s in searches]
    outcomes = budget.divide(share, carry_out, searches, sizes)
    for search in searches:
        horizon.fronts[search.period].add(search.router.front.finds)
    return outcomes


def _try_again(
    horizon: Horizon, index: int, closest: Routing, budget: Budget, rng: np.random.Generator
) -> None:
    """Search for any feasible routing, with as many depots as may open and no price on a route."""
    front, router = horizon.fronts[index], horizon.router(index, ENDS[2])
    job = Job(closest.tour, depot_sets.roomiest(front.period), WARM, rng)
    (closest,) = router.run_sharing([job], 0.1, budget)
    if not closest.feasible:
        closest = budget.within(0.6, partial(optimise, router, [closest], rng=rng))
    front.add(router.front.finds)
    if not len(front):
        raise NoRoutingError(front.period, closest)
