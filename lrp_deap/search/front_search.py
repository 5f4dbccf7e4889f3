"""The whole search: for one plan, or for the ends of the front, the rest of it and the join."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np

from lrp_deap.model.check import check_plan
from lrp_deap.model.feasibility import none_found
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.budget import Budget
from lrp_deap.search.designs.outer_search import search_designs, search_one_design
from lrp_deap.search.horizon.horizon import LIKELIHOODS, LIKELY_PRICES, Horizon
from lrp_deap.search.horizon.join_effort import ONE_PLAN, join_limits, share_before_join
from lrp_deap.search.horizon.random_weights import search_random_weights
from lrp_deap.search.horizon.selection import best_plan, front_plans, front_points
from lrp_deap.search.horizon.starts import load_starts
from lrp_deap.search.horizon.weightings import NoSolutionError, optimise_for


class FrontShares(NamedTuple):
    """How a front's budget is spent. The random-weight search gets the rest."""

    cheap_end: float = 0.22
    other_end: float = 0.07  # each of the two
    prices: float = 0.44
    one_price: float = 0.15  # at most; what few prices leave goes to the cheap end
    least_price_moves: int = 50  # for each customer; with fewer, the unlikely prices are left out
    # Small periods are soon solved, so all those shares shrink, down to this part of them.
    least_part: float = 0.3
    full_from_customers: int = 120  # in a period


SHARES = FrontShares()


@contextmanager
def explaining_failure(scenario: Scenario) -> Iterator[None]:
    """Turn a search's failure into the error that tells the user which limits are in the way."""
    try:
        yield
    except NoSolutionError as failure:
        start = f'Period "{failure.closest.period}"'
        violations = check_plan(scenario, Plan([failure.closest])).violations
        raise none_found(scenario, [v for v in violations if v.startswith(start)]) from None


def search_plan(horizon: Horizon, starts: Sequence[Plan], budget: Budget, seed: int) -> Plan:
    """The best plan for the horizon's goal, which is not scored."""
    rng = np.random.default_rng(seed)
    load_starts(horizon, starts, budget, rng)
    share = share_before_join(horizon, ONE_PLAN, 1, budget)
    if horizon.has_long_stages:
        budget.within(share, lambda part: search_one_design(horizon, part, rng))
    else:
        optimise_for(horizon, horizon.ends, np.full(1, share), budget, rng)
    return best_plan(horizon)


def search_front(
    horizon: Horizon,
    starts: Sequence[Plan],
    count: int,
    budget: Budget,
    seed: int,
    on_front: Callable[[Callable[[], np.ndarray]], None],
) -> list[Plan]:
    """At most `count` plans (0: all found), which are not scored.

    `on_front` is called now and then, once the periods' fronts make up a plan. It gets a function
    that gives the objectives of the front so far.
    """
    rng, limits = np.random.default_rng(seed), join_limits(horizon, budget, count)
    cheap_end, other_ends, prices = _step_shares(horizon, budget)
    on_step = partial(on_front, partial(front_points, horizon, limits, count))

    def search(part: Budget) -> None:
        load_starts(horizon, starts, part, rng)
        if horizon.has_long_stages:
            search_designs(horizon, part, rng, on_step)
            return
        optimise_for(horizon, horizon.ends[:1], cheap_end, part, rng)
        optimise_for(horizon, horizon.ends[1:], other_ends, part, rng)
        on_step()
        if len(prices):
            optimise_for(
                horizon, horizon.weights_at_prices(LIKELY_PRICES[: len(prices)]), prices, part, rng
            )
        search_random_weights(horizon, part, rng, on_step)

    budget.within(share_before_join(horizon, limits, count, budget), search)
    return front_plans(horizon, limits, count, budget.threads)


def _step_shares(horizon: Horizon, budget: Budget) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For the cheap end, the other ends and the prices: each one's share of what is then left."""
    mean_size = horizon.size / len(horizon.busy)
    part = np.interp(mean_size, [0, SHARES.full_from_customers], [SHARES.least_part, 1])
    affordable = part * SHARES.prices * budget.left / horizon.size / SHARES.least_price_moves
    efforts = LIKELIHOODS[LIKELIHOODS.cumsum() <= affordable]
    prices = min(SHARES.prices, SHARES.one_price * efforts.sum())
    whole = part * np.array(
        [SHARES.cheap_end + SHARES.prices - prices, 2 * SHARES.other_end, prices]
    )
    first, second, third = whole / (1 - whole.cumsum() + whole)
    return np.full(1, first), np.full(2, second / 2), third * efforts / (efforts.sum() or 1)
