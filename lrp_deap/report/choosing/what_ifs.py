"""What a comparison of cases says, for people."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from lrp_deap.model.changes import spelt
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.sweeps import Point, Sweep, changes_in_words, sweeps
from lrp_deap.report.choosing.changes import (
    depots_in_words,
    few,
    setup_of,
    to_buy,
    vehicles_in_words,
)
from lrp_deap.report.choosing.scope import in_a_row
from lrp_deap.report.choosing.words import counted_types, money
from lrp_deap.whatifs.cases import BASE
from lrp_deap.whatifs.comparison import Comparison, Regret

_GOALS = {"cost": "least cost", "time": "least waiting", "co2": "least CO2"}


def goal_in_words(comparison: Comparison) -> str:
    settings = comparison.settings
    if settings.objective:
        return _GOALS[settings.objective]
    pairs = (settings.carbon_price, "a tonne of CO2"), (settings.hour_price, "an hour of waiting")
    prices = [f"{price:,g} for {unit}" for price, unit in pairs if price]
    return f"least cost with {in_a_row(prices)}" if prices else _GOALS["cost"]


def design_in_words(comparison: Comparison, case: str) -> tuple[str, str, str]:
    """Give a case's depots, the vehicles that it needs, and any that it must buy."""
    result = comparison.results[case]
    scenario, setup = result.scenario, setup_of(result.scenario, result.plans[0])
    bought = counted_types(to_buy(scenario, setup), "vehicle")
    return depots_in_words(scenario, setup), vehicles_in_words(scenario, setup, "vehicle"), bought


def _commitment(comparison: Comparison, case: str) -> str:
    depots, _, bought = design_in_words(comparison, case)
    return depots + f" (buying or leasing {bought})" * bool(bought)


def sweeps_of(comparison: Comparison) -> list[Sweep]:
    """The base takes part in a sweep with the value that it states."""
    base = comparison.results.get(BASE)
    keys = {key for changes in comparison.changes.values() for key in changes}
    values = {key: _value_in(base.scenario, key) for key in keys} if base else {}
    return list(sweeps(comparison.changes, {key: own for key, own in values.items() if own}))


def _value_in(scenario: Scenario, key: str) -> str:
    """Give a key's number, if it has the same one in all the rows that it matches."""
    table, _, rest = key.partition(".")
    name, _, column = rest.rpartition(".")
    tables: dict[str, Any] = {"vehicles": scenario.fleet, **scenario.stated._asdict()}
    part = tables.get(table, getattr(scenario, table, None))
    rows = [row for row in part or () if name in ("*", getattr(row, "id", ""))] if name else [part]
    values = [getattr(row, column, None) if rest else row for row in rows]
    is_one = values and all(type(own) in (int, float) and own == values[0] for own in values)
    return spelt(values[0]) if is_one else ""


def findings(comparison: Comparison) -> list[str]:
    flips = [words for own in sweeps_of(comparison) for words in flips_in_words(comparison, own)]
    return [*filter(None, safest_in_words(comparison)), *flips[:6]]


def safest_in_words(comparison: Comparison) -> tuple[str, str, str]:
    """Name the design whose worst regret is least, that regret, and the runner-up."""
    if not (ranked := comparison.by_safety):
        return "", "", ""
    first, worst = _commitment(comparison, ranked[0]), comparison.regrets_of(ranked[0])[0]
    if len(ranked) == 1:
        return f"One design is the best in every case that has a plan: {first}.", "", ""
    risk = f'It is the design of the case "{ranked[0]}". {_worst_in_words(comparison, ranked[0])}'
    second = _commitment(comparison, ranked[1])
    second = "the same depots and fleet, placed otherwise" if second == first else second
    runner_up = (
        f'Next comes that of "{ranked[1]}": {second}. {_worst_in_words(comparison, ranked[1])}'
    )
    if worst.regret is None:
        return f"No design can serve every case. The safest is {first}.", risk, runner_up
    return f"The design with the least regret is {first}.", risk, runner_up


def _worst_in_words(comparison: Comparison, design: str) -> str:
    rows = comparison.regrets_of(design)
    failing = [f'"{row.case}" ({_failure(row)})' for row in rows if row.regret is None]
    worst = next(row for row in rows if row.regret is not None)
    extra = _extra(comparison, worst)
    words = f'at worst {worst.regret:.1f} %{extra} worse than the best plan, in "{worst.case}"'
    words = words if worst.regret else "as good as the best plan"
    if failing:
        return f"It fails in {few(failing)}. In the other cases it is {words}."
    return f"It is {words}."


def _failure(row: Regret) -> str:
    if not (orders := row.unserved_orders):
        return "it breaks a rule"
    return f"{orders:,.{int(orders < 1)}f} order{'s' * (round(orders) != 1)} unserved"


def _extra(comparison: Comparison, row: Regret) -> str:
    result = comparison.results[row.case]
    if comparison.settings.objective != "cost" or row.cost is None:
        return ""
    return f" ({money(row.cost - result.plans[0].cost, result.scenario.currency)})"


def flips_in_words(comparison: Comparison, sweep: Sweep) -> Iterator[str]:
    """Say where along a sweep the depots or the vehicles to buy change."""
    points = [point for point in sweep.points if point.case in comparison.results]
    designs = {point: _commitment(comparison, point.case) for point in points}
    lead = f"With {changes_in_words(sweep.others)}, as" if sweep.others else "As"
    if len(points) > 1 and len(set(designs.values())) == 1:
        ends = f"from {points[0].value} to {points[-1].value}"
        yield f"{lead} {sweep.key} goes {ends}, the decision stays {designs[points[0]]}."
    for before, after in pairwise(points):
        if designs[before] != designs[after]:
            yield (
                f"{lead} {sweep.key} goes from {before.value} to {after.value}, the decision flips "
                f"from {designs[before]} to {designs[after]}."
                + _break_even(comparison, sweep, before, after)
            )


def _break_even(comparison: Comparison, sweep: Sweep, before: Point, after: Point) -> str:
    """Each design's loss in the other's case is taken to shrink in a straight line."""
    rows = {(row.design, row.case): row for row in comparison.regrets}
    losses = []
    for own, other in ((before, after), (after, before)):
        row = rows.get((comparison.designs.get(other.case, ""), own.case))
        if not (sweep.is_numeric and row and row.regret is not None):
            return ""
        plan = comparison.results[own.case].plans[0]
        losses.append(row.regret * np.dot(comparison.settings.goal or (), plan.objectives))
    if not sum(losses):
        return ""
    place = before.place + (after.place - before.place) * losses[0] / sum(losses)
    return f" The two break even at about {sweep.value_at(place)}."
