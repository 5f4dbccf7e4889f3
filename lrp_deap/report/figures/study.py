"""A study's figures for one scenario."""

import math
from collections.abc import Iterator
from typing import Any

import moocore
import numpy as np
from matplotlib.figure import Figure

from lrp_deap.files.results.result_reader import read_result_file
from lrp_deap.model.sweeps import sweeps
from lrp_deap.report.choosing.words import UNITS, own_label
from lrp_deap.report.figures.convergence import add_curves_legend, convergence_figure, draw_curves
from lrp_deap.report.figures.drawing import (
    LONGEST_LABEL,
    add_legend,
    colour,
    line_style,
    literal,
    pair_panels,
)
from lrp_deap.report.figures.projection import Projection
from lrp_deap.report.figures.routes import end_figures
from lrp_deap.report.figures.sweeps import sweep_figure
from lrp_deap.study.analysis import Analysis
from lrp_deap.study.folder import RunKey, StudyFolder
from lrp_deap.study.records import STOCK_VALUES
from lrp_deap.study.scoring import ScenarioRuns, ScoredRun

_INDICATORS = {"hypervolume": "Hypervolume (more is better)", "igd_plus": "IGD+ (less is better)"}


def scenario_figures(folder: StudyFolder, scenario: ScenarioRuns) -> Iterator[tuple[str, Figure]]:
    """Each figure with its file's stem. The maps are of the first algorithm's median run."""
    medians = {name: number for name in scenario.runs if (number := scenario.median_run(name))}
    if not medians:
        return
    yield "boxes", _boxes(scenario)
    if any(run.progress for runs in scenario.runs.values() for run in runs.values()):
        yield "progress", _progress(scenario)
    yield "fronts", _fronts(scenario, medians)
    if len(scenario.reference.names) > 1:
        yield "attainment", _attainment(scenario)
    histories = {
        name: [rows for run in runs.values() if len(rows := _history(scenario, run))]
        for name, runs in scenario.runs.items()
    }
    records = [run.record for runs in scenario.runs.values() for run in runs.values()]
    has_moves = any(own.counts_moves or np.isnan(own.moves) for own in records)
    yield "convergence", convergence_figure(scenario.name, _labels(scenario), histories, has_moves)
    path = folder.run_file(RunKey(scenario.name, *next(iter(medians.items()))))
    result = read_result_file(path, folder.scenario(scenario.name))
    yield from end_figures(result, Projection(result.scenario))


def sweep_figures(analysis: Analysis) -> Iterator[Figure]:
    """Draw the least objectives against each key of the scenarios that was varied."""
    by_name = {scenario.name: scenario for scenario in analysis.scenarios}

    def median(name: str, entry: str, column: int) -> float | None:
        runs = by_name[name].runs.get(entry, {}).values() if name in by_name else ()
        least = [run.record.points[:, column].min() for run in runs if run.record.feasible]
        return float(np.median(least)) if least else None

    for sweep in sweeps(analysis.design.changes, {}, fixed="name"):
        panels = {
            label: {
                entry: [median(point.case, entry, column) for point in sweep.points]
                for entry in analysis.algorithms
            }
            for column, label in enumerate(UNITS.values())
        }
        yield sweep_figure(sweep, panels)


def _labels(scenario: ScenarioRuns) -> list[str]:
    return list(map(own_label, scenario.reference.names) if scenario.by_fitness else UNITS.values())


def _history(scenario: ScenarioRuns, run: ScoredRun) -> np.ndarray:
    """A run of an earlier version has only its own history, which may be of other objectives."""
    if not run.progress:
        has_fitness = run.record.points.shape[1] > STOCK_VALUES
        return run.record.history if has_fitness == scenario.by_fitness else np.empty(0)
    lacking = [np.inf] * len(scenario.reference.names)
    rows = [(*own[:2], *(own.least or lacking)) for own in run.progress]
    return np.array(rows)


def _fronts(scenario: ScenarioRuns, medians: dict[str, int]) -> Figure:
    """Draw what was compared. A single value of the user's makes no front, so it is left out."""
    is_single = len(scenario.reference.names) == 1
    styles: dict[str, dict[str, Any]] = {}
    figure, panels = pair_panels(list(UNITS.values()) if is_single else _labels(scenario))
    for index, (name, runs) in enumerate(scenario.runs.items()):
        if name in medians:
            styles[name] = line_style(index) | {"linestyle": "", "mfc": "none"}
            points = runs[medians[name]].record.points if is_single else runs[medians[name]].points
            for ax, pair in panels:
                ax.plot(*points[:, pair].T, ms=4, mew=0.8, **styles[name])
    add_legend(figure, styles)
    figure.suptitle(f"{literal(scenario.name)}: each entry's run of median hypervolume")
    return figure


