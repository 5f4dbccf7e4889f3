"""How much the join may keep, and how long it will take."""

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.front.join import LEAST_POINTS, JoinLimits
from lrp_deap.search.horizon.horizon import Horizon

LEAST, MOST = JoinLimits(points=30, states=4), JoinLimits(points=1500, states=32)
PAIR_SECONDS, PERIOD_SECONDS = 6e-8, 0.003  # for adding up two points, and for the rest of a period
MOST_SHARE = 0.25  # of a deadline, that is set aside


def join_limits(horizon: Horizon, budget: Budget, count: int) -> JoinLimits:
    """Give the limits for a front of `count` plans (0: all).

    They grow with a period's moves, so that the join takes a small share of the time: it adds up
    about one pair of points for each move.
    """
    moves = budget.left / (budget.threads.count if budget.timed else 1) / len(horizon.periods)
    points = (moves / (2 if horizon.switching.links_periods else 1)) ** 0.5
    limits = np.clip([points, points / LEAST_POINTS], LEAST, MOST)
    return JoinLimits(*map(int, limits)) if count else MOST


def share_before_join(horizon: Horizon, budget: Budget, limits: JoinLimits | None = None) -> float:
    """Give the share that leaves time for the join, or without `limits` for taking one plan."""
    each = PERIOD_SECONDS / 2
    if limits:
        states = min(limits.states, 2 ** horizon.periods[0].depots)
        each = PERIOD_SECONDS * (1 + states * horizon.switching.links_periods / 3)
        each += PAIR_SECONDS * limits.points**2 + 2e-5 * horizon.size / len(horizon.periods)
    return 1 - min(MOST_SHARE, len(horizon.periods) * each / (budget.seconds_left or 1))
