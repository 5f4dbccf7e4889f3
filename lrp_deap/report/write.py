"""`write_report`: the figures and report.html of a result, a study or a comparison."""

import base64
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib import rc_context
from matplotlib.figure import Figure
from plotly.offline import get_plotlyjs

from lrp_deap.files.replacing import replacing
from lrp_deap.files.results.result import Result, baseline_checker, checker_of
from lrp_deap.files.results.result_folder import COMPARISON, PAGE, ResultFolder
from lrp_deap.files.results.result_reader import read_result
from lrp_deap.files.results.stress_file import StressTest, read_stress_tests
from lrp_deap.files.saving import PathLike, safe_name, write_text
from lrp_deap.files.tables.writer import write_csv, write_xlsx
from lrp_deap.model.shares import Allocation
from lrp_deap.progress import counted
from lrp_deap.report.choosing.abatement import (
    Curve,
    abatement_curve,
    abatement_rows,
)
from lrp_deap.report.choosing.changes import setup_today
from lrp_deap.report.choosing.network import distance_bands
from lrp_deap.report.choosing.patience import workloads
from lrp_deap.report.choosing.words import (
    UNITS,
    amount,
    co2_unit,
    in_money,
    money,
    own_label,
    percent_change,
)
from lrp_deap.report.figures.abatement import abatement_figure
from lrp_deap.report.figures.convergence import convergence_figure
from lrp_deap.report.figures.days import days_figure
from lrp_deap.report.figures.design import depot_inks, design_figure, small_map
from lrp_deap.report.figures.drawing import save_figure
from lrp_deap.report.figures.front import front_figure, own_objectives_figure, own_values
from lrp_deap.report.figures.projection import Projection
from lrp_deap.report.figures.routes import end_figures
from lrp_deap.report.page.data import page_data
from lrp_deap.report.page.result_words import page_words

if TYPE_CHECKING:
    from lrp_deap.study.analysis import Analysis
    from lrp_deap.whatifs.comparison import Comparison


# A user's matplotlibrc may ask for LaTeX, which may be missing and would run the ids as commands.
_OWN_TEXT: dict[Any, Any] = {"text.usetex": False, "text.parse_math": True}
_OWN_TEXT["pdf.fonttype"] = 42  # publishers refuse matplotlib's usual Type 3 fonts
_OWN_TEXT["svg.hashsalt"] = "lrp-deap"  # or each SVG would get other ids


def write_report(folder: PathLike) -> Path:
    """Draw the figures and the page, report.html, of a saved result, a study or a comparison.

    Parameters
    ----------
    folder
        The folder that holds it, in which they are written. A comparison gets its workbook too.

    Returns
    -------
    Path
        The page.

    Examples
    --------
    >>> scenario = read_scenario("R-1-3-12")
    >>> result = solve(scenario, generations=20)
    >>> write_report(result.save("reported")).name
    'report.html'
    """
    if Path(folder, "study.json").is_file():
        return write_study_report(Path(folder))
    if Path(folder, COMPARISON).is_file():
        from lrp_deap.whatifs.compare import read_comparison

        return write_comparison_report(read_comparison(folder))
    held = ResultFolder(folder)
    return write_result_report(read_result(folder), held)


@rc_context(_OWN_TEXT)
def write_result_report(result: Result, folder: ResultFolder) -> Path:
    with folder.adding() as new:
        _draw_result(result, read_stress_tests(folder.path), new)
    return folder.path / PAGE


def _draw_result(result: Result, stress_tests: list[StressTest], folder: Path) -> None:
    curve, project = abatement_curve(result), Projection(result.scenario)
    if len(result.plans) > 1:
        write_csv(folder / "abatement.csv", abatement_rows(result, curve), for_excel=True)
    first = result.plans[curve.start]
    allocation = Allocation(checker_of(result), first)
    inks = depot_inks(
        result.scenario, [first, *filter(None, [result.baseline]), *result.plans], project
    )
    figures = _result_figures(result, curve, project, allocation, inks)
    for stem, figure in counted(figures, "Drawing the figures", 9):
        for ending in ("png", "svg") if stem == "design" else ("png",):
            save_figure(figure, folder / "figures" / f"{stem}.{ending}")
    paths = (
        folder / "figures" / f"{stem}.png"
        for stem in ("own-objectives", "today", "proposed", "days")
    )
    pictures = {path.stem: _embedded(path) for path in paths if path.is_file()}
    _render(
        "result.html", folder, **page_words(result, curve, stress_tests, pictures),
        data=page_data(result, curve, project, inks, distance_bands(allocation)),
        plotly=get_plotlyjs(),
    )  # fmt: skip


