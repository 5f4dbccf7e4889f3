"""Annealing a whole horizon's schedule, span by span.

No order links two spans, so they run side by side. A long run of periods that waiting orders link
is cut in other places in each *sweep*, and the sweeps cool down one after the other.

Under territories the first sweeps may *negotiate*: a visit from another depot only pays a toll,
which rises, and each customer then goes to the depot that has served it most.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lrp_deap import repeatable
from lrp_deap.search.budget import Budget
from lrp_deap.search.days.runs import Schedule, SpanRun, Terms
from lrp_deap.search.days.table import Table, first_periods, hours_of
from lrp_deap.search.period.jobs import PeriodSolution, Temperatures
from lrp_deap.search.period.period import UNTIED

LEAST_SPAN = 6  # periods
SWEEP_MOVES, MOST_SWEEPS = 12, 40  # the first is for each order in one sweep, at least


class Negotiating(NamedTuple):
    least_moves: int = 30  # for each order
    sweeps: int = 12  # at least
    share: float = 0.4  # of them, that have tolls
    tolls: tuple[float, float] = (0.1, 2.0)


NEGOTIATING = Negotiating()


def anneal_schedule(
    terms: Terms,
    start: Schedule,
    temperatures: Temperatures,
    budget: Budget,
    rng: np.random.Generator,
    near: Collection[int] | None = None,
    negotiates: bool = False,
) -> Schedule:
    """Spend the budget on a schedule, or on the spans that hold some periods `near`.

    The outcome may be worse than a feasible start.
    """
    length, blocks = max(LEAST_SPAN, 2 * terms.most_wait + 2), linked_periods(terms.table)
    moves, schedule = budget.left / len(start.choice), start
    is_cut = any(len(own) >= 2 * length and may_cut for own, may_cut in blocks)
    tolls = [math.inf] * int(np.clip(is_cut * moves / SWEEP_MOVES, 1, MOST_SWEEPS))
    if negotiates and start.territories is not None and moves > NEGOTIATING.least_moves:
        tolls = _rising_tolls(max(len(tolls), NEGOTIATING.sweeps))
    heats = repeatable.geomspace(temperatures.first, temperatures.last, len(tolls) + 1)
    for left, toll, ends in zip(range(len(tolls), 0, -1), tolls, pairwise(heats), strict=True):
        spans = [own for block in blocks for own in _cut(*block, length, rng)]
        spans = [own for own in spans if near is None or any(index in near for index in own)]
        if left == 1 or budget.has_time:
            task = terms._replace(toll=toll), schedule, spans, Temperatures(*ends), left == 1, rng
            schedule = budget.within(1 / left, partial(_sweep, *task))
    return schedule


def _rising_tolls(sweeps: int) -> list[float]:
    rounds = round(NEGOTIATING.share * sweeps)
    tolls = repeatable.geomspace(*NEGOTIATING.tolls, rounds + 1)
    return [*tolls[:-1], *[math.inf] * (sweeps - rounds)]


def linked_periods(table: Table) -> list[tuple[range, bool]]:
    """List the runs of periods that orders link, and say which have no recurring customer's."""
    orders, count = table.orders, len(table.starts) - 1
    recurs = (orders["options"] > 1) & (
        table.options["wait"][orders["first_option"] + orders["options"] - 1] == 0
    )
    reach = np.arange(count)
    np.maximum.at(reach, orders["first_period"], orders["last_period"])
    ends = 1 + np.flatnonzero(np.maximum.accumulate(reach) == np.arange(count))
    held = set(orders["first_period"][recurs].tolist())
    return [(own := range(*pair), held.isdisjoint(own)) for pair in pairwise([0, *ends.tolist()])]


def _cut(block: range, may_cut: bool, length: int, rng: np.random.Generator) -> Iterator[range]:
    count = len(block) // length if may_cut else 1
    count -= count == 3  # which two threads could not share
    cuts = block.start + (np.arange(1, count) + rng.uniform(-0.5, 0.5)) * len(block) / max(count, 1)
    return (range(*pair) for pair in pairwise([block.start, *map(round, cuts), block.stop]))


def _sweep(
    terms: Terms,
    start: Schedule,
    spans: list[range],
    temperatures: Temperatures,
    is_last: bool,
    rng: np.random.Generator,
    budget: Budget,
) -> Schedule:
    """A single span gets a run on each thread, of which the best counts."""
    counts = np.bincount(
        first_periods(terms.table, start.choice), minlength=len(terms.table.starts)
    )
    spans = [own for own in spans if any(index in terms.weighted for index in own)]
    spans *= budget.runs_at_once if len(spans) == 1 else 1

    def run(task: tuple[range, np.random.Generator], part: Budget) -> tuple[np.ndarray, Schedule]:
        own = SpanRun(terms, start, task[0], temperatures, task[1])
        return own.orders, own.finish(part, is_last)

    tasks = list(zip(spans, rng.spawn(len(spans)), strict=True))
    outcomes = budget.divide(1.0, run, tasks, [1 + counts[own].sum() for own in spans])
    if len(set(spans)) == 1:
        outcomes = [
            min(outcomes, key=lambda own: (not own[1].is_feasible, value_of(terms, own[1])))
        ]
    choice, solutions = start.choice.copy(), dict(start.solutions)
    for orders, found in outcomes:
        choice[orders] = found.choice[orders]
        solutions |= found.solutions
    return Schedule(choice, solutions, _territories(terms, start, solutions))


def value_of(terms: Terms, schedule: Schedule) -> float:
    """Give the value of a schedule's routes and of its waiting."""
    hour_value = next(iter(terms.weighted.values())).weights[1]
    routes = sum(solution.value for solution in schedule.solutions.values())
    return routes + hour_value * hours_of(terms.table, schedule.choice)


def _territories(
    terms: Terms, start: Schedule, solutions: dict[int, PeriodSolution]
) -> np.ndarray | None:
    """Give each customer its usual depot. A period that uses another becomes infeasible."""
    if start.territories is None:
        return None
    territories, periods = (
        start.territories.copy(),
        {k: terms.weighted[k].period for k in solutions},
    )
    homes = {k: periods[k].homes(own.giant_tour) for k, own in solutions.items()}
    votes = np.zeros((len(territories), len(next(iter(terms.depots.values())))))
    votes[np.arange(len(territories)), territories] = 0.5
    for index, own in homes.items():
        np.add.at(votes, (periods[index].ties[own != UNTIED], own[own != UNTIED]), 1)
    territories = np.where(territories == UNTIED, UNTIED, votes.argmax(axis=1)).astype(np.int16)
    for index, own in homes.items():
        wanted = periods[index].homes_under(territories)
        if ((own != wanted) & (own != UNTIED) & (wanted != UNTIED)).any():
            solutions[index] = replace(solutions[index], feasible=False)
    return territories
