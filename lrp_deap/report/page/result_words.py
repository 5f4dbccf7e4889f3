"""What the templates of a result's page say, beside the data that its scripts draw from."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from lrp_deap.files.results.result import Result, baseline_of_horizon
from lrp_deap.files.results.stress_file import StressTest
from lrp_deap.model.comparisons import FREEDOMS
from lrp_deap.model.notices import by_kind
from lrp_deap.report.choosing.abatement import Curve, first_step_in_words
from lrp_deap.report.choosing.answers import answer_cards
from lrp_deap.report.choosing.changes import (
    depots_in_words,
    few,
    moving_in_words,
    setup_of,
    setup_today,
)
from lrp_deap.report.choosing.decision import decision_for, what_if_in_words
from lrp_deap.report.choosing.patience import as_dated, wait_in_words, workloads
from lrp_deap.report.choosing.resilience import outlook_in_words
from lrp_deap.report.choosing.savings import actuals_in_words, dearer_in_words, saving_bars
from lrp_deap.report.choosing.scope import (
    co2_in_words,
    left_out_in_words,
    proof_in_words,
    span_in_words,
)
from lrp_deap.report.choosing.sureness import close_call, prices_in_words, verdicts_by_design
from lrp_deap.report.choosing.words import co2_amount, co2_unit, counted_types, load_unit, money
from lrp_deap.report.figures.front import own_values
from lrp_deap.report.inspection.sections import sections


def page_words(
    result: Result, curve: Curve, stress_tests: Sequence[StressTest], pictures: Mapping[str, str]
) -> dict[str, Any]:
    """`pictures` are the embedded figures, by their files' stems."""
    scenario, first = result.scenario, result.plans[curve.start]
    name = "The cheapest plan" if len(result.plans) > 1 else "This plan"
    functions = (outlook_in_words, prices_in_words, verdicts_by_design, close_call, counted_types)
    return {function.__name__: function for function in functions} | {
        "result": result,
        "today": baseline_of_horizon(result),
        "what_if": what_if_in_words(result),
        "warnings": by_kind(result.warnings),
        "decision": decision_for(result, curve.start),
        "maps": list(_maps(result, curve, pictures)),
        "bars": saving_bars(result) if result.baseline else (),
        "freedoms": FREEDOMS,
        "savings_notes": [*dearer_in_words(result), *actuals_in_words(result)],
        "workloads": workloads(result),
        "as_dated": as_dated(result),
        "wait_in_words": partial(wait_in_words, scenario),
        "days_figure": pictures.get("days"),
        "curve": curve,
        "first_step": first_step_in_words(result, curve) if curve.steps else "",
        "cards": answer_cards(result),
        "moving": moving_in_words(scenario, setup_of(scenario, first), name),
        "stress_tests": [test for test in stress_tests if 0 < test.plan <= len(result.plans)],
        "own_values": own_values(result),
        "own_figure": pictures.get("own-objectives"),
        "proof": proof_in_words(result) if result.proven else "",
        "span": span_in_words(scenario),
        "left_out": left_out_in_words(scenario),
        "co2_scope": co2_in_words(scenario),
        "co2_unit": co2_unit(first.co2)[0],
        "unit": load_unit(scenario),
        "inspection": sections(scenario),
    }


def _maps(result: Result, curve: Curve, pictures: Mapping[str, str]) -> Iterator[tuple[str, ...]]:
    """Each has a title, its picture, and words in its place."""
    scenario = result.scenario
    for stem, plan in (("today", result.baseline), ("proposed", result.plans[curve.start])):
        if plan and stem in pictures:
            totals = f"{money(plan.cost, scenario.currency)}, {co2_amount(plan.co2)} of CO2"
            depots = (
                depots_in_words(scenario, setup_of(scenario, plan))
                if stem != "today"
                else few([*setup_today(result).depots])
            )
            totals += f", in {'one year' if stem == 'today' else 'all years'}" * scenario.by_year
            yield f"{stem.capitalize()}: {totals}", pictures[stem], f"A map of the depots: {depots}"
