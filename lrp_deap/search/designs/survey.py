"""Finding the designs that are best at some price, on a sample of the periods."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.search.budget import Budget
from lrp_deap.search.horizon.horizon import CARBON_PRICES, Horizon
from lrp_deap.search.horizon.sampling import balanced_sample
from lrp_deap.search.horizon.weightings import optimise_for


class SurveyEffort(NamedTuple):
    """A *probe* is the search for one weighting. Efforts are in usual probes."""

    moves: int = 110  # of a usual probe, for each customer, that the sample's size aims at
    least_moves: int = 40  # with fewer, some probes are left out
    periods: tuple[int, int] = (6, 24)  # in the sample, at least and at most
    least_per_stage: int = 3
    cheap_end: float = 2.0
    other_end: float = 0.5
    carbon_probes: int = 8
    time_probe: float = 0.6
    enough: float = 0.0003  # the share that a probe must be able to gain


EFFORT = SurveyEffort()
# As in `horizon.LIKELY_PRICES`, and most likely first.
TIME_PRICES = np.array(
    [(1, *pair) for pair in [(0.3, 0), (1, 1), (0.3, 0.3), (1, 0.1), (0.1, 0.1), (4, 1)]]
)
WHOLE_SURVEY = (
    EFFORT.cheap_end
    + 2 * EFFORT.other_end
    + EFFORT.carbon_probes
    + EFFORT.time_probe * len(TIME_PRICES)
)


def sample_of(horizon: Horizon, moves_per_probe: float) -> Horizon:
    """Make a horizon of as many periods as a probe can afford."""
    mean_size = horizon.size / len(horizon.busy)
    count = np.clip(moves_per_probe / EFFORT.moves / mean_size, *EFFORT.periods)
    times: dict[int, float] = {}
    for stage in horizon.switching.stages:
        if busy := [index for index in stage if horizon.periods[index].size]:
            own = max(EFFORT.least_per_stage, round(count * len(busy) / len(horizon.busy)))
            times |= balanced_sample(horizon, busy, own)
        else:
            times[stage.start] = 1.0
    return horizon.sampled(times)


def survey(sample: Horizon, budget: Budget, rng: np.random.Generator) -> None:
    """Probe the ends of the front, prices on CO2, and prices on time."""
    part = min(1.0, budget.left / sample.size / EFFORT.least_moves / WHOLE_SURVEY)
    time_prices = TIME_PRICES[: int(part * len(TIME_PRICES))]
    carbon_probes = int(part * EFFORT.carbon_probes)
    left = EFFORT.cheap_end + 2 * EFFORT.other_end + carbon_probes
    left += EFFORT.time_probe * len(time_prices)

    def probe(weights: np.ndarray, effort: float) -> None:
        nonlocal left
        shares = np.full(len(weights), min(effort / left, 1 / len(weights)))
        optimise_for(sample, weights, shares, budget, rng)
        left -= effort * len(weights)

    probe(sample.ends[:1], EFFORT.cheap_end)
    probe(sample.ends[1:], EFFORT.other_end)
    ladder, tried = sample.weights_at_prices(CARBON_PRICES), [0, len(CARBON_PRICES) - 1]
    for _ in range(carbon_probes):
        if (rung := _most_doubtful(sample, ladder, tried)) is None:
            break
        probe(ladder[rung][None], 1.0)
        tried.append(rung)
    left = EFFORT.time_probe * len(time_prices)
    for weights in sample.weights_at_prices(time_prices):
        probe(weights[None], EFFORT.time_probe)


def _most_doubtful(sample: Horizon, ladder: np.ndarray, tried: Sequence[int]) -> int | None:
    """Find the price on CO2 at which an unknown design could gain most, if that is enough.

    The best value is concave in the price. So between two prices that were tried, no plan lies
    below the straight line between their values. Low prices are likelier, and count for more.
    """
    prices, rungs = CARBON_PRICES[:, 2], sorted(tried)
    values = sample.best_values(ladder)
    gains = (values - np.interp(prices, prices[rungs], values[rungs])) / np.maximum(values, 1e-300)
    return int((gains / (1 + prices)).argmax()) if gains.max() > EFFORT.enough else None
