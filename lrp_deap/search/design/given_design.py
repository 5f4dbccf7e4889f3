"""Routing every period for a design that is given, and may be too small for its orders."""

from collections.abc import Sequence

import numpy as np

from lrp_deap.costs.pricing import route_value
from lrp_deap.costs.segments import new_segment
from lrp_deap.kernels.compiling import uncompiled
from lrp_deap.search.budget import Budget
from lrp_deap.search.period.jobs import WARM, Job, PeriodSolution
from lrp_deap.search.period.period import Period
from lrp_deap.search.period.refining import Population, refine_each
from lrp_deap.search.period.runs import best_of_job
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.routing.state import CARRIED

# Leaving an order out counts as so many of the dearest routes: for the order, and for a mean
# order's throughput. The first keeps the smallest orders served, and the second decides among them.
FOR_ORDER, FOR_THROUGHPUT = 1.0, 1000.0
WAITING_HOURS = 24.0


def held_to_design(period: Period, weights: np.ndarray) -> WeightedPeriod:
    """The design's depots are open anyway, so nothing is saved by leaving one idle."""
    weighted = WeightedPeriod(period, weights)
    weighted.uses_any_depot, weighted.depot_values = False, np.zeros(period.depots)
    return weighted


def leaving_out(period: Period, weights: np.ndarray, unpriced: np.ndarray) -> WeightedPeriod:
    """Weigh a period in which the carrier stands for not serving the `unpriced` customers.

    That is so dear that as little throughput as possible is left out.
    """
    weighted, network = held_to_design(period, weights), period.network
    sizes = network.sites["demand"][period.customers]
    km = 2 * max(network.km[: period.depots].max(), network.km_in[: period.depots].max())
    hours = km * network.rules["hours_per_km"] + WAITING_HOURS
    far = uncompiled(new_segment)(
        km=km, duration=hours, latency=hours * period.most_stops, load_km=km * sizes.max()
    )
    dearest = (
        uncompiled(route_value)(weighted.rates, far).max() + weighted.per_unit.max() * sizes.max()
    )
    dearest = dearest + weighted.carrier_values[period.customers].max() or 1.0
    for_unit = FOR_THROUGHPUT * dearest / (sizes.mean() or 1.0)
    weighted.carrier_values[period.customers[unpriced]] = (
        FOR_ORDER * dearest + for_unit * sizes[unpriced]
    )
    # Breaking a limit has to be dearer still.
    factor = for_unit / weighted.scales.penalties[0]
    penalties = tuple(factor * penalty for penalty in weighted.scales.penalties)
    weighted.scales = weighted.scales._replace(penalties=penalties)
    return weighted


def all_by_carrier(period: Period) -> np.ndarray:
    return CARRIED - period.customers.astype(np.int32)


def route_design(
    periods: Sequence[WeightedPeriod],
    depots: Sequence[np.ndarray],
    starts: Sequence[Sequence[np.ndarray]],
    share: float,
    budget: Budget,
    rng: np.random.Generator,
) -> list[PeriodSolution]:
    """Spend a share of the budget on these periods, each from its depots and its giant tours."""
    jobs = [
        (number, Job(tour, flags, WARM, rng))
        for number, (flags, own) in enumerate(zip(depots, starts, strict=True))
        for tour in own
    ]
    loaded = budget.each(0, lambda own, part: best_of_job(periods[own[0]], own[1], part), jobs)
    populations = {k: Population(own, depots[k], []) for k, own in enumerate(periods)}
    for (number, _), solution in sorted(zip(jobs, loaded, strict=True), key=lambda p: p[1].rank):
        populations[number].known.append(solution)
    return [members[0] for members, _ in refine_each(populations, share, budget, rng).values()]
