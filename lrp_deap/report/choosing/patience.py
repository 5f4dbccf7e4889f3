"""What it saves to let orders wait, and how that changes each period's work."""

from typing import NamedTuple

from lrp_deap.algorithms.comparing.patience import patience_in
from lrp_deap.files.results.result import Result, baseline_checker, baseline_of_horizon
from lrp_deap.model.comparisons import Patience
from lrp_deap.model.dating import days_in
from lrp_deap.model.orders import by_order
from lrp_deap.model.scenario import Scenario
from lrp_deap.report.choosing.words import co2_amount, money, share_of


class Workload(NamedTuple):
    label: str
    row: Patience


def wait_in_words(scenario: Scenario, wait: int) -> str:
    noun = "day" if scenario.period_hours == Scenario.period_hours else "period"
    return f"{wait} {noun}{'s' * (wait > 1)}"


def as_dated(result: Result) -> Patience | None:
    """Give the best plan in which no order waits, if others do and there is one."""
    rows = result.patience
    return rows[0] if rows[1:] and rows[0].wait == 0 else None


def workloads(result: Result) -> list[Workload]:
    """Give the work before the days are chosen, if there is any such plan, and after."""
    if not result.patience:
        return []
    after = [Workload("With the chosen days", result.patience[-1])]
    if before := as_dated(result):
        return [Workload("Without waiting", before), *after]
    if today := baseline_of_horizon(result):
        return [Workload("Today", patience_in(baseline_checker(result), today, 0)), *after]
    return after


def patience_in_words(result: Result) -> str:
    """Say what the first period of waiting saves, and what all of it does."""
    scenario, rows = result.scenario, result.patience
    if not rows or not rows[-1].wait:
        return ""
    if not (before := as_dated(result)):
        return "No plan was found in which every order is delivered in its own period."
    if rows[-1][1:4] == before[1:4]:
        return "No order waits in the best plan that was found."
    first, *others = rows[1:]
    words = (
        f"Against the best plan without waiting, {wait_in_words(scenario, first.wait)} of patience "
        f"{_saves(result, before, first)}."
    )
    if others:
        longest = wait_in_words(scenario, rows[-1].wait)
        words += f" A wait of up to {longest} {_saves(result, before, rows[-1])}."
    days = zip(scenario.days.movable, days_in(scenario, result.plans[0]), strict=True)
    late = sum(order.waits and option > 0 for order, option in days)
    words += f" In this plan, {late:,} of the {len(by_order(scenario.customers)):,} orders wait."
    if rows[-1].vehicles > before.vehicles:
        words += (
            f" Waiting bunches the routes, so the busiest period needs {rows[-1].vehicles} "
            f"vehicles in place of {before.vehicles}."
        )
        if not any(vehicle.ownership_cost for vehicle in scenario.fleet):
            words += " No vehicle has an ownership_cost, so that is not counted."
    return words


def _saves(result: Result, before: Patience, row: Patience) -> str:
    saved, kg = before.cost - row.cost, before.co2 - row.co2
    cost = money(abs(saved), result.scenario.currency) + share_of(saved, before.cost)
    co2 = co2_amount(abs(kg), before.co2) + share_of(kg, before.co2)
    return (
        f"{f'saves {cost}' if saved >= 0 else f'costs {cost} more'} and emits {co2} "
        f"{'less' if kg >= 0 else 'more'} CO2"
    )
