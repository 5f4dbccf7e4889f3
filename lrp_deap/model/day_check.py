"""Whether a plan visits each movable order in the periods of one of its options."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.model.days import MovableOrder
from lrp_deap.model.names import listed
from lrp_deap.model.scenario import Scenario

_NONE = np.empty(0, np.int32)


class Moved(NamedTuple):
    """The movable orders that one period visits, by their indices, and the periods they waited."""

    waiting: np.ndarray = _NONE
    recurring: Sequence[int] = ()
    waited: int = 0
    longest_wait: int = 0
    violations: Sequence[str] = ()


def moved_into(scenario: Scenario, period: str, visited: Collection[str]) -> Moved:
    if not (movable := scenario.days.movable):
        return Moved()
    numbers, index = scenario.days.numbers[period], scenario.periods.index(period)
    orders = {number: movable[number] for number in map(numbers.get, visited) if number is not None}
    waiting = [number for number, order in orders.items() if order.waits]
    waits = [index - orders[number].options[0][0] for number in waiting]
    return Moved(
        np.array(waiting, np.int32),
        [number for number, order in orders.items() if not order.waits],
        sum(waits),
        max(waits, default=0),
        [
            f'customer "{part.id}" must go with the other parts of its order, and is not visited.'
            for order in orders.values()
            for part in order.parts
            if part.id not in visited
        ],
    )


def day_violations(scenario: Scenario, by_period: Sequence[Moved]) -> Iterator[str]:
    if not (movable := scenario.days.movable):
        return
    visited: dict[int, list[int]] = defaultdict(list)
    for index, own in enumerate(by_period):
        for number in own.recurring:
            visited[number].append(index)
    counts = np.bincount(np.concatenate([own.waiting for own in by_period]), minlength=len(movable))
    for number in np.flatnonzero(counts != 1).tolist():
        if (order := movable[number]).waits:
            visited[number] = [k for k in order.periods if number in by_period[k].waiting]
        if tuple(visited[number]) not in order.options:
            yield _violation(scenario, order, [scenario.periods[k] for k in visited[number]])


def _violation(scenario: Scenario, order: MovableOrder, labels: Sequence[str]) -> str:
    first = order.parts[0]
    who = f'Period "{first.period}": customer' if order.waits else "Customer"
    if not labels:
        return f'{who} "{first.road_id}" is not visited.'
    if order.waits:
        return f'{who} "{first.road_id}" has one order, but gets it in {listed(labels)}.'
    return (
        f'{who} "{first.road_id}" is visited in "{"+".join(labels)}", which is not one of its '
        f"patterns: {listed(['+'.join(own) for own in first.patterns])}."
    )
