"""How sure a plan's depots are, by the tests that have turned each decision the other way."""

import math
from collections.abc import Collection
from itertools import groupby
from typing import NamedTuple

from lrp_deap.files.results.result import Result
from lrp_deap.model.comparisons import CLOSE_CALL, Alternative, DepotTest, Saving
from lrp_deap.model.plan import Plan, depots_of
from lrp_deap.report.choosing.changes import few, setup_today
from lrp_deap.report.choosing.scope import in_a_row
from lrp_deap.report.choosing.words import co2_amount, money

QUICK_ERROR = 1.0  # the points by which a quick test may overstate a gap


class Verdict(NamedTuple):
    """`case` is its name for a reader, and `instead` says how its depots differ from the plan's."""

    row: Alternative
    case: str
    verdict: str
    instead: str


def verdicts(test: DepotTest) -> list[Verdict]:
    planned, *rows = test.cases
    return [
        Verdict(
            row,
            f"{'Without' if row.case.startswith('close') else 'With'} {row.depot}",
            _verdict(test, row),
            "" if row.gap is None else _instead(planned.depots, row.depots),
        )
        for row in rows
    ]


def verdicts_by_design(test: DepotTest) -> list[list[Verdict]]:
    """Group the cases that have the same best plan."""
    return [list(group) for _, group in groupby(verdicts(test), key=lambda own: own.row[1:])]


def close_call(test: DepotTest) -> float:
    return CLOSE_CALL + QUICK_ERROR * test.is_quick


def _verdict(test: DepotTest, row: Alternative) -> str:
    closes, bound = row.case.startswith("close"), close_call(test)
    if row.gap is None:
        return "no plan found without it" if closes else "no plan found with it"
    if abs(row.gap) < bound:
        return "close call"
    if row.gap < 0:
        return "better without it" if closes else "better with it"
    return "safe choice" if closes else "not worth having"


def _instead(planned: Collection[str], depots: Collection[str]) -> str:
    added = [name for name in depots if name not in planned]
    dropped = [name for name in planned if name not in depots]
    if added and dropped and len(added + dropped) > max(2, len(depots)):
        return f"only {few(list(depots))}"
    if added and dropped:
        return f"{few(added)} in place of {few(dropped)}"
    if added or dropped:
        return f"{few(added)} as well" if added else few([f"no {name}" for name in dropped])
    return "the same depots in other periods"


def prices_in_words(test: DepotTest, currency: str | None) -> str:
    """Give "" for a test by cost alone."""
    pairs = (test.carbon_price, "a tonne of CO2"), (test.hour_price, "an hour of waiting")
    prices = [f"{price:,g} {currency or ''}".strip() + f" {unit}" for price, unit in pairs if price]
    return f"at {in_a_row(prices)}" if prices else ""


def runner_up_in_words(result: Result, index: int) -> str:
    """Name the next best depots by the plan's firmest test or, for the cheapest, by the front."""
    tests = [test for test in result.depot_tests if test.plan == index + 1 and test.cases[1:]]
    own = [result.settings.get(key) or 0 for key in ("carbon_price", "hour_price")]
    tests.sort(
        key=lambda test: ([test.carbon_price or 0, test.hour_price or 0] != own, test.is_quick)
    )
    if not tests:
        return _untested(result) if index == 0 else ""
    test, currency = tests[0], result.scenario.currency
    planned, (row, _, verdict, instead) = test.cases[0], verdicts(test)[0]
    if row.gap is None:
        return "No feasible plan was found with other depots."
    if test.sampled and row.gap < close_call(test):  # too rough to say more, or which is ahead
        outcome = "it is a close call" if verdict == "close call" else "it may well be better"
        return (
            f"The next best design has {instead}. By a quick test on {test.sampled} of the periods "
            f"{outcome}, so run the full test of alternatives before you decide."
        )
    is_better = row.gap < 0 and verdict != "close call"
    lead = "A test found a better design, which" if is_better else "The next best design"
    subject = "In a test it" if row.gap < 0 and not is_better else "It"
    prices = prices_in_words(test, currency)
    gap = f"{'about ' * bool(test.sampled)}{abs(row.gap):.1f} %"
    gap += f" {'worse' if row.gap >= 0 else 'better'} {prices}".rstrip()
    return f"{lead} has {instead}. {subject} {_against(row, planned, currency)}. That is {gap}" + (
        ", so it is a close call." if verdict == "close call" else "."
    )


def _against(
    other: Alternative | Plan | Saving, planned: Alternative | Plan, currency: str | None
) -> str:
    extra, kg = (other.cost or 0) - (planned.cost or 0), (other.co2 or 0) - (planned.co2 or 0)
    return (
        f"costs {money(abs(extra), currency)} {'more' if extra >= 0 else 'less'}, and emits "
        f"{co2_amount(abs(kg), planned.co2)} {'more' if kg > 0 else 'less'} CO2"
    )


def _untested(result: Result) -> str:
    first, scenario = result.plans[0], result.scenario
    if all(depot.must_open for depot in scenario.usable_depots) or len(scenario.depots) == 1:
        return ""
    planned = sorted(depots_of(first))
    others = (plan for plan in result.plans if plan.periods and sorted(depots_of(plan)) != planned)
    other, kept = next(others, None), result.savings[-2:-1]
    is_near = kept and first.cost <= kept[0].cost <= (other.cost if other else math.inf)
    if is_near and sorted(setup_today(result).depots) != planned and not scenario.by_year:
        words = _against(kept[0], first, scenario.currency)
        return (
            f"Keeping today's depots comes second. That {words}. The depots have not been tested, "
            "so another design may come closer."
        )
    if other is None:
        return "The depots have not been tested, so another design may come close."
    return (
        f"The next design on the front has {_instead(planned, sorted(depots_of(other)))}. "
        f"It {_against(other, first, scenario.currency)}. The depots have not been tested, so "
        "another may come closer."
    )
