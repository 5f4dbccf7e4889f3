"""`lrp-deap pick`."""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from lrp_deap.cli import flags
from lrp_deap.files.results.result import Result, checker_of, own_columns
from lrp_deap.files.results.result_folder import ResultFolder
from lrp_deap.files.results.result_reader import read_for_one_plan
from lrp_deap.model.plan import OBJECTIVES

_CRITERIA: tuple[str, ...] = (
    "max_cost",
    "max_time",
    "max_co2",
    "carbon_price",
    "hour_price",
    "objective",
)
_CRITERIA += ("best_buy", "beat_baseline")


def add_choice(parser: ArgumentParser) -> None:
    """Add the result's folder, and the flags that choose one of its plans."""
    add = parser.add_argument
    add("folder", metavar="DIR", help="the folder of a result of solve")
    add(
        "--plan",
        type=int,
        metavar="N",
        help="take the plan with this number (default: the balanced plan, which is nearest to "
        "the best of all three objectives)",
    )
    add(
        "--max-cost",
        type=float,
        metavar="MONEY",
        help="take the cleanest plan that costs at most this, or the fastest if only CO2 is "
        "limited as well",
    )
    add(
        "--max-time",
        type=float,
        metavar="HOURS",
        help="take the cheapest plan with at most this waiting time",
    )
    add("--max-co2", type=float, metavar="KG", help="take the cheapest plan with at most this CO2")
    add(
        "--carbon-price",
        type=float,
        metavar="MONEY",
        help="take the best plan within any limits if a tonne of CO2 is worth this much",
    )
    add(
        "--hour-price",
        type=float,
        metavar="MONEY",
        help="take the best plan within any limits if an hour of waiting is worth this much",
    )
    add(
        "--objective",
        choices=OBJECTIVES,
        help="take the plan that is least in this objective, within any limits",
    )
    add(
        "--best-buy",
        action="store_true",
        help="take the plan with the least extra cost for each tonne of CO2 saved, among those"
        " that save at least a fifth of what the cleanest does",
    )
    add(
        "--beat-baseline",
        action="store_true",
        help="take the cheapest plan that is no worse than the baseline in all three objectives",
    )


def read_chosen(arguments: Namespace) -> tuple[Result, int]:
    from lrp_deap.report.choosing.pick import pick_plan

    choose = partial(pick_plan, number=arguments.plan, **flags.given(arguments, _CRITERIA))
    return read_for_one_plan(Path(arguments.folder), choose)


def add_arguments(parser: ArgumentParser) -> None:
    add_choice(parser)
    add = parser.add_argument
    add("--osrm", metavar="URL", help="draw the GeoJSON's routes along this OSRM server's roads")
    add("--out", metavar="DIR", help="where plan-N.csv and the others go (default: the result)")
    flags.add_force(parser)


def run(arguments: Namespace) -> int:
    from lrp_deap.report.choosing.changes import moving_in_words, setup_of
    from lrp_deap.report.choosing.choices import (
        bill_lines,
        fleet_lines,
        trade_offs,
    )
    from lrp_deap.report.choosing.decision import decision_lines, what_if_in_words
    from lrp_deap.report.choosing.scope import scope_in_words
    from lrp_deap.report.choosing.words import amount, own_label
    from lrp_deap.report.exports.comparisons import comparison_sheets
    from lrp_deap.report.exports.plan import export_checked, further_files

    folder = ResultFolder(arguments.folder)
    result, index = read_chosen(arguments)
    plan, number = result.plans[index], index + 1
    out = Path(arguments.out or folder.path)
    check = checker_of(result).check(plan)
    stem = out / f"plan-{number}"
    sheets = comparison_sheets(result, index)
    paths = export_checked(
        checker_of(result), plan, stem, arguments.force, arguments.osrm, folder, sheets
    )
    scenario = result.scenario
    cost = f"{plan.cost:,.2f} {scenario.currency or ''}".strip()
    print(f"Plan {number}: cost {cost}, waiting {plan.time:,.2f} h, CO2 {plan.co2:,.2f} kg")
    if plan.fitness:
        pairs = zip(own_columns(result), plan.fitness, strict=False)
        print("By your own objectives:", ", ".join(f"{own_label(n)} {amount(v)}" for n, v in pairs))
    if len(result.plans) > 1:
        print(trade_offs(result.plans, scenario.currency)[index])
    print(*filter(None, [what_if_in_words(result), *decision_lines(result, index)]), sep="\n")
    if scenario.vehicles:
        print(*fleet_lines(scenario, plan, check), sep="\n")
    print(*bill_lines(scenario, check), sep="\n")
    if moving := moving_in_words(scenario, setup_of(scenario, plan)):
        print(moving)
    print(scope_in_words(scenario))
    print(*paths, *further_files(scenario, stem), sep="\n")
    return 0
