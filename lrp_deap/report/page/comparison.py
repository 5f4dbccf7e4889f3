"""The figures, the page's values and the workbook of a comparison of cases."""

from collections.abc import Iterator
from typing import Any

from matplotlib.figure import Figure

from lrp_deap.files.results.result import checker_of
from lrp_deap.model.notices import by_kind
from lrp_deap.model.shares import Allocation
from lrp_deap.model.sweeps import Sweep, changes_in_words
from lrp_deap.report.choosing.changes import setup_today
from lrp_deap.report.choosing.decision import phases_in_words, what_if_in_words
from lrp_deap.report.choosing.scope import co2_in_words, left_out_in_words, span_in_words
from lrp_deap.report.choosing.what_ifs import (
    design_in_words,
    flips_in_words,
    goal_in_words,
    safest_in_words,
    sweeps_of,
)
from lrp_deap.report.choosing.words import co2_unit, in_money
from lrp_deap.report.figures.design import depot_inks, small_map
from lrp_deap.report.figures.projection import Projection
from lrp_deap.report.figures.sweeps import sweep_figure
from lrp_deap.whatifs.cases import BASE
from lrp_deap.whatifs.comparison import Comparison
from lrp_deap.whatifs.folder import folder_name

MOST_MAPS, MOST_SWEEPS = 24, 8


def _designs(comparison: Comparison) -> list[str]:
    """Without trials, each result stands for a design."""
    return comparison.by_safety or list(comparison.results)


def comparison_figures(comparison: Comparison) -> Iterator[tuple[str, Figure]]:
    inks: dict[str, str] = {}
    plans = [result.plans[0] for result in comparison.results.values()]
    for name in _designs(comparison)[:MOST_MAPS]:
        result = comparison.results[name]
        if (project := Projection(result.scenario)).possible:
            if not result.scenario.depots_by_id.keys() <= inks.keys():
                inks = depot_inks(result.scenario, plans, project) | inks
            allocation = Allocation(checker_of(result), result.plans[0])
            figure = small_map(allocation, project, inks, setup_today(result).depots)
            yield f"design-{folder_name(name)}", figure
    for number, sweep in enumerate(_sweeps(comparison), 1):
        yield f"sweep-{number}", _sweep_figure(comparison, sweep)


def _sweeps(comparison: Comparison) -> list[Sweep]:
    return sweeps_of(comparison)[:MOST_SWEEPS] if comparison.results else []


def _sweep_figure(comparison: Comparison, sweep: Sweep) -> Figure:
    first = next(iter(comparison.results.values()))
    rows, cases = {row.case: row for row in comparison.cases}, [own.case for own in sweep.points]
    unit, kg = co2_unit(first.plans[0].co2)
    panels: dict[str, Any] = {
        in_money("Cost of the best plan", first.scenario): {
            "": [rows[case].cost for case in cases]
        },
        f"Its CO2 ({unit})": {"": [(own := rows[case].co2) and own / kg for case in cases]},
    }
    regrets = {(row.design, row.case): row.regret for row in comparison.regrets}
    if designs := dict.fromkeys(filter(None, map(comparison.designs.get, cases))):
        panels["Regret of each design (%)"] = {
            f'The design of "{name}"': [regrets.get((name, case)) for case in cases]
            for name in designs
        }
    return sweep_figure(sweep, panels)


def comparison_words(comparison: Comparison, pictures: dict[str, str]) -> dict[str, Any]:
    results = comparison.results
    first, base = next(iter(results.values()), None), results.get(BASE)
    spans = {name: span_in_words(result.scenario) for name, result in results.items()}
    return {
        "comparison": comparison,
        "result": first,
        "title": first.scenario.name if first else "What-ifs",
        "what_if": what_if_in_words(base) if base and comparison.designs else "",
        "warnings": by_kind([*dict.fromkeys(w for own in results.values() for w in own.warnings)]),
        "safest": safest_in_words(comparison),
        "goal": goal_in_words(comparison),
        "changes": {name: changes_in_words(own) for name, own in comparison.changes.items()},
        "words": {name: design_in_words(comparison, name) for name in results},
        "phases": {
            name: phases_in_words(own.scenario, own.plans[0]) for name, own in results.items()
        },
        "spans": spans,
        "lengths": {
            name: round(sum(map(own.scenario.repeats_of, own.scenario.periods)), 6)
            for name, own in results.items()
        },
        "designs": {
            name: pictures.get(f"design-{folder_name(name)}") for name in _designs(comparison)
        },
        "regrets": {(row.design, row.case): row for row in comparison.regrets},
        "sweeps": [
            (own, pictures[f"sweep-{number}"], list(flips_in_words(comparison, own)))
            for number, own in enumerate(_sweeps(comparison), 1)
        ],
        "co2_unit": co2_unit(first.plans[0].co2)[0] if first else "kg",
        "left_out": left_out_in_words(first.scenario) if first else "",
        "co2_scope": co2_in_words(first.scenario) if first else "",
    }
