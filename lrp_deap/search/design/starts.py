"""Beginning a search from earlier plans."""

from collections.abc import Sequence

import numpy as np

from lrp_deap.model.plan import Plan
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.sets import allowed_or_largest
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.jobs import WARM, Job
from lrp_deap.search.period.router import Router


def load_starts(
    horizon: Horizon, starts: Sequence[Plan], budget: Budget, rng: np.random.Generator
) -> None:
    """Put earlier plans on the fronts, repaired where the customers or the limits have changed."""
    for index in horizon.busy if starts else ():
        period, router = horizon.periods[index], Router(horizon.weighted(index, horizon.ends[0]))
        parts = [part for plan in starts for part in plan.periods if part.period == period.label]
        # A new period begins from the last one that the earlier plans have.
        parts = parts or [plan.periods[-1] for plan in starts if plan.periods]
        jobs = []
        for routes, by_carrier in dict.fromkeys((part.routes, part.by_carrier) for part in parts):
            giant_tour = period.giant_tour(routes, by_carrier)
            depots = allowed_or_largest(period, period.depots_used(giant_tour))
            jobs.append(Job(giant_tour, depots, WARM, rng))
        router.run_each(jobs, 0, budget)
        horizon.fronts[index].add(router.front.scored)
    ids = horizon.periods[0].ids[: horizon.periods[0].depots]
    for plan in starts:
        by_label = {part.period: part for part in plan.periods}
        own = {k: by_label[p.label] for k, p in enumerate(horizon.periods) if p.label in by_label}
        forced = horizon.periods[0].forced
        periods = horizon.periods
        tours = {k: periods[k].giant_tour(part.routes) for k, part in own.items()}
        opened = {k: forced | np.isin(ids, part.depots) for k, part in own.items()}
        horizon.graph.remember(opened, horizon.ties.of_tours(tours))
        if horizon.ownership.is_choice and own:
            fleet = horizon.ownership.needed({k: periods[k].vehicles_used(tours[k]) for k in own})
            horizon.graph.remember_fleets(np.minimum(fleet, horizon.ownership.largest))
