"""How much the join may keep, and how long it will take."""

from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.horizon.join import JoinLimits
from lrp_deap.search.horizon.selection import is_spliced, solutions_kept


class JoinEffort(NamedTuple):
    """The limits grow with a period's moves, so that the join takes a small share of the time."""

    least: JoinLimits = JoinLimits(points=30, states=4)
    most: JoinLimits = JoinLimits(points=1500, states=32)
    moves_per_state: float = 4000
    pairs_per_move: float = 1.3  # of points, which the join adds up
    linked_pairs_per_move: float = 0.4  # where each state has a front of its own
    # In all periods together, of a large front. More gains nothing, as splicing fills its gaps.
    spliced: JoinLimits = JoinLimits(points=15_000, states=300)


class JoinSeconds(NamedTuple):
    """The join's usual time."""

    period: float = 0.002
    state: float = 0.001  # in each period
    pair: float = 6e-8  # of points, in each period
    thinning: float = 0.05
    spliced_period: float = 0.008  # for choosing a large front's solutions, and its plans' depots
    visit: float = 6e-7  # for turning a front's giant tours into plans
    solutions: int = 100  # that a front's plans have of each period
    most_share: float = 0.5  # of a deadline, that is set aside


EFFORT, SECONDS = JoinEffort(), JoinSeconds()
ONE_PLAN = JoinLimits(points=1, states=1)


def join_limits(horizon: Horizon, budget: Budget, count: int) -> JoinLimits:
    """For a front of `count` plans (0: all)."""
    if not count:
        return EFFORT.most
    moves = budget.left / (budget.threads.count if budget.timed else 1) / len(horizon.periods)
    linked = horizon.switching.links_periods
    pairs = moves * (EFFORT.linked_pairs_per_move if linked else EFFORT.pairs_per_move)
    limits = np.array([pairs**0.5, moves / EFFORT.moves_per_state])
    if is_spliced(horizon, count):
        limits = np.minimum(limits, np.divide(EFFORT.spliced, len(horizon.periods)))
    return JoinLimits(*map(int, np.clip(limits, EFFORT.least, EFFORT.most)))


def share_before_join(horizon: Horizon, limits: JoinLimits, count: int, budget: Budget) -> float:
    """The share of the budget that leaves time for the join."""
    if not budget.timed:
        return 1.0
    linked = horizon.switching.links_periods
    states = min(limits.states, 2 ** horizon.periods[0].depots) if linked else 1
    each = SECONDS.period + SECONDS.state * states + SECONDS.pair * limits.points**2
    seconds = len(horizon.periods) * each
    if horizon.goal is None:
        solutions = solutions_kept(horizon, count) or SECONDS.solutions
        seconds += SECONDS.spliced_period * len(horizon.periods) * is_spliced(horizon, count)
        seconds += SECONDS.thinning + SECONDS.visit * solutions * horizon.size
    return 1 - min(SECONDS.most_share, seconds / (budget.seconds_left or 1))
