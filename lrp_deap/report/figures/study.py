"""A study's figures for one scenario."""

from collections.abc import Iterator
from itertools import combinations

from matplotlib.figure import Figure

from lrp_deap.files.results.result_reader import read_result_file
from lrp_deap.report.choosing.words import UNITS
from lrp_deap.report.figures.convergence import convergence_figure
from lrp_deap.report.figures.drawing import MARKERS, colour, literal, short_ticks
from lrp_deap.report.figures.projection import Projection
from lrp_deap.report.figures.routes import end_figures
from lrp_deap.study.folder import RunKey, StudyFolder
from lrp_deap.study.indicators import ScenarioRuns


def scenario_figures(folder: StudyFolder, scenario: ScenarioRuns) -> Iterator[tuple[str, Figure]]:
    """Each figure with its file's stem. The maps are of the first algorithm's median run."""
    yield "fronts", _fronts(scenario)
    yield "boxes", _boxes(scenario)
    histories = {
        name: [
            run.record.history
            for run in runs.values()
            if run.record.history.size and (run.record.fitness is not None) == scenario.by_fitness
        ]
        for name, runs in scenario.runs.items()
    }
    yield "convergence", convergence_figure(scenario.name, histories, scenario.by_fitness)
    lead = next(iter(scenario.runs))
    path = folder.run_file(RunKey(scenario.name, lead, scenario.median_run(lead)))
    result = read_result_file(path, folder.scenario(scenario.name))
    yield from end_figures(result, Projection(result.scenario))


def _fronts(scenario: ScenarioRuns) -> Figure:
    """Draw what was compared. A single value of the user's makes no front, so it is left out."""
    medians = [runs[scenario.median_run(name)] for name, runs in scenario.runs.items()]
    fronts = [run.record.objectives for run in medians]
    labels, pairs = list(UNITS.values()), [(0, 2), (0, 1), (1, 2)]
    if scenario.by_fitness and (width := medians[0].points.shape[1]) > 1:
        fronts, labels = [run.points for run in medians], [f"Fitness {k + 1}" for k in range(width)]
        pairs = list(combinations(range(width), 2))[:3]
    figure = Figure((max(8, 4 * len(pairs)), 4.2), layout="constrained")
    for ax, (x, y) in zip(figure.subplots(1, len(pairs), squeeze=False)[0], pairs, strict=True):
        for index, points in enumerate(fronts):
            ax.plot(
                points[:, x],
                points[:, y],
                MARKERS[index % 8],
                color=colour(index),
                ms=4,
                mfc="none",
                mew=0.8,
            )
        ax.set(xlabel=labels[x], ylabel=labels[y])
        ax.locator_params(nbins=5)
        short_ticks(ax.xaxis, ax.yaxis)
        ax.grid(alpha=0.25)
    names = [literal(name) for name in scenario.runs]
    figure.legend(
        figure.axes[0].lines,
        names,
        loc="outside lower center",
        ncols=6,
        markerscale=2,
        frameon=False,
    )
    figure.suptitle(f"{literal(scenario.name)}: each algorithm's run of median hypervolume")
    return figure


def _boxes(scenario: ScenarioRuns) -> Figure:
    figure = Figure((12, 1.4 + 0.35 * len(scenario.runs)), layout="constrained")
    labels = {"hypervolume": "Hypervolume (more is better)", "igd_plus": "IGD+ (less is better)"}
    for ax, (indicator, label) in zip(figure.subplots(1, 2), labels.items(), strict=True):
        ax.boxplot(
            [scenario.values(name, indicator) for name in scenario.runs],
            tick_labels=[literal(name) for name in scenario.runs],
            orientation="horizontal",
            medianprops={"color": colour(0), "linewidth": 2},
            widths=0.6,
        )
        ax.invert_yaxis()
        ax.set_xlabel(label)
        ax.grid(axis="x", alpha=0.25)
    figure.suptitle(literal(scenario.name))
    return figure
