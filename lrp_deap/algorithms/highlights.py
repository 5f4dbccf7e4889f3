"""The plans of a front that a planner looks at first."""

from collections.abc import Sequence

import numpy as np

from lrp_deap.kernels.pareto import best_row
from lrp_deap.model.limits import exceeds
from lrp_deap.model.plan import Plan

LEAST_SAVING = 0.2  # of a best buy, as a share of what the cleanest plan saves


def highlights(plans: Sequence[Plan]) -> dict[str, int]:
    """The indices of the cheapest, fastest and cleanest plan, and of a balanced one.

    The balanced plan is the nearest to the ideal point, with objectives scaled to their range.
    """
    points = np.array([plan.objectives for plan in plans])
    span = np.ptp(points, axis=0)
    scaled = (points - points.min(axis=0)) / np.where(span > 0, span, 1)
    ends = {name: best_row(points, k) for k, name in enumerate(("cheapest", "fastest", "cleanest"))}
    return ends | {"balanced": int((scaled**2).sum(axis=1).argmin())}


def find_best_buy(plans: Sequence[Plan]) -> int:
    """Of equal prices for a tonne, the larger saving. The cheapest plan, if none is cleaner."""
    start = highlights(plans)["cheapest"]
    cheapest, least = plans[start], min(plan.co2 for plan in plans)
    if not exceeds(cheapest.co2, least):
        return start
    offers = (
        ((plan.cost - cheapest.cost) / saved, -saved, index)
        for index, plan in enumerate(plans)
        if not exceeds(LEAST_SAVING * (cheapest.co2 - least), saved := cheapest.co2 - plan.co2)
    )
    return min(offers)[-1]


def best_buy_price(plans: Sequence[Plan]) -> float | None:
    """Give a round price of a tonne at which the best buy pays, and a cleaner plan does not yet.

    There is none if the cheapest plan is also the cleanest.
    """
    cheapest, best = plans[highlights(plans)["cheapest"]], plans[find_best_buy(plans)]
    if best is cheapest:
        return None
    least = max(0.0, best.cost - cheapest.cost) / (cheapest.co2 - best.co2)
    onward = ((p.cost - best.cost) / (best.co2 - p.co2) for p in plans if exceeds(best.co2, p.co2))
    most = max(least, min(onward, default=2 * least))
    return float(f"{1000 * (least + most) / 2:.2g}") or None