def _result_figures(
    result: Result, curve: Curve, project: Projection, allocation: Allocation, inks: dict[str, str]
) -> Iterator[tuple[str, Figure]]:
    yield "front", front_figure(result)
    if len(result.plans) > 1:
        yield "abatement", abatement_figure(result, curve)
    if len(own := own_values(result)) > 1:
        yield "own-objectives", own_objectives_figure(result)
    if result.history and result.evaluations:
        labels = list(map(own_label, own) if own else UNITS.values())
        histories = {result.algorithm: [np.array(result.history)]}
        yield (
            "convergence",
            convergence_figure(
                result.scenario.name, labels, histories, result.algorithm == "memetic" and not own
            ),
        )
    if result.patience:
        yield "days", days_figure(result.scenario, workloads(result))
    if project.possible:
        title = "the cheapest plan" if len(result.plans) > 1 else "the plan"
        yield "design", design_figure(allocation, title, project, inks)
        yield "proposed", small_map(allocation, project, inks, setup_today(result).depots)
        if today := result.baseline:
            yield "today", small_map(Allocation(baseline_checker(result), today), project, inks)
    yield from end_figures(result, project)


@rc_context(_OWN_TEXT)
def write_study_report(path: Path, analysis: "Analysis | None" = None) -> Path:
    """Without `analysis` the tables are written first, as shards may have added runs."""
    # Imported here, as the study's modules load the compiled search.
    from lrp_deap.report.figures.critical_difference import critical_difference_figure
    from lrp_deap.report.figures.study import scenario_figures, sweep_figures
    from lrp_deap.report.page import study_words
    from lrp_deap.study.folder import StudyFolder
    from lrp_deap.study.tables import tables_of, write_tables

    folder = StudyFolder(path)
    analysis = analysis or write_tables(folder)
    with replacing(path, partial(_study_figures, path)) as new:
        pictures = {
            scenario.name: {
                stem: _publish(figure, new / "figures" / safe_name(scenario.name) / stem)
                for stem, figure in scenario_figures(folder, scenario)
            }
            for scenario in counted(analysis.scenarios, "Drawing the figures")
        }
        ranking = ""
        if len(analysis.algorithms) > 1 and len(analysis.ranks["hypervolume"]):
            figure = critical_difference_figure(analysis)
            ranking = _publish(figure, new / "figures" / "critical-difference")
        sweeps = [
            _publish(figure, new / "figures" / f"sweep-{number}")
            for number, figure in enumerate(sweep_figures(analysis), 1)
        ]
        entries = map(analysis.design.stated_entry, analysis.algorithms)
        _render(
            "study.html", new, analysis=analysis, tables=tables_of(analysis), pictures=pictures,
            ranking=ranking, sweeps=sweeps, words=study_words,
            variants=[e for e in entries if e.label != e.spelt_out],
        )  # fmt: skip
    return path / PAGE


@rc_context(_OWN_TEXT)
def write_comparison_report(comparison: "Comparison") -> Path:
    from lrp_deap.report.exports.what_ifs import what_if_sheets
    from lrp_deap.report.page.comparison import comparison_figures, comparison_words

    path, patterns = comparison.folder, ("figures/design-*.png", "figures/sweep-*.png")
    with replacing(path, lambda: [file for own in patterns for file in path.glob(own)]) as new:
        write_xlsx(new / "compare.xlsx", what_if_sheets(comparison))
        pictures = {
            stem: _embedded(save_figure(figure, new / "figures" / f"{stem}.png"))
            for stem, figure in comparison_figures(comparison)
        }
        _render("compare.html", new, **comparison_words(comparison, pictures))
    return path / PAGE


def _study_figures(path: Path) -> list[Path]:
    """List those that were drawn before, since some may not apply any more."""
    from lrp_deap.report.page.study_words import FIGURES

    patterns = ("critical-difference", "sweep-*", *(f"*/{stem}" for stem in FIGURES))
    return [
        file
        for own in patterns
        for end in ("png", "pdf")
        for file in path.glob(f"figures/{own}.{end}")
    ]


def _publish(figure: Figure, stem: Path) -> str:
    """Save it for a paper too, and give it as the page holds it."""
    picture = _embedded(save_figure(figure, stem.with_suffix(".png")))
    save_figure(figure, stem.with_suffix(".pdf"))
    return picture


def _embedded(path: Path) -> str:
    return base64.b64encode(path.read_bytes()).decode()


def _render(template: str, folder: Path, **values: Any) -> None:
    environment = Environment(
        loader=PackageLoader("lrp_deap.report.page"), autoescape=True, undefined=StrictUndefined
    )
    environment.filters |= {
        "amount": amount,
        "percent_change": percent_change,
        "own_label": own_label,
    }
    if result := values.get("result"):
        environment.filters["money"] = partial(money, currency=result.scenario.currency)
        environment.filters["co2"] = lambda kg: amount(kg / co2_unit(result.plans[0].co2)[1])
        environment.filters["in_money"] = partial(in_money, scenario=result.scenario)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    write_text(folder / PAGE, environment.get_template(template).render(values))
