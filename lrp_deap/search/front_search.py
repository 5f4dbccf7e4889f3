"""The whole search: the ends of each period's front, the rest of it, and the join."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from lrp_deap.model.plan import Plan
from lrp_deap.search import depot_sets
from lrp_deap.search.budget import Budget
from lrp_deap.search.ends import ENDS, find_ends, polish_ends, race_common_sets
from lrp_deap.search.horizon import Horizon
from lrp_deap.search.jobs import WARM, Job
from lrp_deap.search.join import Room
from lrp_deap.search.sweeps import sweep

MOST_POINTS, MOST_STATES = 1500, 32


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
    rng, room = np.random.default_rng(seed), _join_room(horizon, budget, count)
    whole_front = horizon.objective is None
    # Opening and closing only cost money, so time and CO2 alone leave the periods apart.
    linked = horizon.switching.links_periods and 0 in horizon.ends
    # The ends of small periods are soon found.
    ends_share = min(0.5, 0.1 + horizon.size / len(horizon.busy) / 400)
    ends_share = ends_share if whole_front else 0.55 if linked else 1.0

    def search(part: Budget) -> None:
        """Each share is of what is then left."""
        _take_in(horizon, starts, part, rng)
        routers = find_ends(horizon, ends_share * (0.6 if linked else 1), part, rng)
        on_step()
        if linked:
            part.within(
                0.3 if whole_front else 0.55, partial(race_common_sets, horizon, routers, rng=rng)
            )
        if whole_front or linked:
            part.within(
                0.85 if whole_front else 0.4, lambda rest: sweep(horizon, rest, rng, on_step)
            )
            polish_ends(horizon, part, rng)

    budget.within(_share_before_join(horizon, room, budget), search)
    # A few to spare, as the cheapest choice of idle depots may make some plans equal.
    spare = count // 10 if horizon.switching.costs_anything else 0
    return horizon.plans(room, count + spare if whole_front else 3, budget.team)


def _join_room(horizon: Horizon, budget: Budget, count: int) -> Room:
    """How much the join may keep, for it to take a small share of the effort."""
    moves = budget.left / (budget.team.workers if budget.timed else 1) / len(horizon.periods)
    states = int(np.clip(moves / 4000, 4, MOST_STATES)) if count else MOST_STATES
    points = (
        int(
            np.clip(
                (moves * (0.4 if horizon.switching.costs_anything else 1.3)) ** 0.5, 30, MOST_POINTS
            )
        )
        if count
        else MOST_POINTS
    )
    return Room(points if horizon.objective is None else 1, states)


def _share_before_join(horizon: Horizon, room: Room, budget: Budget) -> float:
    """The share of a deadline that leaves time for the join, from its usual speed."""
    if not budget.timed:
        return 1.0
    states = (
        min(room.states, 2 ** horizon.periods[0].depots) if horizon.switching.costs_anything else 1
    )
    seconds = len(horizon.periods) * (0.002 + 0.001 * states + 6e-8 * room.points**2)
    if horizon.objective is None:
        seconds += 0.05 + 6e-5 * horizon.size  # thinning, and turning tours into plans
    return max(0.5, 1 - seconds / (budget.seconds_left or 1))


def _take_in(
    horizon: Horizon, starts: Sequence[Plan], budget: Budget, rng: np.random.Generator
) -> None:
    """Put earlier plans on the fronts, mended where the customers or the limits have changed."""
    for index in horizon.busy if starts else ():
        period, router = horizon.periods[index], horizon.router(index, ENDS[horizon.ends[0]])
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