def attainment_lines(fronts: list[np.ndarray], shares: tuple[float, ...]) -> list[np.ndarray]:
    """Give, for each share, the corners of what at least so many of some fronts equal or beat.

    The fronts have two objectives. One without a point attains nothing.
    """
    filled = [front for front in fronts if len(front)]
    if not filled:
        return [np.empty((0, 2))] * len(shares)
    sets = np.repeat(np.arange(1, len(filled) + 1), list(map(len, filled)))
    corners = moocore.eaf(np.vstack(filled), sets)
    levels = np.rint(corners[:, -1] * len(filled) / 100)
    lines = (corners[levels == math.ceil(share * len(fronts)), :2] for share in shares)
    return [line[np.argsort(line[:, 0], kind="stable")] for line in lines]


def _attainment(scenario: ScenarioRuns) -> Figure:
    figure, panels = pair_panels(_labels(scenario))
    styles = {}
    for ax, pair in panels:
        lines = [
            attainment_lines(
                [run.points[:, pair] if len(run.points) else run.points for run in runs.values()],
                (0.25, 0.5, 0.75),
            )
            for runs in scenario.runs.values()
        ]
        if not len(corners := np.vstack([line for own in lines for line in own])):
            continue
        margins = 0.06 * np.maximum(
            np.ptp(corners, axis=0), 1e-3 * np.abs(corners).max(axis=0) + 1e-9
        )
        (left, bottom), (right, top) = corners.min(axis=0) - margins, corners.max(axis=0) + margins
        for index, (name, own) in enumerate(zip(scenario.runs, lines, strict=True)):
            xs = np.unique([*np.vstack(own)[:, 0], right])
            low, _, high = (np.append(top, o[:, 1])[o[:, 0].searchsorted(xs, "right")] for o in own)
            style = line_style(index)
            ax.fill_between(
                xs, low, high, step="post", color=style["color"], alpha=0.16, linewidth=0
            )
            if len(median := own[1]):
                steps = np.vstack([(median[0, 0], top), median, (right, median[-1, 1])])
                marks = list(range(1, len(steps) - 1, math.ceil(len(median) / 4)))
                ax.step(*steps.T, where="post", markevery=marks, ms=4, **style)
                styles[name] = style
        ax.set(xlim=(left, right), ylim=(bottom, top))
    add_legend(figure, styles)
    figure.suptitle(
        f"{literal(scenario.name)}: what half of the runs attain, with a band from 25 to 75 %"
    )
    return figure


def _progress(scenario: ScenarioRuns) -> Figure:
    figure = Figure((11, 7), layout="constrained")
    grid, efforts = figure.subplots(2, 2, sharey="row"), ("Evaluations", "CPU seconds")
    for row, label in enumerate(_INDICATORS.values()):
        for column, ax in enumerate(grid[row]):
            curves = {
                name: [
                    np.array([(own[column], own[2 + row]) for own in run.progress])
                    * (bool(column or not run.record.counts_moves), 1)  # moves are no evaluations
                    for run in runs.values()
                    if run.progress
                ]
                for name, runs in scenario.runs.items()
            }
            draw_curves(ax, curves)
            ax.set(xlabel=efforts[column], ylabel="" if column else label)
    add_curves_legend(figure, curves)
    figure.suptitle(f"{literal(scenario.name)}: the median run, in a band between the quartiles")
    return figure


def _boxes(scenario: ScenarioRuns) -> Figure:
    """A run without a plan has no IGD+ to draw."""
    figure = Figure((12, 1.4 + 0.35 * len(scenario.runs)), layout="constrained")
    names = []
    for name, runs in scenario.runs.items():
        failed = sum(not run.record.feasible for run in runs.values())
        names.append(literal(name, LONGEST_LABEL) + f" ({failed} infeasible)" * bool(failed))
    axes = figure.subplots(1, 2, sharey=True)
    for ax, (indicator, label) in zip(axes, _INDICATORS.items(), strict=True):
        values = (scenario.values(name, indicator) for name in scenario.runs)
        ax.boxplot(
            [own[np.isfinite(own)] for own in values],
            orientation="horizontal",
            medianprops={"color": colour(0), "linewidth": 2},
            widths=0.6,
            manage_ticks=False,
        )
        ax.set_xlabel(label)
        ax.grid(axis="x", alpha=0.25)
    axes[0].set_yticks(range(1, len(names) + 1), names)
    axes[0].set_ylim(len(names) + 0.6, 0.4)
    figure.suptitle(literal(scenario.name))
    return figure
