"""The whole search: for one plan, or for the ends of the front, the rest of it and the join."""

from collections.abc import Callable, Sequence

import numpy as np

from lrp_deap.model.plan import Plan
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.sets import allowed_or_largest
from lrp_deap.search.horizon.horizon import LIKELIHOODS, LIKELY_PRICES, Horizon
from lrp_deap.search.horizon.join import JoinLimits
from lrp_deap.search.horizon.selection import best_plan, front_plans
from lrp_deap.search.horizon.sweeps import sweep
from lrp_deap.search.horizon.weightings import optimise_for
from lrp_deap.search.period.jobs import WARM, Job
from lrp_deap.search.period.router import Router

MOST_POINTS, MOST_STATES = 1500, 32
# The shares of a front's budget; the sweeps get the rest. Small periods need only a part of them,
# as they are soon solved.
CHEAP_END, OTHER_END, PRICES = 0.22, 0.07, 0.44
ONE_PRICE = 0.15  # at most; what few prices leave goes to the cheap end
LEAST_NEED, FULL_SHARES_FROM = 0.3, 120  # customers in a period
LEAST_PRICE_MOVES = 50  # for each customer: if a price would get fewer, the unlikely ones are left


def search_plan(horizon: Horizon, starts: Sequence[Plan], budget: Budget, seed: int) -> Plan:
    """The best plan for the horizon's goal, which is not scored."""
    rng = np.random.default_rng(seed)
    _load_starts(horizon, starts, budget, rng)
    share = _share_before_join(horizon, JoinLimits(1, 1), budget)
    optimise_for(horizon, horizon.ends, np.full(1, share), budget, rng)
    return best_plan(horizon)


def search_front(
    horizon: Horizon,
    starts: Sequence[Plan],
    count: int,
    budget: Budget,
    seed: int,
    on_step: Callable[[], None],
) -> list[Plan]:
    """At most `count` plans (0: all found), which are not scored.

    `on_step` is called now and then, once the periods' fronts make up a plan.
    """
    rng, room = np.random.default_rng(seed), _join_room(horizon, budget, count)
    need = np.interp(horizon.size / len(horizon.busy), [0, FULL_SHARES_FROM], [LEAST_NEED, 1])
    affordable = need * PRICES * budget.left / horizon.size / LEAST_PRICE_MOVES
    efforts = LIKELIHOODS[LIKELIHOODS.cumsum() <= affordable]
    for_prices = min(PRICES, ONE_PRICE * efforts.sum())
    parts = need * np.array([CHEAP_END + PRICES - for_prices, 2 * OTHER_END, for_prices])
    # A budget takes each share of what is then left.
    cheap_end, other_ends, prices = parts / (1 - parts.cumsum() + parts)

    def search(part: Budget) -> None:
        _load_starts(horizon, starts, part, rng)
        optimise_for(horizon, horizon.ends[:1], np.full(1, cheap_end), part, rng)
        optimise_for(horizon, horizon.ends[1:], np.full(2, other_ends / 2), part, rng)
        on_step()
        if len(efforts):
            all_weights = horizon.prices(LIKELY_PRICES[: len(efforts)])
            optimise_for(horizon, all_weights, prices * efforts / efforts.sum(), part, rng)
        sweep(horizon, part, rng, on_step)

    budget.within(_share_before_join(horizon, room, budget), search)
    return front_plans(horizon, room, count, budget.threads)


def _join_room(horizon: Horizon, budget: Budget, count: int) -> JoinLimits:
    """How much the join may keep, for it to take a small share of the effort."""
    moves = budget.left / (budget.threads.count if budget.timed else 1) / len(horizon.periods)
    states = int(np.clip(moves / 4000, 4, MOST_STATES)) if count else MOST_STATES
    points = (
        int(
            np.clip(
                (moves * (0.4 if horizon.switching.links_periods else 1.3)) ** 0.5, 30, MOST_POINTS
            )
        )
        if count
        else MOST_POINTS
    )
    return JoinLimits(points, states)


def _share_before_join(horizon: Horizon, room: JoinLimits, budget: Budget) -> float:
    """The share of a deadline that leaves time for the join, from its usual speed."""
    if not budget.timed:
        return 1.0
    states = (
        min(room.states, 2 ** horizon.periods[0].depots) if horizon.switching.links_periods else 1
    )
    seconds = len(horizon.periods) * (0.002 + 0.001 * states + 6e-8 * room.points**2)
    if horizon.goal is None:
        seconds += 0.05 + 6e-5 * horizon.size  # thinning, and turning tours into plans
    return max(0.5, 1 - seconds / (budget.seconds_left or 1))


def _load_starts(
    horizon: Horizon, starts: Sequence[Plan], budget: Budget, rng: np.random.Generator
) -> None:
    """Put earlier plans on the fronts, mended where the customers or the limits have changed."""
    for index in horizon.busy if starts else ():
        period, router = horizon.periods[index], Router(horizon.weighted(index, horizon.ends[0]))
        parts = [part for plan in starts for part in plan.periods if part.period == period.label]
        # A new period begins from the last one that the earlier plans have.
        parts = parts or [plan.periods[-1] for plan in starts if plan.periods]
        jobs = []
        for routes in dict.fromkeys(part.routes for part in parts):
            tour = period.tour(routes)
            depots = allowed_or_largest(period, period.depots_used(tour))
            jobs.append(Job(tour, depots, WARM, rng))
        router.run_each(jobs, 0, budget)
        horizon.fronts[index].add(router.front.scored)
    ids = horizon.periods[0].ids[: horizon.periods[0].depots]
    for plan in starts:
        opened = [np.isin(ids, part.depots) for part in plan.periods]
        horizon.graph.remember([horizon.periods[0].forced, *opened])
