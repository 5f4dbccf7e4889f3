"""Choosing one plan from a front, by number, by limits or by prices."""

import math
from numbers import Integral, Real
from operator import mul

from lrp_deap.files.results.result import Result
from lrp_deap.model.errors import InfeasibleError, InputError
from lrp_deap.model.limits import exceeds
from lrp_deap.model.plan import OBJECTIVES, Plan, price_weights
from lrp_deap.report.choices import highlights


class NoPlanWithinLimitsError(InfeasibleError):
    preface = ""


def pick_plan(
    result: Result,
    number: int | None = None,
    *,
    max_cost: float | None = None,
    max_time: float | None = None,
    max_co2: float | None = None,
    carbon_price: float | None = None,
    hour_price: float | None = None,
    objective: str | None = None,
) -> Plan:
    """Plan `number` (from 1), or the best of those within the limits; by default the balanced one.

    Best means least in `objective`, or in cost + `carbon_price` for each tonne + `hour_price` for
    each hour. With neither it is the cheapest; but given a `max_cost`, it is the cleanest that
    the money buys, or the fastest if only CO2 is limited as well.
    """
    plans, limits = result.plans, (max_cost, max_time, max_co2)
    numbers = dict(zip(("max_cost", "max_time", "max_co2"), limits, strict=True))
    numbers |= {"carbon_price": carbon_price, "hour_price": hour_price}
    given = {name: value for name, value in numbers.items() if value is not None}
    for name, value in given.items():
        if not isinstance(value, Real) or not 0 <= value < math.inf:
            raise InputError(f"{name}: {value!r} is not a number of 0 or more.")
    priced = carbon_price is not None or hour_price is not None
    if objective not in (None, *OBJECTIVES) or (objective and priced):
        raise InputError(f"Give prices, or an objective out of {', '.join(OBJECTIVES)}, not both.")
    if number is not None:
        if given or objective:
            raise InputError("Give a plan's number, or limits and prices, not both.")
        if not isinstance(number, Integral) or not 1 <= number <= len(plans):
            raise InputError(f"There is no plan {number}: the plans are 1 to {len(plans)}.")
        return plans[number - 1]
    if not given and not objective:
        return plans[highlights(plans)["balanced"]]

    within = [plan for plan in plans if not any(map(exceeds, plan.objectives, limits))]
    if not within:
        raise NoPlanWithinLimitsError(
            "No plan of this front is within all the limits.",
            *(
                f"max_{name} is {limit:g}; the least on the front is "
                f"{min(getattr(plan, name) for plan in plans):.6g}."
                for name, limit in zip(OBJECTIVES, limits, strict=True)
                if limit is not None
            ),
        )
    if not objective and not priced and max_cost is not None:
        objective = "time" if max_co2 is not None and max_time is None else "co2"
    if objective:
        return min(within, key=lambda plan: getattr(plan, objective))
    weights = price_weights(carbon_price, hour_price)
    return min(within, key=lambda plan: sum(map(mul, weights, plan.objectives)))
