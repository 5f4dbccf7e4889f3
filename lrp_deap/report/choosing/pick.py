"""Choosing one plan from a front, by number, by limits or by prices."""

import math
from numbers import Integral, Real

from lrp_deap.algorithms.highlights import find_best_buy, highlights
from lrp_deap.files.results.result import Result
from lrp_deap.model.errors import InfeasibleError, InputError
from lrp_deap.model.limits import exceeds
from lrp_deap.model.plan import OBJECTIVES, Plan, price_weights
from lrp_deap.report.choosing.choices import find_better_than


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
    best_buy: bool = False,
    beat_baseline: bool = False,
) -> Plan:
    """Choose one plan of a result.

    Give one of these: a `number`; limits, with or without prices or an `objective`; `best_buy`; or
    `beat_baseline`. By default the choice is the balanced plan, which is the nearest to the best of
    all three objectives when each is scaled to its range.

    Parameters
    ----------
    result
        A result of `solve` or `read_result`.
    number
        The plan's number, from 1 for the cheapest.
    max_cost, max_time, max_co2
        Limits in money, hours of waiting and kg of CO2. The cheapest plan within them is chosen.
        With `max_cost` it is the cleanest instead, or the fastest if only CO2 is limited as well.
    carbon_price, hour_price
        The money that a tonne of CO2 and an hour of waiting are worth. The plan with the least cost
        at these prices is chosen.
    objective
        "cost", "time" or "co2", to choose the plan that is least in it.
    best_buy
        Whether to choose the least extra cost for each tonne saved against the cheapest plan, among
        the plans that save at least a fifth of what the cleanest does. If none saves any, it is the
        cheapest.
    beat_baseline
        Whether to choose the cheapest plan that is no worse than the result's baseline in all three
        objectives.

    Returns
    -------
    Plan
        One of the result's plans.

    Raises
    ------
    InfeasibleError
        If no plan keeps the limits, or beats the baseline.

    Examples
    --------
    >>> scenario = read_scenario("R-1-3-12")
    >>> result = solve(scenario, generations=20)
    >>> plan = pick_plan(result, carbon_price=2000)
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
    if sum(map(bool, (number is not None, given or objective, best_buy, beat_baseline))) > 1:
        raise InputError(
            "Give only one of a plan's number, limits and prices, best_buy and beat_baseline."
        )
    if best_buy:
        return plans[find_best_buy(plans)]
    if beat_baseline:
        return _beating_baseline(result)
    if number is not None:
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
                f"max_{name} is {limit:.12g}; the least on the front is "
                f"{math.ceil(100 * min(getattr(plan, name) for plan in plans) - 1e-7) / 100:.12g}."
                for name, limit in zip(OBJECTIVES, limits, strict=True)
                if limit is not None
            ),
        )
    if not objective and not priced and max_cost is not None:
        objective = "time" if max_co2 is not None and max_time is None else "co2"
    if objective:
        return min(within, key=lambda plan: getattr(plan, objective))
    _, hour, kg = price_weights(carbon_price, hour_price)
    return min(within, key=lambda plan: plan.cost + hour * plan.time + kg * plan.co2)


def _beating_baseline(result: Result) -> Plan:
    if result.baseline is None:
        raise InputError("This result has no baseline. Solve with --today or --baseline.")
    if result.scenario.by_year:
        raise InputError("Today is one year, so no plan for several can be said to beat it.")
    if (index := find_better_than(result.plans, result.baseline)) is None:
        raise NoPlanWithinLimitsError(
            "No plan of this front is as good as the baseline in cost, waiting and CO2 at once. "
            "Search longer, or give the baseline as --start too."
        )
    return result.plans[index]
