"""The sheets that set a picked plan against today and against other depots."""

from collections.abc import Iterator, Sequence
from typing import Any

from lrp_deap.files.results.alternatives_file import alternative_rows
from lrp_deap.files.results.result import Result, baseline_checker, checker_of
from lrp_deap.model.comparisons import Alternative, Saving
from lrp_deap.model.today import in_first_year
from lrp_deap.report.choosing.decision import decision_for, what_if_in_words
from lrp_deap.report.choosing.savings import actuals_in_words, dearer_in_words
from lrp_deap.report.choosing.sureness import verdicts
from lrp_deap.report.exports.plan import total_rows

Sheets = dict[str, list[Sequence[Any]]]


def comparison_sheets(result: Result, index: int) -> Sheets:
    """`savings` ends with the result's cheapest plan, whichever is picked."""
    words = [what_if_in_words(result), *decision_for(result, index)]
    words += [*dearer_in_words(result), *actuals_in_words(result)]
    sheets: Sheets = {"decision": [["decision"], *([own] for own in words if own)]}
    if result.baseline:
        sheets["today"] = [
            [
                "total",
                "today",
                f"plan {index + 1}" + ", first year" * result.scenario.by_year,
                "saved",
            ],
            *_totals(result, index),
        ]
        sheets["savings"] = [Saving._fields, *result.savings]
    if rows := list(_alternatives(result)):
        further = ["verdict", "plan", "carbon_price", "hour_price", "search"]
        sheets["alternatives"] = [[*Alternative._fields, *further], *rows]
    return sheets


def _totals(result: Result, index: int) -> Iterator[Sequence[Any]]:
    assert result.baseline
    checker, plan = in_first_year(checker_of(result), result.plans[index])
    checks = baseline_checker(result).check(result.baseline), checker.check(plan)
    today, planned = (total_rows(result.scenario, check) for check in checks)
    for label in today | planned:
        before, after = today.get(label, 0), planned.get(label, 0)
        yield [label, before, after, before - after]


def _alternatives(result: Result) -> Iterator[Sequence[Any]]:
    for test in result.depot_tests:
        search = (
            f"quick, on {test.sampled} periods"
            if test.sampled
            else "quick"
            if test.is_quick
            else "full"
        )
        judged = ["", *(own.verdict for own in verdicts(test))]
        for row, verdict in zip(alternative_rows(test.cases)[1:], judged, strict=True):
            yield [*row, verdict, test.plan, test.carbon_price, test.hour_price, search]
