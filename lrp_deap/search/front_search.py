"""The whole search: the ends of each period's front, the rest of it, and the join."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from lrp_deap.model.plan import PeriodPlan, Plan
from lrp_deap.search import depot_sets
from lrp_deap.search.breeding import WARM
from lrp_deap.search.budget import Budget
from lrp_deap.search.horizon import Horizon
from lrp_deap.search.optimise import optimise, refine
from lrp_deap.search.period import Period
from lrp_deap.search.router import Job, P, Router, Routing
from lrp_deap.search.sweeps import sweep

END_SHARES = (0.55, 0.2, 0.25)  # of the effort on the ends: cost is the hardest
JOIN_SHARE = 0.04


class NoRoutingError(Exception):
    """A period has no feasible routing. `closest` is the best attempt at that period."""

    def __init__(self, period: Period, routing: Routing) -> None:
        depots = period.depot_ids(routing.depots)
        self.closest = PeriodPlan(period.label, depots, period.routes(routing.tour))


def search_front(
    horizon: Horizon,
    starts: Sequence[Plan],
    count: int,
    budget: Budget,
    seed: int,
    on_step: Callable[[], None],
) -> list[Plan]:
    """About `count` plans (0: all found), which are not scored.

    `on_step` is called now and then, once every period has a feasible routing.
    """
    rng = np.random.default_rng(seed)
    whole_front = horizon.objective is None
    linked = horizon.switching.links_periods
    room = _join_room(horizon, budget, count)

    def search(part: Budget) -> None:
        _take_in(horizon, starts, part, rng)
        share = P("ends", 0.35) if whole_front else 0.4 if linked else 1.0
        _ensure_feasible(horizon, _search_ends(horizon, share, False, part, rng), part, rng)
        on_step()
        if whole_front or linked:
            share = P("sweepshare", 0.8) if whole_front else 0.5
            part.within(share, lambda rest: sweep(horizon, rest, rng, on_step))
            _search_ends(horizon, 1.0, True, part, rng)

    joins_much = whole_front and len(horizon.periods) > 1
    budget.within(1 - JOIN_SHARE if joins_much and budget.timed else 1, search)
    # A few to spare, as the cheapest choice of idle depots may make some plans equal.
    spare = count // 10 if horizon.switching.costs_anything else 0
    return horizon.plans(room, count + spare if whole_front else 3, budget.team)


def _join_room(horizon: Horizon, budget: Budget, count: int) -> int:
    """How many partial plans the join may keep for each period, within its share of the time."""
    if horizon.objective is not None:
        return 1
    moves = budget.left / (budget.team.workers if budget.timed else 1)
    states = 6 if horizon.switching.costs_anything else 1
    room = int(np.clip((P("room", 0.6) * moves / len(horizon.periods) / states) ** 0.5, 30, 1500))
    return max(room, min(count, 1500)) if count else 1500


def _take_in(
    horizon: Horizon, starts: Sequence[Plan], budget: Budget, rng: np.random.Generator
) -> None:
    """Put earlier plans on the fronts, mended where the customers or the limits have changed."""
    weights = np.eye(3)[horizon.objective or 0]
    for index in horizon.busy if starts else ():
        period, router = horizon.periods[index], horizon.router(index, weights)
        parts = [part for plan in starts for part in plan.periods if part.period == period.label]
        # A new period begins from the last one that the earlier plans have.
        parts = parts or [plan.periods[-1] for plan in starts if plan.periods]
        jobs = []
        for routes in dict.fromkeys(part.routes for part in parts):
            tour = period.tour(routes)
            depots = depot_sets.or_roomiest(period, period.depots_used(tour))
            jobs.append(Job(tour, depots, WARM, rng))
        router.run_each(jobs, 0, budget)
        horizon.fronts[index].add(router.front.finds)


def _search_ends(
    horizon: Horizon, share: float, polish: bool, budget: Budget, rng: np.random.Generator
) -> dict[int, Routing]:
    """Optimise each period for each objective alone; a polish keeps the best plan's depots.

    Returns a routing for each period, feasible or not.
    """
    ends = range(3) if horizon.objective is None else [horizon.objective]
    best = horizon.switching.best_routings(horizon.fronts, np.eye(3)) if polish else None
    searches = []
    for end in ends:
        for index in horizon.busy:
            router, front = horizon.router(index, np.eye(3)[end]), horizon.fronts[index]
            rows = np.argsort(front.points[:, end])[:1] if best is None else [best[end, index]]
            known = [horizon.routing(index, row, router) for row in rows]
            searches.append((index, router, known, rng.spawn(1)[0], END_SHARES[end]))

    def search(
        item: tuple[int, Router, list[Routing], np.random.Generator, float], part: Budget
    ) -> Routing:
        _, router, known, stream, _ = item
        return (
            refine(router, known, part, stream)[0]
            if polish
            else optimise(router, known, part, stream)
        )

    sizes = [router.period.size * effort for _, router, *_, effort in searches]
    outcomes = budget.divide(share, search, searches, sizes)
    for index, router, *_ in searches:
        horizon.fronts[index].add(router.front.finds)
    return {item[0]: routing for item, routing in zip(searches[::-1], outcomes[::-1], strict=True)}


def _ensure_feasible(
    horizon: Horizon, closest: dict[int, Routing], budget: Budget, rng: np.random.Generator
) -> None:
    """Search again, with the most depots allowed, where a period has no feasible routing yet."""
    for index, routing in closest.items():
        front = horizon.fronts[index]
        if len(front):
            continue
        router = horizon.router(index, np.array([0.0, 0.0, 1.0]))
        job = Job(routing, depot_sets.roomiest(front.period), WARM, rng)
        (routing,) = router.run_sharing([job], 0.2, budget)
        if not routing.feasible:
            routing = budget.within(0.6, partial(optimise, router, [routing], rng=rng))
        front.add(router.front.finds)
        if not len(front):
            raise NoRoutingError(front.period, routing)
