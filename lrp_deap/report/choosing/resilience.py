"""What a stress test and uncertain demand say of a plan, for people."""

import math
from collections.abc import Sequence
from statistics import fmean, pstdev
from typing import NamedTuple

from lrp_deap.files.results.stress_file import AS_PLANNED, WITHOUT, StressCase
from lrp_deap.model.check import Checker
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.report.choosing.words import amount, load_unit, money, percent_change


class Spread(NamedTuple):
    """A figure over the samples of one period, for one time that it happens."""

    mean: float
    deviation: float
    least: float
    most: float


def weakest_in_words(scenario: Scenario, cases: Sequence[StressCase]) -> str:
    """Say which depot's loss leaves most unserved or else costs most, if any was tried."""
    planned = next((row for row in cases if row.case == AS_PLANNED), None)
    if not planned or not (outages := [row for row in cases if row.case.startswith(WITHOUT)]):
        return ""
    worst = max(outages, key=lambda row: (row.unserved_demand, row.unserved_orders, row.cost))
    start = f"The plan can least do without {worst.case.removeprefix(WITHOUT)}."
    if worst.unserved_orders:
        orders = (
            f"{worst.unserved_orders:,.0f}"
            if worst.unserved_orders >= 10
            else f"{worst.unserved_orders:.2g}"
        )
        units, unit = amount(worst.unserved_demand), load_unit(scenario) or "units"
        return f"{start} Its loss leaves {units} {unit} unserved, in {orders} of the orders."
    extra = money(worst.cost - planned.cost, scenario.currency)
    change = percent_change(worst.cost, planned.cost)
    return f"{start} All orders can still be served after its loss, for {extra} more ({change})."


def spreads(checker: Checker, plan: Plan) -> dict[str, tuple[Spread, Spread]]:
    """Give the cost and the CO2 of each uncertain period, without what is paid only once."""
    parts, found = {part.period: part for part in plan.periods}, {}
    for name, labels in checker.scenario.stated_periods.items():
        if labels != [name] and all(label in parts for label in labels):
            bills = [checker.period(parts[label]).bill for label in labels]
            cost, co2 = (
                [math.fsum(kinds.values()) for kinds in own] for own in zip(*bills, strict=True)
            )
            found[name] = _spread(cost), _spread(co2)
    return found


def _spread(values: list[float]) -> Spread:
    return Spread(fmean(values), pstdev(values), min(values), max(values))


def ranges(checker: Checker, plan: Plan) -> list[tuple[float, float]]:
    """Give the plan's cost and CO2 if each period were always its least sample, and its most."""
    scenario, bounds = checker.scenario, [[plan.cost] * 2, [plan.co2] * 2]
    for name, pair in spreads(checker, plan).items():
        times = sum(map(scenario.repeats_of, scenario.stated_periods[name]))
        for own, spread in zip(bounds, pair, strict=True):
            own[0] += times * (spread.least - spread.mean)
            own[1] += times * (spread.most - spread.mean)
    return [(least, most) for least, most in bounds]
