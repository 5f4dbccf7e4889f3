"""The plans that a planner looks at first, and what each trade costs, in words."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from lrp_deap.algorithms.highlights import find_best_buy, highlights
from lrp_deap.kernels.pareto import best_row, nondominated
from lrp_deap.model.check import Check
from lrp_deap.model.limits import exceeds
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.report.choosing.scope import CO2_KINDS, COST_KINDS
from lrp_deap.report.choosing.words import amount, co2_unit, in_money, money

# Plots show plans up to so many times the least cost, if the dearest is far beyond that.
IN_VIEW, SQUASHING, LEAST_IN_VIEW = 1.6, 1.3, 5


def cost_in_view(plans: Sequence[Plan], baseline: Plan | None) -> float | None:
    """Give the cost up to which a plot should show plans, if dearer ones would squash it."""
    others = plans[find_best_buy(plans)], *filter(None, [baseline])
    bound = max(IN_VIEW * min(plan.cost for plan in plans), *(1.05 * plan.cost for plan in others))
    within = sum(plan.cost <= bound for plan in plans)
    squashed = max(plan.cost for plan in plans) > SQUASHING * bound
    return bound if squashed and within >= LEAST_IN_VIEW else None


def find_better_than(plans: Sequence[Plan], baseline: Plan) -> int | None:
    """The cheapest plan that is no worse in any objective."""
    within = [
        k for k, p in enumerate(plans) if not any(map(exceeds, p.objectives, baseline.objectives))
    ]
    return min(within, key=lambda index: plans[index].objectives, default=None)


def least_costs(plans: Sequence[Plan], objective: str) -> list[int]:
    """The plans that are the cheapest for some cap on the objective, from the loosest cap on."""
    points = np.array([(plan.cost, getattr(plan, objective), plan.time) for plan in plans])
    order = np.lexsort(points.T[::-1])
    kept = order[np.sort(nondominated(points[order, :2]))].tolist()
    # A plan that costs the same, but for rounding, does not displace the cheapest.
    cheapest = best_row(np.array([plan.objectives for plan in plans]), 0)
    return [cheapest, *(k for k in kept if exceeds(points[cheapest, 1], points[k, 1]))]


def trade_offs(plans: Sequence[Plan], currency: str | None = None) -> list[str]:
    """What each plan's savings cost against the cheapest.

    A saving gets a price only where no cheaper plan saves as much. Otherwise the extra cost has
    bought something else too.
    """
    cheapest = plans[highlights(plans)["cheapest"]]
    for_co2, for_time = (set(least_costs(plans, name)) for name in ("co2", "time"))
    return [
        _trade_off(p, cheapest, k in for_co2, k in for_time, currency) for k, p in enumerate(plans)
    ]


def _trade_off(
    plan: Plan, cheapest: Plan, for_co2: bool, for_time: bool, currency: str | None
) -> str:
    if plan.objectives == cheapest.objectives:
        return "This is the cheapest plan."
    extra = plan.cost - cheapest.cost if exceeds(plan.cost, cheapest.cost) else 0
    tonnes, hours = (cheapest.co2 - plan.co2) / 1000, cheapest.time - plan.time
    price = f"{money(extra, currency)} more than" if extra else "the same as"
    effects = f"{_change(tonnes, 't of CO2')} and {_change(hours, 'h of waiting')}"
    rates = [
        f"{money(extra / saved, currency)} for each {unit} saved"
        for saved, unit in ((tonnes * for_co2, "tonne of CO2"), (hours * for_time, "hour"))
        if saved > 1e-9 and extra
    ]
    rate = f" That is {', or '.join(rates)}." if rates else ""
    return f"It costs {price} the cheapest plan, {effects}.{rate}"


def fleet_lines(scenario: Scenario, plan: Plan, check: Check) -> Iterator[str]:
    """For each named type that runs: each depot's most in one period, and the type's totals."""
    most: Counter[tuple[str | None, str]] = Counter()
    for part in plan.periods:
        most |= Counter(
            (vehicle.id, r.depot) for r in part.routes if (vehicle := scenario.vehicle_of(r))
        )
    for name, sums in check.by_vehicle.items():
        homes = ", ".join(f"{n} at {d.id}" for d in scenario.depots if (n := most[name, d.id]))
        cost = money(sums["cost"], scenario.currency)
        totals = f"{amount(sums['km'])} km, cost {cost}, CO2 {amount(sums['co2'])} kg"
        if homes:
            yield f"{name}: {homes}; {totals}"


def bill_lines(scenario: Scenario, check: Check) -> Iterator[str]:
    """Split a plan's cost and its CO2 by kind, and say which vehicles it has to buy."""
    for title, kinds, figures in (
        (in_money("Cost", scenario), COST_KINDS, check.cost_by_kind),
        ("CO2 (kg)", CO2_KINDS, check.co2_by_kind),
    ):
        if parts := [f"{kinds[k].lower()} {amount(figures[k])}" for k in kinds if figures.get(k)]:
            yield f"{title}: {'; '.join(parts)}"
    for vehicle in (
        vehicle
        for vehicle in scenario.fleet
        if vehicle.ownership_cost and check.fleet[vehicle.name]
    ):
        needed = check.fleet[vehicle.name]
        yield f"To buy or lease: {vehicle.to_buy(needed)} × {vehicle.name}, of {needed} needed"


def _change(saved: float, what: str) -> str:
    saved = 0 if abs(saved) < 1e-9 else saved
    return f"{'saves' if saved >= 0 else 'adds'} {amount(abs(saved))} {what}"


def against_baseline(plan: Plan, baseline: Plan) -> str:
    unit, kg = co2_unit(baseline.co2)
    kinds, changes = (("in cost", 1.0), ("h of waiting", 1.0), (f"{unit} of CO2", kg)), []
    for (what, size), now, before in zip(kinds, plan.objectives, baseline.objectives, strict=True):
        share = f" ({100 * abs(now / before - 1):.1f} %)" if before else ""
        changes.append(_change((before - now) / size, what) + share)
    return f"Against today it {changes[0]}, {changes[1]} and {changes[2]}."
