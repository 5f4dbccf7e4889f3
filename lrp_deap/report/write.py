"""`write_report`: the figures and report.html of a result's or a study's folder."""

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
from lrp_deap.files.results.result import Result
from lrp_deap.files.results.result_folder import PAGE, ResultFolder
from lrp_deap.files.results.result_reader import read_result
from lrp_deap.files.results.stress_file import StressTest, read_stress_tests
from lrp_deap.files.saving import PathLike, safe_name, write_text
from lrp_deap.files.tables.writer import write_csv
from lrp_deap.progress import counted
from lrp_deap.report.choosing.abatement import (
    Curve,
    abatement_curve,
    abatement_rows,
    first_step_in_words,
)
from lrp_deap.report.choosing.answers import answer_cards, today_in_words
from lrp_deap.report.choosing.depot_shares import depot_shares
from lrp_deap.report.choosing.resilience import weakest_in_words
from lrp_deap.report.choosing.scope import co2_in_words, span_in_words
from lrp_deap.report.choosing.words import amount, in_money, money, percent_change
from lrp_deap.report.figures.abatement import abatement_figure
from lrp_deap.report.figures.convergence import convergence_figure
from lrp_deap.report.figures.drawing import save_figure
from lrp_deap.report.figures.front import front_figure
from lrp_deap.report.figures.projection import Projection
from lrp_deap.report.figures.routes import end_figures
from lrp_deap.report.inspection.sections import sections
from lrp_deap.report.page.data import page_data

if TYPE_CHECKING:
    from lrp_deap.study.tables import Analysis


# A user's matplotlibrc may ask for LaTeX, which may be missing and would run the ids as commands.
_OWN_TEXT: dict[Any, Any] = {"text.usetex": False, "text.parse_math": True}


def write_report(folder: PathLike) -> Path:
    """Draw the figures and the page, report.html, of a saved result or a study.

    Parameters
    ----------
    folder
        The folder of the result or the study, in which they are written.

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
    for stem, figure in counted(_result_figures(result, curve, project), "Drawing the figures", 6):
        save_figure(figure, folder / "figures" / f"{stem}.png")
    _render(
        "result.html", folder, result=result, cards=answer_cards(result), curve=curve,
        shares=depot_shares(result), today=today_in_words(result),
        span=span_in_words(result.scenario), co2_scope=co2_in_words(result.scenario),
        first_step=first_step_in_words(result, curve) if curve.steps else "",
        stress_tests=[t for t in stress_tests if 0 < t.plan <= len(result.plans)],
        weakest_in_words=weakest_in_words, inspection=sections(result.scenario),
        data=page_data(result, curve, project), plotly=get_plotlyjs(),
    )  # fmt: skip


def _result_figures(
    result: Result, curve: Curve, project: Projection
) -> Iterator[tuple[str, Figure]]:
    yield "front", front_figure(result)
    if len(result.plans) > 1:
        yield "abatement", abatement_figure(result, curve)
    if result.history:
        histories = {result.algorithm: [np.array(result.history)]}
        yield (
            "convergence",
            convergence_figure(result.scenario.name, histories, bool(result.plans[0].fitness)),
        )
    yield from end_figures(result, project)


@rc_context(_OWN_TEXT)
def write_study_report(path: Path, analysis: "Analysis | None" = None) -> Path:
    """Without `analysis` the tables are written first, as shards may have added runs."""
    # Imported here, as the study's modules load the compiled search.
    from lrp_deap.report.figures.study import scenario_figures
    from lrp_deap.report.page import study_words
    from lrp_deap.study.folder import StudyFolder
    from lrp_deap.study.tables import write_tables

    folder = StudyFolder(path)
    analysis = analysis or write_tables(folder)
    pictures: dict[str, dict[str, str]] = {}
    with replacing(path) as new:
        for scenario in counted(analysis.scenarios, "Drawing the figures"):
            own = pictures[scenario.name] = {}
            for stem, figure in scenario_figures(folder, scenario):
                file = save_figure(
                    figure, new / "figures" / safe_name(scenario.name) / f"{stem}.png"
                )
                own[stem] = base64.b64encode(file.read_bytes()).decode()
        _render("study.html", new, analysis=analysis, pictures=pictures, words=study_words)
    return path / PAGE


def _render(template: str, folder: Path, **values: Any) -> None:
    environment = Environment(
        loader=PackageLoader("lrp_deap.report.page"), autoescape=True, undefined=StrictUndefined
    )
    environment.filters |= {"amount": amount, "percent_change": percent_change}
    if result := values.get("result"):
        environment.filters["money"] = partial(money, currency=result.scenario.currency)
        environment.filters["in_money"] = partial(in_money, scenario=result.scenario)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    write_text(folder / PAGE, environment.get_template(template).render(values))
