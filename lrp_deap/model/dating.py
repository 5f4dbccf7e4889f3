"""A choice of delivery days: reading it off a plan, and the plain scenario that it leaves.

A choice has, for each of the scenario's movable orders, the index of one of its options.
"""

import math
from collections import defaultdict
from collections.abc import Sequence

from lrp_deap.model.copies import with_visits
from lrp_deap.model.days import MovableOrder, altered, wait_of
from lrp_deap.model.notices import warn
from lrp_deap.model.parts import Customer
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario

_SETTLED = {"may_wait": None, "patterns": (), "visit_number": None}
_OFF_TODAYS_ROUTE = dict.fromkeys(("today_route", "today_vehicle", "today_stop"))


def days_in(scenario: Scenario, plan: Plan) -> list[int]:
    """Give the choice that comes nearest to a plan, which may be for other orders."""
    numbers, visited = scenario.days.numbers, defaultdict(set)
    index_of = {label: index for index, label in enumerate(scenario.periods)}
    for part in (part for part in plan.periods if part.period in index_of):
        for number in map(numbers[part.period].get, part.visited):
            visited[number].add(index_of[part.period])
    return [_nearest(own, visited[k]) for k, own in enumerate(scenario.days.movable)]


def _nearest(order: MovableOrder, visited: set[int]) -> int:
    if (exact := tuple(sorted(visited))) in order.options:
        return order.options.index(exact)
    apart = [(len(visited.difference(option)), len(option)) for option in order.options]
    return apart.index(min(apart)) if visited else 0


def on_days(scenario: Scenario, choice: Sequence[int] | None = None) -> Scenario:
    """Give the scenario in which each order has its chosen periods, and no others.

    Without a choice, those are the ones that it has now. A plan has the same cost and CO2 in both
    scenarios, and `hours_waited` less time in this one.
    """
    if not scenario.days.movable:
        return scenario
    return with_visits(scenario, _visits(scenario, choice, False), may_wait=0)


def on_patterns(scenario: Scenario, choice: Sequence[int]) -> Scenario:
    """Settle only the recurring customers. Orders that may wait still may."""
    return with_visits(scenario, _visits(scenario, choice, True))


def without_waiting(scenario: Scenario) -> Scenario:
    if not scenario.days.longest_wait:
        return scenario
    rows = [altered(row, may_wait=None) if row.may_wait else row for row in scenario.customers]
    return with_visits(scenario, rows, may_wait=0)


def _visits(scenario: Scenario, choice: Sequence[int] | None, may_wait: bool) -> list[Customer]:
    days, visits = scenario.days, list[Customer]()
    for row in scenario.customers:
        number = days.numbers[row.period].get(row.id)
        if may_wait and not row.patterns:
            visits.append(row)
        elif number is None or choice is None or not choice[number]:
            settled = _SETTLED | {"may_wait": 0} if may_wait else _SETTLED
            visits.append(altered(row, **settled) if row.may_wait or row.patterns else row)
        elif row.period == (order := days.movable[number]).parts[0].period:
            settled = _SETTLED | _OFF_TODAYS_ROUTE | {"may_wait": 0 if may_wait else None}
            labels = map(scenario.periods.__getitem__, order.options[choice[number]])
            visits += (altered(row, period=label, **settled) for label in labels)
    return visits


def hours_waited(scenario: Scenario, choice: Sequence[int]) -> float:
    """Give what the orders that wait for a later period add to `time`."""
    pairs = zip(scenario.days.movable, choice, strict=True)
    waits = (k * scenario.repeats_of(own.parts[0].period) for own, k in pairs if k and own.waits)
    return scenario.period_hours * math.fsum(waits)


def warn_of_idle_patience(scenario: Scenario) -> None:
    """Warn if orders may wait but none can, unless the scenario's reading has."""
    if scenario.days.longest_wait or not any(
        wait_of(row, scenario.may_wait) for row in scenario.customers
    ):
        return
    if len(scenario.periods) == len(scenario.year_spans):
        cause = "there is only one period. Give each order its date, in a column period."
    elif len(scenario.stage_spans) == len(scenario.periods):
        cause = (
            "each period is a stage of its own, and an order waits only within its stage. "
            "Add this line to the settings: keep_depots = true"
        )
    else:
        cause = (
            "after each of them comes another stage, a period with other repeats, or the same "
            "customer's next order."
        )
    message = f"may_wait: no order can wait, since {cause}"
    if message not in scenario.warnings:
        warn(message)
