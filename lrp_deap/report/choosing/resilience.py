"""What a stress test and uncertain demand say of a plan, for people."""

import math
from collections.abc import Sequence
from statistics import fmean, pstdev
from typing import NamedTuple

from lrp_deap.files.results.stress_file import WITHOUT, StressCase, StressTest
from lrp_deap.model.check import Checker
from lrp_deap.model.comparisons import AS_PLANNED
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.report.choosing.scope import in_a_row
from lrp_deap.report.choosing.words import amount, load_unit, money, percent_change


class Spread(NamedTuple):
    """A figure over the samples of one period, for one time that it happens."""

    mean: float
    deviation: float
    least: float
    most: float


def outlook_in_words(scenario: Scenario, test: StressTest) -> str:
    """Name the worst case of other orders, and the depot whose loss is worst, if tried."""
    if not (planned := next((row for row in test.cases if row.case == AS_PLANNED), None)):
        return ""
    outages = [row for row in test.cases if row.case.startswith(WITHOUT)]
    others = [row for row in test.cases if row is not planned and row not in outages]
    sentences = []
    if others and (worst := _worst(others)).unserved_orders:
        sentences.append(f'The case "{worst.case}" {_unserved(scenario, worst)}.')
        if (details := test.details.get(worst.case)) and details.too_large:
            sentences.append(f"Of those, {_count(details.too_large)} merely outgrew every vehicle.")
    elif others:
        cases = in_a_row([f'"{row.case}"' for row in others])
        sentences.append(f"All orders can be served in {cases}.")
    if outages:
        worst = _worst(outages)
        sentences.append(f"The plan can least do without {worst.case.removeprefix(WITHOUT)}.")
        extra = money(worst.cost - planned.cost, scenario.currency)
        change = percent_change(worst.cost, planned.cost)
        sentences.append(
            f"Its loss {_unserved(scenario, worst)}."
            if worst.unserved_orders
            else f"After its loss the planned orders can be served, for {extra} more ({change})."
        )
    return " ".join(sentences)


def _worst(cases: Sequence[StressCase]) -> StressCase:
    return max(cases, key=lambda row: (row.unserved_demand, row.unserved_orders, row.cost))


def _unserved(scenario: Scenario, row: StressCase) -> str:
    units, unit = amount(row.unserved_demand), load_unit(scenario) or "units"
    return f"leaves {units} {unit} unserved, in {_count(row.unserved_orders)} of the orders"


def _count(orders: float) -> str:
    return f"{orders:,.0f}" if orders >= 10 else f"{orders:.2g}"


def spreads(scenario: Scenario, checker: Checker, plan: Plan) -> dict[str, tuple[Spread, Spread]]:
    """Give the cost and the CO2 of each uncertain period, without what is paid only once."""
    parts, found = {part.period: part for part in plan.periods}, {}
    for name, labels in scenario.stated_periods.items():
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
    for name, pair in spreads(scenario, checker, plan).items():
        times = sum(map(scenario.repeats_of, scenario.stated_periods[name]))
        for own, spread in zip(bounds, pair, strict=True):
            own[0] += times * (spread.least - spread.mean)
            own[1] += times * (spread.most - spread.mean)
    return [(least, most) for least, most in bounds]
